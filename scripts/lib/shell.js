import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The checkout's top folder. */
export const root = fileURLToPath(new URL('../..', import.meta.url));

/** A failure whose message says all that the user needs, so that no stack is printed. */
export class SetupError extends Error {}

/**
 * Tells the user what is about to happen. Standard output is left to the command that they asked for.
 * @param {string} message
 * @returns {void}
 */
export function announce(message) {
  console.error(`offgrid: ${message}`);
}

/**
 * The full path of a program on the PATH, if it is there.
 * @param {string} name
 * @returns {string | undefined}
 */
export function findProgram(name) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

/**
 * Runs a program in the checkout with its output on standard error, and throws if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {string} what it printed, where `options.stdio` pipes that
 */
export function run(program, args, options = {}) {
  const result = spawnSync(program, args, { cwd: root, stdio: ['ignore', 2, 2], maxBuffer: 2 ** 28, ...options });
  if (result.status !== 0) {
    const cause = result.error?.message ?? `exit status ${result.status ?? result.signal}`;
    throw new SetupError(`${result.stderr ?? ''}\`${[program, ...args].join(' ')}\` failed (${cause})`);
  }
  return String(result.stdout ?? '');
}

/**
 * Runs a Node script with the user's own terminal.
 * @param {string[]} args
 * @param {string} [cwd]
 * @returns {number} its exit status
 */
export function runNode(args, cwd = root) {
  return spawnSync(process.execPath, args, { cwd, stdio: 'inherit' }).status ?? 1;
}

/**
 * Runs a script's body and sets the exit status from it.
 * @param {() => Promise<number | undefined>} body
 * @returns {Promise<void>}
 */
export async function script(body) {
  try {
    process.exitCode = await body();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    announce(error.message);
    process.exitCode = 1;
  }
}
