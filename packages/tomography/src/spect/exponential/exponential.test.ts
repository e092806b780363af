import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../../../core-wasm/test/support.js';
import { exponentialBlobs } from '../../../test/emission.js';
import { blobImage, dot, goldenAngles, matrix, randomBlobs, stackOf, toSingle } from '../../../test/gaussians.js';
import { RadonPlan, backproject, evenAngles, exponentialBackproject, exponentialRadon, radon } from '../../index.js';
import { attenuatedRadon, reconstruct, reconstructExponential, toExponential } from '../../index.js';

checkForLeaks();

const N = 72;
const [angles, half] = [evenAngles(228, 2 * Math.PI), evenAngles(114)];
const blobs = randomBlobs(12);
const image = blobImage(blobs, N);
const strongest = Math.log(1000);

describe('the exponential Radon transform', () => {
  it.each([1, strongest, -strongest])('matches the closed form at μN = %f, there and back', (depth) => {
    const mu = depth / N;
    const exact = exponentialBlobs(blobs, mu, angles, N);
    expect(relativeError(exponentialRadon(image, { angles, mu }).data, exact.data)).toBeLessThan(1e-9);
    expect(relativeError(reconstructExponential(exact, { angles, mu }).data, image.data)).toBeLessThan(1e-9);
  });

  it('keeps its values with an odd size, a fractional centre, a pixel size and single precision', () => {
    const [center, pixelSize, mu] = [38.3, 0.4, 0.15];
    const exact = exponentialBlobs(blobs, mu * pixelSize, angles, 80, center);
    exact.data.forEach((value, i) => (exact.data[i] = value * pixelSize));
    const [odd, options] = [blobImage(blobs, 71), { angles, mu, center, pixelSize }];
    const sinogram = exponentialRadon(toSingle(odd), { ...options, detectors: 80 });
    expect(sinogram.dtype).toBe('float32');
    expect(relativeError(sinogram.data, exact.data)).toBeLessThan(1e-5);
    expect(relativeError(reconstructExponential(exact, { ...options, size: 71 }).data, odd.data)).toBeLessThan(1e-8);
    expect(relativeError(reconstructExponential(sinogram, { ...options, size: 71 }).data, odd.data)).toBeLessThan(1e-5);
  });

  it.each([0, 1e-12])('agrees with CT at μ = %f, even on noise', (mu) => {
    const [noise, views] = [randomArray([N, N], 'float64'), randomArray([228, N], 'float64')];
    for (const [ours, plain] of [
      [exponentialRadon(noise, { angles, mu }), radon(noise, { angles })],
      [exponentialBackproject(views, { angles, mu }), backproject(views, { angles })],
      [reconstructExponential(views, { angles, mu }), reconstruct(views, { angles, padding: 'zero' })],
    ]) {
      expect(relativeError(ours.data, plain.data)).toBeLessThan(2e-9);
    }
  });

  it('has an exact adjoint for any sizes', () => {
    const [length, depth] = [fc.integer({ min: 1, max: 24 }), fc.double({ min: -7, max: 7, noNaN: true })];
    const property = fc.property(length, length, length, depth, (size, detectors, views, depth) => {
      const options = { angles: goldenAngles(views), mu: depth / size };
      const [f, g] = [randomArray([size, size], 'float64'), randomArray([views, detectors], 'float64', 2)];
      const forward = exponentialRadon(f, { ...options, detectors });
      const gap = dot(forward, g) - dot(f, exponentialBackproject(g, { ...options, size }));
      expect(Math.abs(gap)).toBeLessThan(1e-11 * Math.sqrt(dot(forward, forward) * dot(g, g)));
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('gives the same from a plan, and for each slice of a stack', () => {
    using plan = new RadonPlan({ angles, size: N, mu: 0.05 });
    const one = exponentialRadon(image, { angles, mu: 0.05 });
    expect(plan.execute(stackOf(image, image)).data).toEqual(stackOf(one, one).data);
  });

  it.each([3, -strongest])('recovers the image from 180° at μN = %f', (depth) => {
    const mu = depth / N;
    const found = reconstructExponential(exponentialBlobs(blobs, mu, half, N), {
      angles: half,
      mu,
      method: 'iterative',
    });
    expect(relativeError(found.data, image.data)).toBeLessThan(1e-2);
  });

  it('names views that cover too little, and a μ that is missing or too large', () => {
    const views = exponentialBlobs(blobs, 0, half, N);
    const refuses = (action: () => unknown, message: RegExp) => expectFailure(action, 'invalid-argument', message);
    refuses(
      () => reconstructExponential(views, { angles: half, mu: 0.01 }),
      /full turn of 360°.*178.4° and 360°.*iterative/,
    );
    refuses(() => exponentialRadon(image, { angles } as never), /mu is needed/);
    refuses(() => exponentialRadon(image, { angles, mu: -1 }), /mu is -1.*72, which is too large for double precision/);
    refuses(() => exponentialRadon(toSingle(image), { angles, mu: 0.2 }), /single precision.*in double precision/);
    refuses(() => reconstructExponential(views, { angles: half, mu: 1, method: 'iterative' }), /too large/);
  });
});

describe('toExponential', () => {
  const ellipse = Array.from({ length: 1440 }, (_, i) =>
    i % 2 ? -1 + 30 * Math.sin(((i >> 1) * Math.PI) / 360) : 2 + 32 * Math.cos(((i >> 1) * Math.PI) / 360),
  );

  it('undoes the attenuation between the axis and the edge of the body', () => {
    const mu = 0.04;
    const edge = (x: number, y: number) => 31 * (1 - Math.hypot((x - 2) / 32, (y + 1) / 30));
    const map = matrix(N, N, (row, column) => mu * Math.max(0, Math.min(1, 0.5 + edge(column - 36, 36 - row))));
    const converted = toExponential(attenuatedRadon(image, map, { angles }), ellipse, { angles, mu });
    expect(relativeError(converted.data, exponentialBlobs(blobs, mu, angles, N).data)).toBeLessThan(2e-3);
  });

  it('takes an outline in either direction, closed or not, in the unit of pixelSize', () => {
    for (const outline of [
      [-2, -1, 2, -1, 2, 3, -2, 3],
      [-2, -1, -2, 3, 2, 3, 2, -1, -2, -1],
    ]) {
      const options = { angles: [0, Math.PI / 2, Math.PI], mu: 1, pixelSize: 0.5 };
      const { data } = toExponential(
        matrix(3, 3, () => 1),
        outline,
        options,
      );
      expect(relativeError(data.map(Math.log), [3, 3, 3, 2, 2, 2, 1, 1, 1])).toBeLessThan(1e-14);
    }
  });

  it('refuses an outline that is not convex', () => {
    const convert = (outline: number[]) => () =>
      toExponential(
        matrix(1, 4, () => 1),
        outline,
        { angles: [0], mu: 0.1 },
      );
    expectFailure(convert([0, 0, 4, 0, 4, 4, 2, 1, 0, 4]), 'invalid-argument', /not convex.*corner 3/);
    expectFailure(convert([0, 0, 1, 1]), 'invalid-argument', /three corners/);
  });
});
