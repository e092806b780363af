import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['checks/*.test.ts'], fileParallelism: false, testTimeout: 180_000, hookTimeout: 900_000 },
});
