import { isFastLength, peakMemoryOf, sizeOf, timeKernels } from '@offgrid/core-wasm/internal';
import { expect, it } from 'vitest';
import { randomPoints } from '../../test/direct-sums.js';
import { nufft1 } from '../index.js';
import { chooseGrid } from './choose-grid.js';

it.each([1, 2, 3])('gives eight times the modes about eight times the cells, at any size in %i dimensions', (d) => {
  const cellsFor = (side: number) => {
    const modes = new Array<number>(d).fill(side);
    const demand = { precision: 'double', tolerance: 1e-9, margin: 1, edgeShares: modes.map(() => 1 / side) } as const;
    const { lengths } = chooseGrid({ count: 1000, modes, spans: modes.map(() => 1), demand });
    expect(lengths.every(isFastLength)).toBe(true);
    return sizeOf(lengths);
  };
  const [least, most] = [1e5, 4e6].map((modes) => Math.round(modes ** (1 / d)));
  for (let side = least; side < most; side = Math.floor(1.03 * side) + 1) {
    const growth = cellsFor(Math.round(side * 8 ** (1 / d))) / cellsFor(side);
    expect(Math.abs(Math.log(growth / 8)), `from ${side} modes along each axis`).toBeLessThan(Math.log(1.6));
  }
});

it('does a prime count of modes with the kernels and the memory of the power of two beside it', () => {
  const points = randomPoints(1, 1000);
  const [round, prime] = [2 ** 17, 2 ** 17 - 1].map((modes) => {
    let bytes = 0;
    const kernels = timeKernels(() => (bytes = peakMemoryOf(() => nufft1(points, points[0], [modes]))));
    return { bytes, kernels: Object.keys(kernels) };
  });
  expect(prime.kernels).toEqual(round.kernels);
  expect(prime.bytes / round.bytes).toBeCloseTo(1, 1);
});
