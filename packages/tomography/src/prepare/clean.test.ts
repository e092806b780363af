import type { NDArray } from '@offgrid/core-wasm';
import { Scope } from '@offgrid/core-wasm/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray } from '../../../core-wasm/test/support.js';
import { blobSinogram, largestError, matrix, rmsError, stackOf, toSingle } from '../../test/gaussians.js';
import { evenAngles, reconstruct, removeRings, removeZingers, retrievePhase, sheppLoganSinogram } from '../index.js';
import { mendDeadColumns } from './dead-columns.js';

checkForLeaks();

const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1];
const clamp = (index: number, count: number) => Math.max(0, Math.min(count - 1, index));
const at = ({ data, shape }: NDArray, row: number, d: number) =>
  data[clamp(row, shape[0]) * shape[1] + clamp(d, shape[1])];
const sizes = fc.integer({ min: 1, max: 14 });
const dtypes = fc.constantFrom('float32', 'float64');

describe('removeZingers', () => {
  it('replaces bright specks, at the edges too, and nothing else', () => {
    const clean = matrix(20, 23, (row, d) => 1000 + row + d);
    const specked = stackOf(clean, clean);
    for (const index of [0, 100, 101, 22, 460 + 300]) specked.data[index] += 900;
    const { projections, zingers } = removeZingers(specked);
    expect(zingers).toBe(5);
    expect(largestError(projections, stackOf(clean, clean))).toBeLessThanOrEqual(2);
  });

  it('uses the median of nine', () => {
    fc.assert(
      fc.property(sizes, sizes, dtypes, (rows, count, dtype) => {
        const frame = randomArray([rows, count], dtype);
        const around = (row: number, d: number) =>
          [-1, 0, 1].flatMap((i) => [-1, 0, 1].map((j) => at(frame, row + i, d + j)));
        const expected = matrix(rows, count, (row, d) => Math.min(at(frame, row, d), median(around(row, d))));
        expect(largestError(removeZingers(frame, { threshold: 1e-12 }).projections, expected)).toBe(0);
      }),
      { seed: 1, numRuns: 40 },
    );
  });
});

describe('removeRings', () => {
  const angles = evenAngles(300);
  const blobs = [
    { x: 20, y: 10, deviation: 14 },
    { x: -30, y: -25, deviation: 10 },
  ];
  const noise = randomArray([300, 200], 'float64').data;
  const smooth = blobSinogram(blobs, angles, 200);
  const clean = matrix(300, 200, (view, d) => at(smooth, view, d) + 0.1 * noise[200 * view + d]);

  it.each([
    ['an offset', (value: number) => value + 3, 2.5],
    ['a gain', (value: number) => 1.2 * value, 4],
    ['a dead column', () => 60, 50],
    ['a column that is dead at times', (value: number, view: number) => (view % 70 < 20 ? 60 : value), 50],
  ])('removes the rings of %s', (_, spoil, gain) => {
    const striped = matrix(300, 200, (view, d) =>
      [62, 120, 121].includes(d) ? spoil(at(clean, view, d), view) : at(clean, view, d),
    );
    const [expected, before, after] = [clean, striped, removeRings(striped)].map((data) =>
      reconstruct(data, { angles }),
    );
    expect(rmsError(after, expected)).toBeLessThan(rmsError(before, expected) / gain);
  });

  it('leaves a sinogram that has no stripes nearly as it is', () => {
    const [before, after] = [clean, removeRings(clean)].map((data) => reconstruct(data, { angles }));
    expect(rmsError(after, before)).toBeLessThan(2e-3);
  });

  it('takes no column of a clean sinogram for dead', () => {
    using scope = new Scope();
    for (const { data } of [clean, smooth, sheppLoganSinogram(200, { angles })]) {
      const copy = scope.copy(Float64Array, data);
      mendDeadColumns(copy, 200);
      expect(copy.every((value, i) => value === data[i])).toBe(true);
    }
  });

  it('moves each sample toward the median of its rank, by what five ranks around it agree on', () => {
    fc.assert(
      fc.property(sizes, sizes, fc.nat(6), dtypes, (extra, count, reach, dtype) => {
        const views = 40 + extra;
        const sinogram = randomArray([views, count], dtype);
        const sorted = Array.from({ length: count }, (_, d) =>
          Array.from({ length: views }, (_, view) => at(sinogram, view, d)).sort((a, b) => a - b),
        );
        const expected = matrix(views, count, (view, d) => {
          const rank = sorted[d].indexOf(at(sinogram, view, d));
          const lack = (r: number) =>
            median(Array.from({ length: 2 * reach + 1 }, (_, i) => sorted[clamp(d + i - reach, count)][r])) -
            sorted[d][r];
          const ranks = [-2, -1, 0, 1, 2].map((i) => Math.abs(rank + i * (views >> 3)));
          return sorted[d][rank] + median(ranks.map((r) => lack(Math.min(r, 2 * (views - 1) - r))));
        });
        expect(largestError(removeRings(sinogram, { width: 2 * reach + 1 }), expected)).toBeLessThan(2e-7);
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  it('refuses an even width', () => {
    expectFailure(() => removeRings(clean, { width: 4 }), 'invalid-argument', /odd/);
  });
});

describe('retrievePhase', () => {
  const physics = { pixelSize: 1e-6, distance: 0.05, energy: 12.39841984, deltaBeta: 100 };
  // λ z (δ/β) / 4π, in square pixels, at a wavelength of one ångström.
  const spread = (1e-10 * 0.05 * 100) / (4 * Math.PI) / 1e-12;
  /** A Gaussian shadow, after the transport of intensity if `fringes` is 1: (1 − spread ∇²) T. */
  const shadow = (square: number, dimensions: number, fringes: number) =>
    1 - 0.2 * Math.exp(-square / 50) * (1 - fringes * spread * (square / 625 - dimensions / 25));

  it('undoes the transport of intensity in each frame', () => {
    const [contact, far] = [0, 1].map((fringes) =>
      matrix(75, 90, (row, d) => shadow((row - 36) ** 2 + (d - 50) ** 2, 2, fringes)),
    );
    expect(largestError(retrievePhase(stackOf(far, far), physics), stackOf(contact, contact))).toBeLessThan(1e-8);
    expect(largestError(retrievePhase(toSingle(stackOf(far)), physics), stackOf(contact))).toBeLessThan(1e-5);
  });

  it('filters a sinogram along the detector only', () => {
    const [contact, far] = [0, 1].map((fringes) =>
      matrix(3, 91, (view, d) => shadow((d - 40 - 5 * view) ** 2, 1, fringes)),
    );
    expect(largestError(retrievePhase(far, physics), contact)).toBeLessThan(1e-8);
  });

  it('keeps opposite edges apart, and the result positive', () => {
    const step = stackOf(matrix(200, 200, (row, d) => (row < 100 && d < 100 ? 1e-9 : 1)));
    const { data } = retrievePhase(step, physics);
    expect(data[0]).toBeLessThan(1e-3);
    expect(data.at(-1)).toBeCloseTo(1, 3);
    expect(retrievePhase(step, { ...physics, deltaBeta: 0.1 }).data.every((value) => value > 0)).toBe(true);
  });

  it('names a missing quantity', () => {
    const call = () =>
      retrievePhase(
        matrix(2, 2, () => 1),
        { ...physics, energy: undefined as never },
      );
    expectFailure(call, 'invalid-argument', /energy must be a finite number/);
  });
});
