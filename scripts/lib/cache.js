import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { root } from './shell.js';

/** Downloads and compiled objects, shared by every checkout: an install from git builds in a new folder each time. */
export const userCache =
  process.env.OFFGRID_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'offgrid');

/**
 * @param {...(string | Uint8Array)} parts
 * @returns {string} the SHA-256 of the parts, joined
 */
export function digest(...parts) {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
}

/**
 * @param {string[]} paths
 * @returns {string} a digest of the files' names and contents
 */
export function digestFiles(paths) {
  return digest(...paths.flatMap((path) => [relative(root, path), readFileSync(path)]));
}

/**
 * @param {string} folder
 * @returns {string[]} every file below the folder, sorted; none if it is absent
 */
export function filesBelow(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesBelow(join(folder, entry.name)) : [join(folder, entry.name)]))
    .sort();
}

/**
 * Does a step unless it was already done from the same inputs, and its outputs are still there.
 * @param {{ name: string, inputs: string, outputs: string[] }} step
 * @param {() => void | Promise<void>} action
 * @returns {Promise<void>}
 */
export async function whenStale({ name, inputs, outputs }, action) {
  const stamp = join(root, '.cache', 'stamps', name);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === inputs && outputs.every((path) => existsSync(path))) return;
  rmSync(stamp, { force: true });
  await action();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, inputs);
}
