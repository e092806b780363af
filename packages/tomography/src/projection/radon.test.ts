import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../../core-wasm/test/support.js';
import { blobImage, blobSinogram, dot, goldenAngles, largestError, randomBlobs } from '../../test/gaussians.js';
import { matrix, stackOf, toSingle } from '../../test/gaussians.js';
import { RadonPlan, backproject, evenAngles, radon } from '../index.js';

checkForLeaks();

describe('radon', () => {
  it.each([
    [128, 128, 64],
    [127, 127, 63],
    [127, 127, 61.3],
    [96, 141, 80.5],
    [96, 40, 3.25],
  ])('projects Gaussians to 1e-9 at size %i, with %i detectors and centre %f', (size, detectors, center) => {
    const [blobs, angles] = [randomBlobs(size / 2 - 27), goldenAngles(60)];
    const sinogram = radon(blobImage(blobs, size), { angles, detectors, center, tolerance: 1e-11 });
    expect(largestError(sinogram, blobSinogram(blobs, angles, detectors, center))).toBeLessThan(1e-9);
  });

  it('does not wrap the corners of the image onto the detector', () => {
    const [blobs, angles] = [[{ x: 72, y: 72, deviation: 3 }], evenAngles(16)];
    expect(largestError(radon(blobImage(blobs, 192), { angles }), blobSinogram(blobs, angles, 192))).toBeLessThan(1e-7);
  });

  it('sums the columns at angle 0, and the rows from the bottom up at a quarter turn', () => {
    const image = randomArray([9, 9], 'float64');
    const along = (at: (i: number) => number) => [0, 1, 2, 3, 4, 5, 6, 7, 8].reduce((s, i) => s + image.data[at(i)], 0);
    const expected = matrix(2, 9, (view, d) => along((i) => (view ? 9 * (8 - d) + i : 9 * i + d)));
    expect(largestError(radon(image, { angles: [0, Math.PI / 2], tolerance: 1e-13 }), expected)).toBeLessThan(1e-12);
  });

  it.each([1e-2, 1e-4, 1e-7, 1e-10])('keeps the tolerance %f on noise, in both directions', (tolerance) => {
    const angles = evenAngles(70);
    const [image, sinogram] = [randomArray([48, 48], 'float64'), randomArray([70, 48], 'float64')];
    for (const [transform, input] of [
      [radon, image],
      [backproject, sinogram],
    ] as const) {
      const exact = transform(input, { angles, tolerance: 1e-14 });
      expect(relativeError(transform(input, { angles, tolerance }).data, exact.data)).toBeLessThan(tolerance);
    }
  });

  it('works in single precision on single-precision data', () => {
    const [image, angles] = [randomArray([200, 200], 'float64'), evenAngles(50)];
    const sinogram = radon(toSingle(image), { angles });
    expect(sinogram.dtype).toBe('float32');
    expect(relativeError(sinogram.data, radon(image, { angles }).data)).toBeLessThan(1e-5);
  });

  it('has backproject as its adjoint to 1e-12, whatever the geometry and the tolerance', () => {
    const sizes = fc.integer({ min: 1, max: 40 });
    const share = fc.double({ min: 0, max: 1, noNaN: true });
    fc.assert(
      fc.property(sizes, sizes, sizes, share, (size, detectors, views, place) => {
        const options = {
          angles: goldenAngles(views),
          center: place * (detectors - 1),
          pixelSize: 0.3,
          tolerance: 1e-3,
        };
        const [x, y] = [randomArray([size, size], 'float64', 1), randomArray([views, detectors], 'float64', 2)];
        const forward = radon(x, { ...options, detectors });
        const difference = dot(forward, y) - dot(x, backproject(y, { ...options, size }));
        expect(Math.abs(difference)).toBeLessThan(1e-12 * Math.sqrt(dot(forward, forward) * dot(y, y)));
      }),
      { seed: 1, numRuns: 80 },
    );
  });

  it('refuses an image that is not square, and one that is not finite', () => {
    expectFailure(() => radon(matrix(3, 4, Math.max), { angles: [0] }), 'invalid-argument', /\[3, 4\].*square/);
    expectFailure(
      () =>
        radon(
          matrix(3, 3, (r, c) => r / (c - 1)),
          { angles: [0] },
        ),
      'invalid-argument',
      /image\[0, 1\] is NaN/,
    );
  });
});

describe('RadonPlan', () => {
  it('projects each slice of a stack, until it is disposed', () => {
    const angles = evenAngles(12);
    const images = [1, 2].map((seed) => randomArray([10, 10], 'float64', seed));
    const plan = new RadonPlan({ angles, size: 10 });
    expect(plan.execute(stackOf(...images))).toEqual(stackOf(...images.map((image) => radon(image, { angles }))));
    expectFailure(() => plan.execute(matrix(4, 4, Math.max)), 'invalid-argument', /size 4.*made for 10/);
    plan.dispose();
    expectFailure(() => plan.execute(images[0]), 'disposed', /RadonPlan/);
  });
});
