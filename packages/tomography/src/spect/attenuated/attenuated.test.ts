import { useThreads, type NDArray } from '@offgrid/core-wasm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../../../core-wasm/test/support.js';
import { attenuatedBlobs, cloudMap, cloudsFor } from '../../../test/emission.js';
import { blobImage, dot, goldenAngles, inclusiveAngles, matrix, randomBlobs } from '../../../test/gaussians.js';
import { stackOf, toSingle } from '../../../test/gaussians.js';
import { attenuatedBackproject, attenuatedRadon, attenuationMismatch, backproject, evenAngles } from '../../index.js';
import { AttenuatedRadonPlan, radon, reconstruct, reconstructAttenuated } from '../../index.js';

checkForLeaks();

const N = 64;
const [angles, half] = [evenAngles(202, 2 * Math.PI), evenAngles(101)];
const [blobs, clouds] = [randomBlobs(11), cloudsFor(N)];
const [image, map, empty] = [blobImage(blobs, N), cloudMap(clouds, N), matrix(N, N, () => 0)];
const [exact, exactHalf] = [angles, half].map((views) => attenuatedBlobs(blobs, clouds, views, N));
const errorOf = (found: NDArray, truth: NDArray = image) => relativeError(found.data, truth.data);
const times = (factor: number, array: NDArray) => ({ ...array, data: array.data.map((value) => factor * value) });
const refuses = (action: () => unknown, message: RegExp) => expectFailure(action, 'invalid-argument', message);

describe('attenuatedRadon', () => {
  it('matches the exact projections in both precisions', () => {
    expect(errorOf(attenuatedRadon(image, map, { angles }), exact)).toBeLessThan(1e-8);
    const single = attenuatedRadon(toSingle(image), map, { angles });
    expect(single.dtype).toBe('float32');
    expect(errorOf(single, exact)).toBeLessThan(1e-5);
  });

  it.each([1e-2, 1e-4, 1e-6])('keeps to a tolerance of %f', (tolerance) => {
    expect(errorOf(attenuatedRadon(image, map, { angles, tolerance }), exact)).toBeLessThan(tolerance);
  });

  it('is radon where there is no attenuation, even on noise', () => {
    const [noise, views] = [randomArray([N, N], 'float64'), randomArray([202, N], 'float64')];
    const options = { angles, center: 30.4 };
    expect(errorOf(attenuatedRadon(noise, empty, options), radon(noise, options))).toBeLessThan(2e-9);
    expect(errorOf(attenuatedBackproject(views, empty, options), backproject(views, options))).toBeLessThan(2e-9);
  });

  it.each(['band-limited', 'linear'] as const)('has an exact adjoint for any sizes when it is %s', (interpolation) => {
    const length = fc.integer({ min: 1, max: 20 });
    const property = fc.property(length, length, length, (size, detectors, views) => {
      const options = { angles: goldenAngles(views), interpolation, center: (detectors - 1) / 3, pixelSize: 0.2 };
      const [f, a] = [1, 2].map((seed) => randomArray([3, size, size], 'float64', seed));
      const g = randomArray([3, views, detectors], 'float64', 3);
      const forward = attenuatedRadon(f, a, { ...options, detectors });
      const gap = dot(forward, g) - dot(f, attenuatedBackproject(g, a, { ...options, size }));
      expect(Math.abs(gap)).toBeLessThan(1e-12 * Math.sqrt(dot(forward, forward) * dot(g, g)));
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('gives the same from a plan, call after call, and keeps its own copy of the map', () => {
    const [options, own] = [{ angles: evenAngles(19), pixelSize: 0.5 }, times(1, map)];
    const plan = new AttenuatedRadonPlan(own, options);
    own.data.fill(0);
    const views = plan.execute(image);
    expect(views).toEqual(attenuatedRadon(image, map, options));
    expect(plan.execute(image)).toEqual(views);
    expect(plan.adjoint(views)).toEqual(attenuatedBackproject(views, map, options));
    plan.dispose();
    expectFailure(() => plan.execute(image), 'disposed', /AttenuatedRadonPlan/);
    refuses(() => new AttenuatedRadonPlan(stackOf(map, map), options), /shape \[2, 64, 64\]/);
  });

  it('gives each slice its own map, or all the same one', () => {
    const options = { angles: evenAngles(11) };
    const [dark, clear] = [map, empty].map((a) => attenuatedRadon(image, a, options));
    expect(attenuatedRadon(stackOf(image, image), stackOf(map, empty), options)).toEqual(stackOf(dark, clear));
    expect(attenuatedRadon(stackOf(image, image), map, options)).toEqual(stackOf(dark, dark));
  });
});

describe('reconstructAttenuated', () => {
  it.each(['novikov', 'fast'] as const)('recovers the image by %s', (method) => {
    expect(errorOf(reconstructAttenuated(exact, map, { angles, method }))).toBeLessThan(1e-7);
    expect(errorOf(reconstructAttenuated(toSingle(exact), map, { angles, method }))).toBeLessThan(1e-5);
  });

  it('takes more modes for a finer tolerance, and meets it', () => {
    const [gentle, many] = [[{ x: 1, y: -1, deviation: 6, height: 0.1 }], evenAngles(500, 2 * Math.PI)];
    const [views, a] = [attenuatedBlobs(blobs, gentle, many, N), cloudMap(gentle, N)];
    const results = [1e-2, 1e-4].map((tolerance) => {
      const found = reconstructAttenuated(views, a, { angles: many, method: 'fast', tolerance });
      expect(errorOf(found)).toBeLessThan(tolerance);
      expect(found).not.toEqual(reconstructAttenuated(views, a, { angles: many, tolerance }));
      return errorOf(found);
    });
    expect(results[1]).toBeLessThan(results[0] / 10);
    expect(errorOf(reconstructAttenuated(exact, map, { angles, method: 'fast', modes: 61 }))).toBeLessThan(1e-4);
  });

  it('makes no mirror image with the camera turning back, an odd size, an offset centre and a pixel size', () => {
    const turned = inclusiveAngles(204, -360).map((angle) => angle + 0.7);
    const views = times(0.25, attenuatedBlobs(blobs, clouds, turned, 70, 35.5));
    const options = { angles: turned, center: 35.5, size: 65, pixelSize: 0.25 };
    for (const extra of [{}, { method: 'fast', modes: 121 } as const]) {
      const found = reconstructAttenuated(views, times(4, cloudMap(clouds, 65)), { ...options, ...extra });
      expect(errorOf(found, blobImage(blobs, 65))).toBeLessThan(1e-5);
    }
  });

  it('is CT where there is no attenuation', () => {
    const views = radon(image, { angles });
    for (const method of ['novikov', 'fast', 'iterative'] as const) {
      const found = reconstructAttenuated(views, empty, { angles, method });
      expect(errorOf(found, reconstruct(views, { angles }))).toBeLessThan(1e-7);
    }
    const smooth = reconstructAttenuated(views, empty, { angles, filter: 'hann' });
    expect(errorOf(smooth, reconstruct(views, { angles, filter: 'hann' }))).toBeLessThan(1e-6);
  });

  it('recovers the image from 180°', () => {
    expect(errorOf(reconstructAttenuated(exactHalf, map, { angles: half, method: 'iterative' }))).toBeLessThan(1e-3);
  });

  it('quiets noise with a filter or with damping', () => {
    const noisy = (views: NDArray) => {
      const noise = randomArray(views.shape, 'float64').data;
      return { ...views, data: views.data.map((value, i) => value + noise[i]) };
    };
    const full = (extra: object) => errorOf(reconstructAttenuated(noisy(exact), map, { angles, ...extra }));
    expect(full({ filter: 'butterworth', cutoff: 0.3 })).toBeLessThan(full({}) / 3);
    const options = { angles: half, method: 'iterative', iterations: 12 } as const;
    const damped = (regularization: number) =>
      errorOf(reconstructAttenuated(noisy(exactHalf), map, { ...options, regularization }));
    expect(damped(1)).toBeLessThan(damped(0) / 2);
  });

  it('gives the same bits on two threads', async () => {
    const methods = ['novikov', 'osem'] as const;
    const views = stackOf(exact, exact, exact);
    const run = () => methods.map((method) => reconstructAttenuated(toSingle(views), map, { angles, method }));
    const alone = run();
    await useThreads(2);
    const together = run();
    await useThreads(1);
    expect(together).toEqual(alone);
  });

  it('stops when it is told to', () => {
    const controller = new AbortController();
    const options = { angles, signal: controller.signal, onProgress: () => controller.abort() };
    expectFailure(() => reconstructAttenuated(exact, map, options), 'aborted', /signal/);
  });

  it('names views that do not cover what the method needs', () => {
    for (const method of ['novikov', 'fast'] as const) {
      refuses(() => reconstructAttenuated(exactHalf, map, { angles: half, method }), /360°.*"iterative"/);
    }
    const third = { angles: evenAngles(101, 2), method: 'iterative' } as const;
    refuses(() => reconstructAttenuated(exactHalf, map, third), /half turn of 180°.*113.5° and 180°/);
  });

  it('names a map of the wrong shape, in Hounsfield units, too dark or not finite', () => {
    const using = (a: NDArray) => () => reconstructAttenuated(exact, a, { angles });
    refuses(using(matrix(32, 32, () => 0)), /attenuation has shape \[32, 32\].*\[64, 64\]/);
    refuses(using(stackOf(map, map)), /shape \[2, 64, 64\]/);
    refuses(using(matrix(N, N, (row) => (row < 9 ? -1000 : 40))), /-1000 to 40.*Hounsfield/);
    refuses(using(matrix(N, N, (row) => (row < 9 ? 0 : 1040))), /Hounsfield/);
    refuses(using(matrix(N, N, () => 0.5)), /darkest ray is 32.*too large for double precision/);
    refuses(using(matrix(N, N, (row) => (row === 3 ? NaN : 0))), /attenuation\[3, 0\] is NaN/);
  });

  it('refuses an option that the method would ignore', () => {
    refuses(() => reconstructAttenuated(exact, map, { angles, subsets: 4 }), /subsets does not apply.*"osem"/);
    refuses(() => reconstructAttenuated(exact, map, { angles, method: 'fast', modes: 20 }), /odd/);
  });
});

describe('attenuationMismatch', () => {
  it('is nothing for the right map, and grows as the map goes wrong', () => {
    const [right, weak, none] = [1, 0.8, 0].map((share) => attenuationMismatch(exact, times(share, map), { angles }));
    expect(right).toBeLessThan(1e-8);
    expect(weak).toBeGreaterThan(5e-3);
    expect(none).toBeGreaterThan(2 * weak);
  });

  it('tells which way the camera turned', () => {
    expect(attenuationMismatch(exact, map, { angles: angles.map((angle) => -angle) })).toBeGreaterThan(1e-2);
  });
});
