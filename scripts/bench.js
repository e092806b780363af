// `npm run bench` runs the benchmarks: see packages/bench/README.md.
import { join } from 'node:path';
import { toolEnvironment } from './lib/dependencies.js';
import { root, run, runNode, script } from './lib/shell.js';
import { setUp } from './lib/workspace.js';

await script(async () => {
  await setUp();
  const program = join(root, 'packages', 'bench', 'dist', 'main.js');
  // The scripts stay outside, as they find the checkout from where they lie.
  const outside = ['--packages=external', '--external:./scripts/*'];
  const flags = ['--bundle', ...outside, '--platform=node', '--format=esm', '--target=es2022'];
  run(
    'esbuild',
    ['packages/bench/src/main.ts', ...flags, '--tsconfig=tsconfig.json', '--log-level=error', `--outfile=${program}`],
    {
      env: toolEnvironment(),
    },
  );
  return runNode([program, ...process.argv.slice(2)]);
});
