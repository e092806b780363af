import { execFileSync } from 'node:child_process';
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

/** Runs a program as a user would: with none of the settings that our own npm script was started with. */
export function run(cwd: string, program: string, args: string[], timeout = 60_000) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_(local_prefix|user_agent))|VITEST|NODE_(ENV|PATH)$)/.test(name),
    ),
  );
  return execFileSync(program, args, { cwd, env, timeout, encoding: 'utf8', stdio: 'pipe' });
}

export function emptyProject() {
  const folder = mkdtempSync(join(tmpdir(), 'offgrid-user-'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return folder;
}

export function npmInstall(folder: string, specifiers: string[]) {
  run(folder, 'npm', ['install', '--no-audit', '--no-fund', ...specifiers], 800_000);
}

export function installTarballs(folder: string) {
  run(root, 'npm', ['run', 'pack', '--', folder], 800_000);
  npmInstall(
    folder,
    readdirSync(folder)
      .filter((file) => file.endsWith('.tgz'))
      .map((file) => `./${file}`),
  );
}

/** A user's program. It asks for two threads, never stops them, and prints what `expectTransformed` checks. */
export function userProgram(specifier: string) {
  return `
    import { nufft1, useThreads } from '${specifier}';
    const count = 50000;
    const x = Float64Array.from({ length: count }, (_, j) => Math.sin(j) * 3);
    const y = x.map((_, j) => Math.cos(1.7 * j) * 3);
    const c = x.map((_, j) => Math.sin(j * j));
    const alone = nufft1([x, y], c, [200, 200]).data;
    const threads = await useThreads(2);
    const { data } = nufft1([x, y], c, [200, 200]);
    const direct = c.reduce((sum, value, j) => sum + value * Math.cos(7 * x[j] - 3 * y[j]), 0);
    const error = Math.abs(data[2 * (107 * 200 + 97)] - direct) / Math.sqrt(count);
    console.log(JSON.stringify({ threads, error, same: data.every((value, i) => value === alone[i]) }));
  `;
}

export function expectTransformed(printed: string, threads: number) {
  const result = JSON.parse(printed);
  expect(result).toMatchObject({ threads, same: true });
  expect(result.error).toBeLessThan(1e-9);
}

export function expectCommandWorks(folder: string) {
  const printed = run(folder, join(folder, 'node_modules', '.bin', 'offgrid'), ['demo', 'phantom', '--json']);
  expect(JSON.parse(printed)).toBeTypeOf('object');
  expect(readFileSync(join(folder, 'phantom.png'), 'latin1').slice(1, 4)).toBe('PNG');
}
