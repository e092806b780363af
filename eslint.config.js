import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The siblings that each package may import. Imports point one way, toward `core-wasm`. */
const uses = {
  'core-wasm': [],
  nufft: ['core-wasm'],
  rational: ['core-wasm'],
  laplace: ['core-wasm', 'nufft'],
  tomography: ['core-wasm', 'nufft', 'laplace', 'rational'],
  evolution: ['core-wasm', 'rational'],
  mixture: ['core-wasm', 'rational'],
  multiwavelet: ['core-wasm', 'rational'],
  io: ['core-wasm'],
  cluster: ['core-wasm', 'tomography', 'io'],
  cli: ['core-wasm', 'nufft', 'rational', 'tomography', 'evolution', 'mixture', 'multiwavelet', 'io', 'cluster'],
  playground: ['core-wasm', 'nufft', 'rational', 'tomography', 'evolution', 'io', 'cli'],
};
const needsNode = ['cluster', 'cli'];

const layers = Object.entries(uses).map(([name, allowed]) => ({
  files: [`packages/${name}/src/**/*.ts`],
  ignores: ['**/*.test.ts'],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^@offgrid/(?!(${allowed.join('|')})(/|$))`,
            message: `${name} may import only: ${allowed.join(', ') || 'no sibling'}.`,
          },
          { regex: '^(\\.\\./)+[\\w-]+/src/', message: 'Import a sibling by its package name.' },
          ...(needsNode.includes(name) ? [] : [{ regex: '^node:', message: `${name} also runs in browsers.` }]),
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['**/dist/', '**/generated/', '.cache/', 'docs/reference/'] },
  js.configs.recommended,
  typescript.configs.strict,
  // The type checker finds undefined names, and knows each platform's globals.
  { rules: { 'no-undef': 'off', eqeqeq: 'error' } },
  {
    files: ['packages/*/src/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layers,
);
