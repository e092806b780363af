import { fileURLToPath } from 'node:url';
import { mergeConfig } from 'vitest/config';
import base from '../../../vitest.config.js';

export default mergeConfig(base, {
  root: fileURLToPath(new URL('../../..', import.meta.url)),
  test: {
    include: ['packages/stress/sanitizers/*.test.ts'],
    setupFiles: ['packages/stress/sanitizers/set-up.ts'],
    testTimeout: 600_000,
  },
});
