// The command in processes of its own, for tests that kill it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

const root = fileURLToPath(new URL('../../..', import.meta.url));

/** Bundles the sources as the root package is bundled, and gives a function that starts the command. */
export function useProcesses() {
  let folder: string;
  beforeAll(async () => {
    // Below the root, where the dependencies are found.
    const cache = join(root, 'node_modules', '.cache');
    mkdirSync(cache, { recursive: true });
    folder = mkdtempSync(join(cache, 'offgrid-'));
    await build({
      absWorkingDir: root,
      entryPoints: { cli: 'packages/cli/src/index.ts', 'slab-thread': 'packages/cluster/src/threads/serve-slabs.ts' },
      ...{ outdir: folder, tsconfig: 'tsconfig.json', bundle: true, splitting: true, packages: 'external' },
      ...{ platform: 'node', format: 'esm', target: 'es2022' },
    });
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    writeFileSync(
      join(folder, 'bin.js'),
      "process.exitCode = await (await import('./cli.js')).main(process.argv.slice(2));",
    );
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  /** `through` is a program that runs the rest of the line. */
  return (args: unknown[], { env = {}, through = [] as string[] } = {}) => {
    const [program, ...rest] = [...through, process.execPath, join(folder, 'bin.js'), ...args.map(String)];
    const child = spawn(program, rest, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
    const printed = { stdout: '', stderr: '' };
    child.stdout.on('data', (text) => (printed.stdout += text));
    child.stderr.on('data', (text) => (printed.stderr += text));
    const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...printed }));
    const kill = (signal: NodeJS.Signals) => (child.kill(signal), ended);
    onTestFinished(() => kill('SIGKILL'));
    return { printed, ended, kill };
  };
}
