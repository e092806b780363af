import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@offgrid\/([\w-]+)\/internal$/, replacement: `${packages}/$1/src/internal.ts` },
      { find: /^@offgrid\/([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
    ],
  },
  // Node 20 has no `using` declarations.
  oxc: { target: 'es2022' },
  test: {
    include: ['packages/*/{src,test}/**/*.test.ts', 'scripts/**/*.test.js'],
    execArgv: ['--expose-gc'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
