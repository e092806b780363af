// The command from its sources in a second or two, for the tests that kill it and the benchmark that times it.
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from '../../../scripts/lib/shell.js';

/** Bundles the sources as the root package is bundled. Gives the program's path, in a folder that the caller removes. */
export async function bundleCommand(): Promise<string> {
  // Below the root, where the dependencies are found.
  const cache = join(root, 'node_modules', '.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'offgrid-'));
  await build({
    absWorkingDir: root,
    entryPoints: { cli: 'packages/cli/src/index.ts', 'slab-thread': 'packages/cluster/src/threads/serve-slabs.ts' },
    ...{ outdir: folder, tsconfig: 'tsconfig.json', bundle: true, splitting: true, packages: 'external' },
    ...{ platform: 'node', format: 'esm', target: 'es2022' },
  });
  const program = join(folder, 'bin.js');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(program, "process.exitCode = await (await import('./cli.js')).main(process.argv.slice(2));");
  return program;
}
