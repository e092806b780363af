import { defineConfig } from 'tsup';
import { packageBuild } from './tsup.package.js';

const bundled = [
  'core-wasm',
  'nufft',
  'laplace',
  'rational',
  'tomography',
  'evolution',
  'mixture',
  'multiwavelet',
  'io',
  'cluster',
  'cli',
];

// The whole product in one install: the packages' sources, split so that they share one `core-wasm`.
export default defineConfig({
  ...packageBuild({
    ...Object.fromEntries(bundled.map((name) => [name, `packages/${name}/src/index.ts`])),
    'slab-thread': 'packages/cluster/src/threads/serve-slabs.ts',
  }),
  tsconfig: 'tsconfig.json',
});
