import { memoryInUse, type NDArray } from '@offgrid/core-wasm';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import {
  checkForLeaks,
  expectFailure,
  randomArray,
  relativeError,
  seededRandom,
} from '../../core-wasm/test/support.js';
import { blobImage, blobSinogram, goldenAngles, inclusiveAngles, largestError, matrix } from '../test/gaussians.js';
import { randomBlobs, rmsError, stackOf, toSingle } from '../test/gaussians.js';
import { ReconstructionPlan, backproject, evenAngles, reconstruct, sheppLogan, sheppLoganSinogram } from './index.js';
import { radon, useThreads, type Warning } from './index.js';

checkForLeaks();

const direct = ['fourier', 'linogram', 'fbp'] as const;
const methods = [...direct, 'cgls', 'tv'] as const;
const blobs = randomBlobs(37);
const truth = blobImage(blobs, 128);
const errorFrom = (angles: ArrayLike<number>, options = {}) =>
  largestError(reconstruct(blobSinogram(blobs, angles, 128), { angles, ...options }), truth);
const pixel = ({ data, shape }: NDArray, x: number, y: number) =>
  data[((shape[0] >> 1) - y) * shape[0] + (shape[0] >> 1) + x];
/** A centred disc of value 1. */
const discSinogram = (views: number, detectors: number, radius: number) =>
  matrix(views, detectors, (_, d) => 2 * Math.sqrt(Math.max(0, radius ** 2 - (d - (detectors >> 1)) ** 2)));

describe('reconstruct, on sums of Gaussians', () => {
  it.each([
    [128, 128, 64],
    [127, 127, 63],
    [127, 127, 61.3],
    [96, 141, 80.5],
    [81, 81, 40],
  ])('is right to 1e-8 at size %i, with %i detectors and centre %f', (size, detectors, center) => {
    const [own, angles] = [randomBlobs(size / 2 - 27, size), evenAngles(2 * size)];
    for (const method of ['fourier', 'linogram'] as const) {
      const image = reconstruct(blobSinogram(own, angles, detectors, center), {
        angles,
        size,
        center,
        method,
        tolerance: 1e-11,
      });
      expect(largestError(image, blobImage(own, size))).toBeLessThan(1e-8);
    }
  });

  it.each([
    ['fourier', 1e-5],
    ['linogram', 1e-5],
    ['fbp', 3e-2],
    ['cgls', 1e-2],
  ] as const)('by %s from 204 views is right to %f in both precisions', (method, bound) => {
    const angles = evenAngles(204);
    const single = reconstruct(toSingle(blobSinogram(blobs, angles, 128)), { angles, method });
    expect(single.dtype).toBe('float32');
    expect(largestError(single, truth)).toBeLessThan(bound);
    expect(errorFrom(angles, { method })).toBeLessThan(bound);
  });

  it.each(direct)('by %s has the same quality with 1024 detectors and with 1025', (method) => {
    const [own, angles] = [randomBlobs(20, 1, 2), evenAngles(120)];
    const [even, odd] = [1024, 1025].map((detectors) =>
      largestError(reconstruct(blobSinogram(own, angles, detectors), { angles, size: 64, method }), blobImage(own, 64)),
    );
    if (method === 'fbp') expect(odd / even).toBeCloseTo(1, 6);
    else expect(Math.max(even, odd)).toBeLessThan(1e-8);
  });

  it.each(methods)('by %s gives the same physical values at any pixel size and scale', (method) => {
    const angles = evenAngles(40);
    const sinogram = sheppLoganSinogram(32, { angles, dtype: 'float32' });
    const scaled = sheppLoganSinogram(32, { angles, dtype: 'float32', pixelSize: 2 ** -80 });
    const image = reconstruct(scaled, { angles, method, pixelSize: 2 ** -80 });
    expect(largestError(image, reconstruct(sinogram, { angles, method }))).toBeLessThan(1e-5);
  });

  it.each(direct)('by %s gives the same values from any count of views', (method) => {
    const blob = [{ x: 0, y: 0, deviation: 6 }];
    for (const views of [1, 7, 90, 181, 1000]) {
      const angles = evenAngles(views);
      const image = reconstruct(blobSinogram(blob, angles, 96), { angles, method });
      expect(pixel(image, 0, 0) / pixel(blobImage(blob, 96), 0, 0)).toBeCloseTo(1, 6);
    }
  });

  it.each(direct)('by %s undoes radon at even and odd sizes, with no shift', (method) => {
    for (const size of [80, 81, 82, 83]) {
      const [image, angles] = [blobImage([{ x: 5.3, y: -2, deviation: 4 }], size), evenAngles(130)];
      const back = reconstruct(radon(image, { angles }), { angles, method });
      expect(back.shape).toEqual(image.shape);
      // Half a pixel would show as 0.076 of the peak. Linear interpolation itself takes 0.01 off it.
      expect(largestError(back, image)).toBeLessThan(method === 'fbp' ? 0.015 : 1e-7);
    }
  });

  it('blurs by each filter as its formula says', () => {
    const gains = {
      'shepp-logan': (u: number) => Math.sin((Math.PI * u) / 2) / ((Math.PI * u) / 2),
      cosine: (u: number) => Math.cos((Math.PI * u) / 2),
      hamming: (u: number) => 0.54 + 0.46 * Math.cos(Math.PI * u),
      hann: (u: number) => Math.cos((Math.PI * u) / 2) ** 2,
      parzen: (u: number) => (u < 0.5 ? 1 - 6 * u ** 2 + 6 * u ** 3 : 2 * (1 - u) ** 3),
    };
    const angles = evenAngles(8);
    const sinogram = blobSinogram([{ x: 0, y: 0, deviation: 2 }], angles, 128);
    for (const [filter, gain] of Object.entries(gains)) {
      // The height is the integral of the filtered spectrum over the plane.
      let height = 0;
      for (let f = 5e-5; f < 0.5; f += 1e-4)
        height += 16 * Math.PI ** 2 * f * Math.exp(-8 * (Math.PI * f) ** 2) * gain(2 * f) * 1e-4;
      expect(pixel(reconstruct(sinogram, { angles, filter: filter as keyof typeof gains }), 0, 0)).toBeCloseTo(
        height,
        4,
      );
    }
  });

  it('with no filter is the backprojection times the angular step', () => {
    const angles = evenAngles(50);
    const sinogram = blobSinogram(blobs, angles, 128);
    const expected = backproject(sinogram, { angles, pixelSize: Math.PI / 50 });
    expect(largestError(reconstruct(sinogram, { angles, filter: 'none' }), expected)).toBeLessThan(1e-7);
  });
});

describe('reconstruct, with angles as they come', () => {
  it.each([
    ['180° with both ends', inclusiveAngles(205, 180), 1e-6],
    ['360° with both ends', inclusiveAngles(409, 360), 1e-6],
    ['360° in interleaved views', inclusiveAngles(204, 360), 1e-6],
    ['descending angles', evenAngles(204, -Math.PI), 1e-6],
    ['400 unwrapped golden angles', goldenAngles(400), 1e-2],
    ['a scan that dropped frames', evenAngles(400).filter((_, view) => view % 50 > 1), 1e-2],
  ])('takes %s without a warning', (_, angles, bound) => {
    const onWarning = vi.fn();
    expect(errorFrom(angles, { onWarning })).toBeLessThan(bound);
    expect(errorFrom(angles, { onWarning, method: 'linogram' })).toBeLessThan(bound);
    expect(onWarning).not.toHaveBeenCalled();
  });

  it('gives the same image when the views are shuffled', () => {
    const random = seededRandom(1);
    const angles = inclusiveAngles(61, 360);
    const shuffled = [...angles]
      .map((angle) => [random(), angle])
      .sort(([a], [b]) => a - b)
      .map(([, angle]) => angle);
    const [a, b] = [angles, shuffled].map((angles) => reconstruct(sheppLoganSinogram(40, { angles }), { angles }));
    expect(largestError(a, b)).toBeLessThan(1e-9);
  });

  it('warns of a missing wedge, on the console unless told otherwise', () => {
    const warnings: Warning[] = [];
    const angles = inclusiveAngles(136, 135);
    errorFrom(angles, { onWarning: (warning: Warning) => warnings.push(warning) });
    expect(warnings).toEqual([{ code: 'missing-wedge', message: expect.stringMatching(/between 135° and 180°/) }]);
    using printed = vi.spyOn(console, 'warn').mockImplementation(() => {});
    errorFrom(angles);
    expect(printed).toHaveBeenCalledOnce();
  });

  it.each([
    ['fourier', 15.3, 1e-3],
    ['linogram', 63.5, 1e-3],
    ['fbp', 15.3, 3e-2],
    ['cgls', 15.3, 2e-2],
  ] as const)('by %s widens the field of a full turn about column %f of 80', (method, center, bound) => {
    const angles = evenAngles(408, 2 * Math.PI);
    const image = reconstruct(blobSinogram(blobs, angles, 80, center), { angles, center, method, size: 'auto' });
    expect(largestError(image, truth)).toBeLessThan(bound);
  });
});

describe('reconstruct, on the Shepp–Logan phantom', () => {
  const angles = evenAngles(402);
  const [phantom, sinogram] = [sheppLogan(256), sheppLoganSinogram(256, { angles })];
  // The RMS errors of scikit-image 0.26's iradon on this sinogram.
  const peer = { ramp: 0.042955, hann: 0.057302 };

  it.each(direct)("by %s is within a twentieth of scikit-image's error, and no worse with Hann", (method) => {
    expect(rmsError(reconstruct(sinogram, { angles, method }), phantom)).toBeLessThan(1.05 * peer.ramp);
    expect(rmsError(reconstruct(sinogram, { angles, method, filter: 'hann' }), phantom)).toBeLessThan(peer.hann);
  });

  it.each(direct)('by %s has no offset in flat regions', (method) => {
    const image = reconstruct(sinogram, { angles, method, filter: 'hann' });
    for (const [x, y, value] of [
      [50, -50, 0.2],
      [0, 45, 0.3],
      [-28, 0, 0],
      [-108, 0, 0],
    ]) {
      const patch = matrix(11, 11, (row, column) => pixel(image, x + column - 5, y + row - 5));
      expect(Math.abs(patch.data.reduce((a, b) => a + b) / 121 - value)).toBeLessThan(5e-4);
    }
  });

  it.each([128, 256])('by tv from 30 views at least halves the error of fbp at size %i', (size) => {
    const few = evenAngles(30);
    const data = sheppLoganSinogram(size, { angles: few, dtype: 'float32' });
    const [tv, fbp] = (['tv', 'fbp'] as const).map((method) => reconstruct(data, { angles: few, method }));
    expect(rmsError(tv, sheppLogan(size))).toBeLessThan(rmsError(fbp, sheppLogan(size)) / 2);
  });

  it('by tv suits its weight to the noise, and can keep the image non-negative', () => {
    const some = evenAngles(60);
    const noisy = sheppLoganSinogram(128, { angles: some, dtype: 'float32' });
    randomArray([60, 128], 'float32').data.forEach((noise, i) => (noisy.data[i] += 4 * noise));
    const options = { angles: some, method: 'tv', iterations: 30 } as const;
    const image = reconstruct(noisy, { ...options, nonNegative: true });
    expect(Math.min(...image.data)).toBe(0);
    const weak = reconstruct(noisy, { ...options, regularization: 0 });
    expect(rmsError(image, sheppLogan(128))).toBeLessThan(0.6 * rmsError(weak, sheppLogan(128)));
  });
});

describe('reconstruct, at the edges', () => {
  const angles = evenAngles(100);

  it.each(methods)('by %s leaves no bright ring when the sample is wider than the detector', (method) => {
    const image = reconstruct(discSinogram(100, 64, 45), { angles, method });
    for (const radius of [0, 20, 29, 31]) expect(Math.abs(pixel(image, radius, 0) - 1)).toBeLessThan(0.35);
  });

  it('leaves that ring with zero padding', () => {
    expect(pixel(reconstruct(discSinogram(100, 64, 45), { angles, padding: 'zero' }), 31, 0)).toBeGreaterThan(3);
  });

  it.each(methods)('by %s gives the middle of the sample when the image is smaller than it', (method) => {
    const image = reconstruct(discSinogram(100, 64, 28), { angles, method, size: 21 });
    expect(
      rmsError(
        image,
        matrix(21, 21, () => 1),
      ),
    ).toBeLessThan(0.03);
  });

  it('zeroes the corners that the detector does not reach, unless asked not to', () => {
    const sinogram = randomArray([100, 32], 'float64');
    expect(reconstruct(sinogram, { angles }).data[0]).toBe(0);
    expect(reconstruct(sinogram, { angles, circle: false }).data[0]).not.toBe(0);
  });

  it('gives a finite image for any small geometry, and zero for an empty sinogram', () => {
    const sizes = fc.integer({ min: 1, max: 20 });
    const choices = [fc.constantFrom(...methods), fc.boolean(), fc.constantFrom('float32', 'float64')] as const;
    fc.assert(
      fc.property(sizes, sizes, sizes, sizes, ...choices, (size, detectors, views, place, method, circle, dtype) => {
        const center = ((detectors - 1) * (place - 1)) / 19;
        const iterations = method === 'cgls' || method === 'tv' ? 12 : undefined;
        const options = { angles: goldenAngles(views), size, center, method, circle, iterations, onWarning() {} };
        const sinogram = randomArray([views, detectors], dtype);
        expect(reconstruct(sinogram, options).data.every(Number.isFinite)).toBe(true);
        sinogram.data.fill(0);
        expect(reconstruct(sinogram, options).data.every((value) => value === 0)).toBe(true);
      }),
      { seed: 1, numRuns: 100 },
    );
  });
});

describe('ReconstructionPlan', () => {
  const angles = evenAngles(150);
  const slices = [1, 2, 3].map((seed) => randomArray([150, 70], 'float64', seed));

  it.each(methods)('by %s gives a stack the same slices as single calls, on any number of threads', async (method) => {
    const options = { angles, method, center: 33.3, iterations: method === 'cgls' || method === 'tv' ? 2 : undefined };
    const expected = stackOf(...slices.map((slice) => reconstruct(slice, options)));
    await useThreads(2);
    try {
      using plan = new ReconstructionPlan({ ...options, detectors: 70 });
      expect(largestError(plan.execute(stackOf(...slices)), expected)).toBe(0);
    } finally {
      await useThreads(1);
    }
  });

  it.each(['fourier', 'linogram'] as const)('by %s keeps its tolerance on noise', (method) => {
    const exact = reconstruct(slices[0], { angles, method, tolerance: 1e-14 });
    for (const tolerance of [1e-1, 1e-3, 1e-6, 1e-11]) {
      expect(relativeError(reconstruct(slices[0], { angles, method, tolerance }).data, exact.data)).toBeLessThan(
        tolerance,
      );
    }
    expect(relativeError(reconstruct(toSingle(slices[0]), { angles, method }).data, exact.data)).toBeLessThan(1e-5);
  });

  it('reports rising progress, writes into out, and keeps nothing of a call that is stopped', () => {
    using plan = new ReconstructionPlan({ angles, detectors: 70, method: 'cgls', iterations: 3 });
    const before = memoryInUse();
    const stop = new AbortController();
    const stopped = () => plan.execute(slices[0], { signal: stop.signal, onProgress: () => stop.abort() });
    expectFailure(stopped, 'aborted', /signal/);
    expect(memoryInUse()).toBe(before);

    const fractions: number[] = [];
    const out = randomArray([3, 70, 70], 'float64');
    expect(plan.execute(stackOf(...slices), { out, onProgress: (fraction) => fractions.push(fraction) })).toBe(out);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0], fractions.at(-1)]).toEqual([1 / 9, 1]);
  });

  it('refuses another width, and any call once it is disposed', () => {
    const plan = new ReconstructionPlan({ angles, detectors: 71 });
    expectFailure(() => plan.execute(slices[0]), 'invalid-argument', /70 detectors.*made for 71/);
    plan.dispose();
    expectFailure(() => plan.execute(slices[0]), 'disposed', /ReconstructionPlan/);
  });
});

describe('reconstruct, given bad input', () => {
  const angles = evenAngles(18);
  const good = matrix(18, 12, () => 1);
  it.each([
    ['degrees', good, { angles: evenAngles(18, 180) }, /0 to 170 in steps of 10, so they look like degrees/],
    ['a transposed sinogram', matrix(12, 18, () => 1), { angles }, /transposed/],
    ['a stack with the angles first', randomArray([18, 2, 12], 'float64'), { angles }, /toSinograms/],
    ['too few angles', good, { angles: evenAngles(17) }, /17 angles for its 18 views/],
    ['no angles', good, undefined, /angles is needed/],
    ['a NaN angle', good, { angles: angles.with(4, NaN) }, /angles\[4\] is NaN/],
    ['a centre off the detector', good, { angles, center: 12 }, /center is 12.*off the detector/],
    ['a NaN', { ...good, data: good.data.with(27, NaN) }, { angles }, /sinogram\[2, 3\] is NaN/],
    [
      'a late infinity',
      stackOf(good, { ...good, data: good.data.with(1, Infinity) }),
      { angles },
      /\[1, 0, 1\] is Inf/,
    ],
    ['a pixel too small for doubles', good, { angles, pixelSize: 1e-320 }, /pixelSize is 1e-320.*double/],
    ['a pixel too small for floats', randomArray([18, 12], 'float32'), { angles, pixelSize: 1e-40 }, /overflow single/],
    ['a bare list', [1, 2, 3], { angles }, /must be \[angles, detectors\]/],
    ['a misspelt option', good, { angles, centre: 3 }, /did you mean "center"/],
    ['an unknown filter', good, { angles, filter: 'hanning' }, /use one of "ramp"/],
    ['an option of another method', good, { angles, nonNegative: true }, /does not apply.*"tv"/],
    ['a negative weight', good, { angles, method: 'tv', regularization: -1 }, /at least 0/],
  ])('names %s', (_, sinogram, options, message) => {
    expectFailure(() => reconstruct(sinogram, options as never), 'invalid-argument', message);
  });

  it.each(methods)('by %s refuses an image that cannot fit', (method) => {
    expectFailure(() => reconstruct(good, { angles, method, size: 1e6 }), 'too-large', /1000000 × 1000000/);
  });
});
