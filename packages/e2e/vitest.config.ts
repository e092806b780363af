import { defineConfig } from 'vitest/config';
import sources from '../../vitest.config.js';

export default defineConfig({
  // Only for making test data. What is checked here is always built.
  resolve: sources.resolve,
  oxc: sources.oxc,
  test: { include: ['checks/*.test.ts'], fileParallelism: false, testTimeout: 180_000, hookTimeout: 900_000 },
});
