import type { NDArray } from '@offgrid/core-wasm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray } from '../../../core-wasm/test/support.js';
import { blobSinogram, goldenAngles, inclusiveAngles, matrix, randomBlobs, stackOf } from '../../test/gaussians.js';
import { evenAngles, findCenter, sheppLoganSinogram } from '../index.js';

checkForLeaks();

function search(sinogram: NDArray, angles: ArrayLike<number>) {
  const codes: string[] = [];
  return { center: findCenter(sinogram, { angles, onWarning: ({ code }) => codes.push(code) }), codes };
}

function expectCenter(sinogram: NDArray, angles: ArrayLike<number>, expected: number, slack = 0.25) {
  const { center, codes } = search(sinogram, angles);
  expect(Math.abs(center - expected)).toBeLessThan(slack);
  expect(codes).toEqual([]);
}

const between = (low: number, high: number) => fc.integer({ min: 100 * low, max: 100 * high }).map((n) => n / 100);

describe('findCenter', () => {
  it.each([
    ['a half turn', evenAngles(204)],
    ['a half turn with both ends', inclusiveAngles(181, 180)],
    ['a descending half turn', evenAngles(100, -Math.PI).map((angle) => angle + 1)],
    ['a little more than a half turn', inclusiveAngles(190, 183)],
    ['a full turn', inclusiveAngles(204, 360)],
    ['golden angles', goldenAngles(400)],
    ['golden angles within a half turn', goldenAngles(200).map((angle) => angle % Math.PI)],
    ['20 views', evenAngles(20)],
    ['135°', inclusiveAngles(136, 135)],
  ])('is right to a quarter of a pixel from %s', (_, angles) => {
    fc.assert(
      fc.property(between(48, 80), fc.nat(1000), (center, seed) => {
        expectCenter(blobSinogram(randomBlobs(35, seed), angles, 128, center), angles, center);
        expectCenter(sheppLoganSinogram(100, { angles, detectors: 128, center }), angles, center);
      }),
      { seed: 1, numRuns: 12 },
    );
  });

  it.each([
    ['far from the middle', evenAngles(204), 100, 400, between(55, 120)],
    ['of a sample wider than the detector', evenAngles(400), 256, 128, between(50, 78)],
    ['in the small overlap of a wide full turn', evenAngles(600, 2 * Math.PI), 1500, 1024, between(80, 120)],
    ['near the end of the detector in a full turn', evenAngles(400, 2 * Math.PI), 256, 150, between(10, 30)],
  ])('finds a centre %s', (_, angles, size, detectors, centers) => {
    fc.assert(
      fc.property(centers, (center) =>
        expectCenter(sheppLoganSinogram(size, { angles, detectors, center }), angles, center),
      ),
      { seed: 1, numRuns: 12 },
    );
  });

  it('finds it in noisy intensities that are not yet logged', () => {
    const angles = evenAngles(300);
    const sinogram = sheppLoganSinogram(200, { angles, detectors: 256, center: 140.4 });
    const noise = randomArray([300, 256], 'float64').data;
    sinogram.data.forEach((value, i) => (sinogram.data[i] = 5000 * Math.exp(-value / 40) + 200 * noise[i]));
    expectCenter(sinogram, angles, 140.4);
  });

  it('gives one centre for a stack, although a slice is empty', () => {
    const angles = evenAngles(100);
    expectCenter(
      stackOf(
        matrix(100, 64, () => 0),
        blobSinogram(randomBlobs(15), angles, 64, 29.7),
      ),
      angles,
      29.7,
    );
  });

  it.each([
    ['nothing', matrix(90, 64, () => 0), evenAngles(90)],
    ['a constant', matrix(90, 64, () => 0.1), evenAngles(90)],
    ['noise', randomArray([90, 64], 'float64'), evenAngles(90)],
    ['one view', matrix(1, 64, Math.max), [0]],
    ['one column', matrix(90, 1, Math.max), evenAngles(90)],
    [
      'a cut sample over 90°',
      sheppLoganSinogram(128, { angles: evenAngles(90, 1.6), detectors: 64 }),
      evenAngles(90, 1.6),
    ],
  ])('warns that it is unsure of %s, and still gives a column', (_, sinogram, angles) => {
    const { center, codes } = search(sinogram, angles);
    expect(codes).toEqual(['unsure-center']);
    expect(center >= 0 && center < sinogram.shape[1]).toBe(true);
  });

  it('names a transposed sinogram and a NaN', () => {
    const angles = evenAngles(5);
    expectFailure(() => search(matrix(9, 5, Math.max), angles), 'invalid-argument', /transposed/);
    expectFailure(
      () =>
        search(
          matrix(5, 9, () => NaN),
          angles,
        ),
      'invalid-argument',
      /\[0, 0\] is NaN/,
    );
  });
});
