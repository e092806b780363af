import type { NDArray } from '@offgrid/core-wasm';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, relativeError, seededRandom } from '../../../../core-wasm/test/support.js';
import { attenuatedBlobs, cloudMap, cloudsFor } from '../../../test/emission.js';
import { blobImage, matrix, randomBlobs, stackOf, toSingle } from '../../../test/gaussians.js';
import { attenuatedRadon, evenAngles, reconstructAttenuated, type Warning } from '../../index.js';

checkForLeaks();

const N = 48;
const angles = evenAngles(60, 2 * Math.PI);
const [blobs, clouds] = [randomBlobs(10), cloudsFor(N)];
const [image, map, empty] = [blobImage(blobs, N), cloudMap(clouds, N), matrix(N, N, () => 0)];
const exact = attenuatedBlobs(blobs, clouds, angles, N);
const random = seededRandom(5);
const counts = matrix(60, N, (view, d) => {
  let events = 0;
  for (let time = -Math.log(random()); time < 3 * exact.data[view * N + d]; time -= Math.log(random())) events++;
  return events;
});
const osem = (views: NDArray, a: NDArray, options: object = {}) =>
  reconstructAttenuated(views, a, { angles, method: 'osem', ...options });
const isNonNegative = ({ data }: NDArray) => data.every((value) => value >= 0 && value < Infinity);

describe('OSEM', () => {
  it('has a projector that is near the exact one and never negative', () => {
    const options = { angles, interpolation: 'linear' } as const;
    expect(relativeError(attenuatedRadon(image, map, options).data, exact.data)).toBeLessThan(1e-2);
    expect(
      isNonNegative(
        attenuatedRadon(
          matrix(N, N, (r, c) => Number(r === 9 && c === 30)),
          map,
          options,
        ),
      ),
    ).toBe(true);
  });

  it('recovers a lopsided image with the camera turning either way, in physical units', () => {
    for (const turn of [1, -1]) {
      const turned = angles.map((angle) => turn * angle + 1);
      const views = attenuatedBlobs(blobs, clouds, turned, N, 23.5);
      const perLength = { ...map, data: map.data.map((value) => value / 2) };
      const found = osem(views, perLength, { angles: turned, center: 23.5, pixelSize: 2 });
      expect(
        relativeError(
          found.data.map((value) => 2 * value),
          image.data,
        ),
      ).toBeLessThan(0.03);
    }
  });

  it('raises the likelihood at every step with one subset, and keeps the total count', () => {
    let last = -Infinity;
    for (let iterations = 1; iterations <= 12; iterations++) {
      const found = osem(counts, map, { subsets: 1, iterations });
      const means = attenuatedRadon(found, map, { angles, interpolation: 'linear' }).data as Float64Array;
      const likelihood = means.reduce(
        (sum, mean, i) => sum + (counts.data[i] && counts.data[i] * Math.log(mean)) - mean,
        0,
      );
      expect(isNonNegative(found)).toBe(true);
      expect(likelihood).toBeGreaterThan(last);
      expect(means.reduce((a, b) => a + b) / counts.data.reduce((a, b) => a + b)).toBeCloseTo(1, 10);
      last = likelihood;
    }
  });

  it('stays finite with empty rays, empty slices, unequal subsets and a detector wider than the image', () => {
    const found = osem(
      toSingle(
        stackOf(
          counts,
          matrix(60, N, () => 0),
        ),
      ),
      map,
      { subsets: 7, iterations: 30 },
    );
    expect(isNonNegative(found)).toBe(true);
    expect(found.data.subarray(N * N).some(Boolean)).toBe(false);
    expect(
      isNonNegative(
        osem(
          counts,
          matrix(9, 9, () => 0),
          { size: 9, subsets: 60 },
        ),
      ),
    ).toBe(true);
  });

  it('treats each slice of a stack as it would alone', () => {
    const [a, b] = [osem(counts, map), osem(exact, empty)];
    expect(osem(stackOf(counts, exact, counts), stackOf(map, empty, map))).toEqual(stackOf(a, b, a));
  });

  it('warns of a wedge and of slightly negative counts, and refuses very negative ones', () => {
    const withFirst = (first: number) => ({ ...counts, data: counts.data.map((value, i) => (i ? value : first)) });
    const codes: string[] = [];
    const onWarning = ({ code }: Warning) => codes.push(code);
    expect(isNonNegative(osem(withFirst(-0.1), map, { angles: evenAngles(60, 2), onWarning }))).toBe(true);
    expect(codes).toEqual(['negative-counts', 'missing-wedge']);
    expectFailure(() => osem(withFirst(-50), map), 'invalid-argument', /negative values, down to -50/);
    expectFailure(() => osem(counts, map, { subsets: 61 }), 'invalid-argument', /only 60 views/);
  });
});
