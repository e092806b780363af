import { afterEach, expect, it } from 'vitest';
import { fft } from '@offgrid/core-wasm';
import { randomArray, relativeError } from '../../core-wasm/test/support.js';
import { randomPoints } from '../test/direct-sums.js';
import { nufft1, nufft2, nufft3, useThreads } from './index.js';

afterEach(() => useThreads(1));

it.each(['complex128', 'complex64'] as const)('gives the same bits in %s on any number of threads', async (dtype) => {
  const count = 100_000;
  const c = randomArray([count], dtype);
  const everything = () =>
    [[500], [200_001], [300, 211], [40, 33, 47]].flatMap((modes) => {
      const points = randomPoints(modes.length, count).map((axis) => axis.map((x, j) => (j % 3 ? x : x / 50)));
      const frequencies = modes.map((n, axis) => randomPoints(1, count, axis + 2, 0, n / 4)[0]);
      const f = randomArray(modes, dtype);
      const options = { tolerance: 1e-5 };
      return [
        nufft1(points, c, modes, options),
        nufft2(points, f, options),
        nufft3(points, c, frequencies, options),
        fft(f),
      ];
    });
  const alone = everything();
  for (const threads of [2, 5]) {
    expect(await useThreads(threads)).toBe(threads);
    everything().forEach(({ data }, index) =>
      expect(relativeError(data, alone[index].data), `result ${index}`).toBe(0),
    );
  }
});
