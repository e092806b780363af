import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { release } from './buffers.js';

it('gives memory back with no collection, both before and after its port has finished closing', async () => {
  for (let round = 0; round < 3; round++) {
    const array = new Uint8Array(2 ** 26);
    const before = process.memoryUsage().arrayBuffers;
    release([array.buffer]);
    expect(array).toHaveLength(0);
    expect(before - process.memoryUsage().arrayBuffers).toBeGreaterThan(2 ** 25);
    await setImmediate();
  }
});
