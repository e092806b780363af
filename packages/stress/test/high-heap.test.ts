import { useThreads } from '@offgrid/core-wasm';
import { Scope } from '@offgrid/core-wasm/internal';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Draw, type Call } from '../calls/draw.js';
import { calls, numbersIn } from '../calls/index.js';

const resultsOf = (call: Call, seed: number) => Buffer.from(numbersIn(call(new Draw(seed))).buffer);
const seedsFor = (isSlow: boolean) => [0, 1, 2, 3, 4, 5].slice(0, isSlow ? 2 : 6);

const expected = new Map<string, Buffer[]>();
beforeAll(() => {
  for (const { name, call, isSlow } of calls) {
    expected.set(
      name,
      seedsFor(isSlow).map((seed) => resultsOf(call, seed)),
    );
  }
});

// Past 2 GB an address is negative as a signed integer, in C and in JavaScript. The ballast's pages are never touched.
describe.each([
  { where: 'across the 2 GB line', address: 2 ** 31 - 9000, threads: 1 },
  { where: 'above 3 GB, on two threads', address: 3.3e9, threads: 2 },
])('with its arrays $where', ({ address, threads }) => {
  const ballast = new Scope();
  beforeAll(async () => {
    const start = ballast.allocate(Uint8Array, 0).byteOffset;
    ballast.allocate(Float64Array, Math.floor((address - start) / 8));
    expect(await useThreads(threads)).toBe(threads);
    using scope = new Scope();
    expect(scope.allocate(Uint8Array, 1).byteOffset).toBeGreaterThanOrEqual(address);
  });
  afterAll(async () => {
    await useThreads(1);
    ballast.dispose();
  });

  it.each(calls)('$name gives the same bits', ({ name, call, isSlow }) => {
    for (const seed of seedsFor(isSlow)) {
      expect(resultsOf(call, seed).equals(expected.get(name)?.[seed] as Buffer), `seed ${seed}`).toBe(true);
    }
  });
});
