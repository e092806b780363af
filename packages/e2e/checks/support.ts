import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { root } from '../../../scripts/lib/shell.js';

export { root };

export const manifestOf = (folder: string) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

export const publicPackages = readdirSync(join(root, 'packages'))
  .map((name) => join(root, 'packages', name))
  .filter((folder) => !manifestOf(folder).private);

export const tool = (name: string) => join(root, 'packages', 'e2e', 'node_modules', '.bin', name);
export const rootTool = (name: string) => join(root, 'node_modules', '.bin', name);

/** Runs a program as a user would: with none of the settings that our own npm script was started with. */
export function run(cwd: string, program: string, args: string[], timeout = 60_000) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_(local_prefix|user_agent))|VITEST|NODE_(ENV|PATH)$)/.test(name),
    ),
  );
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, env, timeout, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${error ?? ''}\n${stdout}${stderr}`);
  return stdout;
}

export function emptyProject() {
  const folder = mkdtempSync(join(tmpdir(), 'offgrid-user-'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return folder;
}

export function npmInstall(folder: string, specifiers: string[]) {
  run(folder, 'npm', ['install', '--no-audit', '--no-fund', ...specifiers], 800_000);
}

/** Packs every public package into a folder, and gives each one's tarball by its name. */
export function pack(folder: string): Record<string, string> {
  run(root, 'npm', ['run', 'pack', '--', folder], 800_000);
  return Object.fromEntries(
    publicPackages
      .map(manifestOf)
      .map(({ name, version }) => [name, join(folder, `${name.replace('@', '').replace('/', '-')}-${version}.tgz`)]),
  );
}

/** The packages are ES modules only, so attw leaves out CommonJS. */
export function expectWellFormed(tarball: string) {
  expect(run(root, tool('publint'), [tarball, '--strict'])).toContain('All good');
  expect(run(root, tool('attw'), [tarball, '--profile', 'esm-only', '--format', 'ascii'])).toContain('(from ESM): 🟢');
}

export function expectCommandWorks(folder: string) {
  const printed = run(folder, join(folder, 'node_modules', '.bin', 'offgrid'), ['demo', 'phantom', '--json']);
  expect(JSON.parse(printed)).toBeTypeOf('object');
  expect(readFileSync(join(folder, 'phantom.png'), 'latin1').slice(1, 4)).toBe('PNG');
  expectThreadsFound(folder);
}

/** A volume by a slow method goes to threads, whose program is a file of its own. */
function expectThreadsFound(folder: string) {
  const header = "{'descr': '<f4', 'fortran_order': False, 'shape': (4, 16, 16), }".padEnd(117) + '\n';
  writeFileSync(join(folder, 'stack.npy'), `\x93NUMPY\x01\0v\0${header}${'\0'.repeat(4096)}`, 'latin1');
  const args = ['reconstruct', 'stack.npy', '-o', 'stack.zarr', '--center', '8', '--method', 'fbp', '--json'];
  const printed = run(folder, join(folder, 'node_modules', '.bin', 'offgrid'), args);
  expect(JSON.parse(printed).shape).toEqual([4, 16, 16]);
}
