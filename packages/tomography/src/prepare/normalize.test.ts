import { describe, expect, it, vi } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../../core-wasm/test/support.js';
import { largestError, matrix, stackOf, toSingle } from '../../test/gaussians.js';
import {
  correctFlatField,
  evenAngles,
  minusLog,
  normalizeByOpenBeam,
  sheppLoganSinogram,
  toSinograms,
} from '../index.js';

checkForLeaks();

describe('correctFlatField', () => {
  const dark = (row: number, column: number) => 100 + row + column;
  const gain = (row: number, column: number) => 900 + 50 * Math.sin(row + 3 * column);
  const sample = (view: number, row: number, column: number) => 0.2 + 0.1 * view + 0.05 * row + 0.02 * column;
  const frames = (count: number, at: (frame: number, row: number, column: number) => number) =>
    stackOf(...Array.from({ length: count }, (_, frame) => matrix(3, 11, (row, column) => at(frame, row, column))));
  const scan = () => ({
    counts: frames(4, (view, row, column) => dark(row, column) + gain(row, column) * sample(view, row, column)),
    flats: frames(3, (frame, row, column) => dark(row, column) + gain(row, column) + 20 * (frame - 1)),
    darks: matrix(3, 11, dark),
  });

  it('divides by the mean flat, less the dark, in either precision', () => {
    const { counts, ...fields } = scan();
    const result = correctFlatField(counts, fields);
    expect(result).toMatchObject({ deadPixels: 0, badSamples: 0 });
    expect(largestError(result.transmission, frames(4, sample))).toBeLessThan(1e-14);
    expect(largestError(correctFlatField(toSingle(counts), fields).transmission, frames(4, sample))).toBeLessThan(1e-6);
  });

  it('interpolates dead pixels and bad samples, and counts them', () => {
    const { counts, flats, darks } = scan();
    for (const frame of [0, 1, 2]) flats.data.set(darks.data.subarray(14, 16), 33 * frame + 14);
    flats.data[3] = NaN;
    counts.data.set([0, NaN, Infinity], 33 + 29);
    const result = correctFlatField(counts, { flats, darks });
    expect(result).toMatchObject({ deadPixels: 3, badSamples: 3 });
    expect(largestError(result.transmission, frames(4, sample))).toBeLessThan(1e-14);
  });

  it('gives full transmission when every flat equals its dark', () => {
    const { counts, darks } = scan();
    const transmission = frames(4, () => 1);
    expect(correctFlatField(counts, { flats: darks, darks })).toEqual({ transmission, deadPixels: 33, badSamples: 0 });
  });

  it('refuses flats of another shape', () => {
    const call = () => correctFlatField(scan().counts, { flats: matrix(11, 3, Math.max) });
    expectFailure(call, 'invalid-argument', /flats has shape \[11, 3\], but a projection has \[3, 11\]/);
  });
});

describe('normalizeByOpenBeam', () => {
  const integrals = (size: number, center: number) =>
    sheppLoganSinogram(size, { angles: evenAngles(1100), detectors: 1000, center, pixelSize: 0.005 });
  const countsOf = ({ data }: { data: ArrayLike<number> }) =>
    matrix(1100, 1000, (view, d) => 70 + (4000 + 300 * Math.sin(view)) * Math.exp(-data[1000 * view + d]));
  const darks = new Float64Array(1000).fill(70);

  it.each([
    ['both sides', 500, [true, true]],
    ['one side', 250, [false, true]],
  ])('finds a margin on %s, and removes the flicker', (_, center, sides) => {
    const expected = integrals(800, center);
    const { transmission, margin } = normalizeByOpenBeam(countsOf(expected), { darks });
    expect(margin.map((columns) => columns > 10)).toEqual(sides);
    expect(largestError(minusLog(transmission), expected)).toBeLessThan(1e-12);
  });

  it('warns when the sample covers both edges', () => {
    const onWarning = vi.fn();
    const counts = matrix(5, 100, (_, d) => 1000 - (d - 50) ** 2 / 5);
    expect(normalizeByOpenBeam(counts, { onWarning }).margin).toEqual([0, 0]);
    expect(onWarning).toHaveBeenCalledWith(expect.objectContaining({ code: 'no-open-beam' }));
  });

  it('takes a given margin, and passes over dead pixels in it', () => {
    const { transmission, badSamples } = normalizeByOpenBeam(
      matrix(1, 5, (_, d) => [8, 0, 8, 4, 2][d]),
      { margin: [3, 0] },
    );
    expect([[...transmission.data], badSamples]).toEqual([[1, 1, 1, 0.5, 0.25], 1]);
    expectFailure(() => normalizeByOpenBeam(transmission, { margin: [3, 3] }), 'invalid-argument', /at most 5 columns/);
  });
});

describe('minusLog', () => {
  it.each([
    ['float32', 80, 2e-7],
    ['float64', 700, 4e-16],
  ] as const)('agrees with Math.log over the range of %s', (dtype, range, bound) => {
    for (const scale of [1e-3, 1, range]) {
      const values = randomArray([1001], dtype).data.map((value) => Math.exp(scale * value));
      expect(
        relativeError(
          minusLog(values).data,
          Array.from(values, (value) => -Math.log(value)),
        ),
      ).toBeLessThan(bound);
    }
  });

  it('names a value that has no logarithm', () => {
    expectFailure(() => minusLog([1, 0, 2]), 'invalid-argument', /\[1\] is 0/);
  });
});

describe('toSinograms', () => {
  it('swaps the angles and the rows', () => {
    const frames = stackOf(...[0, 1, 2].map((view) => matrix(2, 4, (row, d) => 100 * view + 10 * row + d)));
    expect(toSinograms(frames)).toEqual(
      stackOf(...[0, 1].map((row) => matrix(3, 4, (view, d) => 100 * view + 10 * row + d))),
    );
  });
});
