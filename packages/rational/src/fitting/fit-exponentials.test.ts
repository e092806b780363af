import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, interleaved, relativeError } from '../../../core-wasm/test/support.js';
import { gaussianNoise, rms } from '../../test/fits.js';
import { fitExponentials, type NDArray } from '../index.js';

checkForLeaks();

function synthesize(weights: ArrayLike<number>, exponents: ArrayLike<number>, count: number): NDArray {
  const data = new Float64Array(2 * count);
  for (let j = 0; j < weights.length; j += 2) {
    for (let k = 0; k < count; k++) {
      const [size, angle] = [Math.exp(exponents[j] * k), exponents[j + 1] * k];
      data[2 * k] += size * (weights[j] * Math.cos(angle) - weights[j + 1] * Math.sin(angle));
      data[2 * k + 1] += size * (weights[j] * Math.sin(angle) + weights[j + 1] * Math.cos(angle));
    }
  }
  return { data, shape: [count], dtype: 'complex128' };
}

/** Fits, and holds the reported error against a direct sum. */
function fit(samples: NDArray | number[], options = {}) {
  const result = fitExponentials(samples, options);
  const data = Array.isArray(samples) ? Float64Array.from(samples.flatMap((x) => [x, 0])) : interleaved(samples);
  const model = synthesize(result.weights.data, result.exponents.data, data.length / 2).data;
  const error = Math.SQRT2 * rms(data.map((x, i) => x - model[i]));
  expect(Math.abs(result.error - error)).toBeLessThanOrEqual(
    1e-6 * error + 1e-12 * Math.max(rms(data), rms(result.weights.data)),
  );
  return { ...result, terms: result.weights.shape[0], relative: relativeError(model, data) };
}

const farthest = (a: ArrayLike<number>, b: number[]) => Math.max(...b.map((x, i) => Math.abs(x - a[i])));
const weights = [1, 0, 0.5, 0.5, -0.7, 0.2, 0.3, -1];
const closeTones = [-0.01, 0.5, -0.012, 0.51, -0.008, 0.52, -0.015, 0.53];
const apart = [-0.01, -2, -0.002, 0.3, -0.008, 0.5, -0.004, 3];

describe('fitExponentials', () => {
  it.each([100, 201, 512])('finds four close damped tones in %i samples', (count) => {
    const result = fit(synthesize(weights, closeTones, count));
    expect(result).toMatchObject({ terms: 4, converged: true });
    expect(farthest(result.exponents.data, closeTones)).toBeLessThan(1e-10);
    expect(farthest(result.weights.data, weights)).toBeLessThan(1e-8);
  });

  it('counts the terms under noise, and fits at least as well as the truth does', () => {
    const property = fc.property(fc.nat(), fc.constantFrom(1e-7, 1e-3, 0.1), (seed, level) => {
      const samples = synthesize(weights, apart, 300);
      const noise = gaussianNoise(600, level, seed);
      noise.forEach((x, i) => (samples.data[i] += x));
      const result = fit(samples);
      expect(result).toMatchObject({ terms: 4, converged: false });
      expect(result.error).toBeLessThan(Math.SQRT2 * rms(noise));
      expect(farthest(result.exponents.data, apart)).toBeLessThan(0.02 * level);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  it('gives real samples exact conjugate pairs, with growing and alternating terms', () => {
    const samples = Array.from({ length: 61 }, (_, k) => Math.cos(0.7 * k + 1) * 0.98 ** k + 1.05 ** k + (-1.04) ** k);
    const { exponents, weights, terms } = fit(samples);
    const damping = Math.log(0.98);
    expect(terms).toBe(4);
    expect(
      farthest(exponents.data, [damping, -0.7, Math.log(1.05), 0, damping, 0.7, Math.log(1.04), Math.PI]),
    ).toBeLessThan(1e-12);
    expect([weights.data[0], -weights.data[1]]).toEqual([weights.data[4], weights.data[5]]);
  });

  it('meets each tolerance on a function that is no finite sum, with few terms', () => {
    const samples = Array.from({ length: 1000 }, (_, k) => 1 / (k + 1));
    for (const digits of [2, 4, 6, 9, 12]) {
      const { relative, terms } = fit(samples, { tolerance: 10 ** -digits });
      expect(relative).toBeLessThan(10 ** -digits);
      expect(terms).toBeLessThanOrEqual(2 * digits + 1);
    }
  });

  it('finds forty tones of one size, which look like noise until the last', () => {
    const exponents = Array.from({ length: 80 }, (_, i) => (i % 2 ? -3 + 0.075 * i : 0));
    const result = fit(synthesize(Array(80).fill(1), exponents, 200));
    expect(result.terms).toBe(40);
    expect(farthest(result.exponents.data, exponents)).toBeLessThan(1e-12);
  });

  it('fits a record whose Hankel matrix would fill 40 GB', () => {
    const exponents = [-1e-5, 0.5, -2e-5, 0.5001, 0, 1, -1e-4, 2];
    const samples = synthesize(weights, exponents, 100_000);
    gaussianNoise(200_000, 0.1, 1).forEach((x, i) => (samples.data[i] += x));
    const result = fit(samples);
    expect(result.terms).toBe(4);
    expect(farthest(result.exponents.data, exponents)).toBeLessThan(1e-6);
  });

  it('gives exactly the terms asked for, down to two samples a term', () => {
    expect(fit(synthesize(weights, apart, 8), { terms: 4 }).relative).toBeLessThan(1e-13);
    expect(fit(synthesize(weights, apart, 100), { terms: 2 }).terms).toBe(2);
    expect(fit(synthesize(weights, apart, 100), { terms: 9 })).toMatchObject({ terms: 9, converged: true });
    expect(fit(synthesize(weights, apart, 9))).toMatchObject({ terms: 4, converged: true });
    expect(fit([2, 1]).exponents.data[0]).toBeCloseTo(Math.log(0.5), 14);
  });

  it.each([2 ** 600, 2 ** -600])('gives the same exponents for samples scaled by %d', (scale) => {
    const samples = synthesize(weights, apart, 50);
    const { exponents } = fitExponentials({ ...samples, data: samples.data.map((x) => x * scale) });
    expect(exponents).toEqual(fitExponentials(samples).exponents);
  });

  it('finds no term in zeros or in pure noise', () => {
    expect(fit(Array(40).fill(0))).toMatchObject({ terms: 0, error: 0, converged: true });
    expect(fit(Array(40).fill(0), { terms: 3 })).toMatchObject({ terms: 3, error: 0 });
    for (const count of [10, 24, 60, 200]) {
      const fooled = Array.from({ length: 100 }, (_, seed) => fitExponentials(gaussianNoise(count, 1, seed)));
      expect(fooled.filter(({ weights }) => weights.shape[0] > 0).length).toBeLessThanOrEqual(2);
    }
    expect(fit([...gaussianNoise(200, 1, 1)], { terms: 10 }).relative).toBeLessThan(1);
  });

  it('fits a constant, a lone spike at either end, and a repeated exponent', () => {
    expect(fit(Array(30).fill(3))).toMatchObject({ terms: 1, converged: true });
    expect(fit([1, ...Array(30).fill(0)])).toMatchObject({ terms: 1, converged: true });
    expect(fit([...Array(9).fill(0), 1]).relative).toBeLessThan(1e-7);
    const repeated = fit(Array.from({ length: 80 }, (_, k) => k * 0.9 ** k));
    expect(repeated.terms).toBe(2);
    expect(repeated.relative).toBeLessThan(1e-7);
  });

  it('refuses bad arguments, and stops on a signal', () => {
    expectFailure(() => fitExponentials([1, NaN, 2]), 'invalid-argument', /samples\[1\] is NaN/);
    expectFailure(() => fitExponentials([]), 'invalid-argument', /give more samples/);
    expectFailure(() => fitExponentials([1, 2, 3], { terms: 2 }), 'invalid-argument', /at most 1 terms/);
    const control = new AbortController();
    const options = { signal: control.signal, onProgress: () => control.abort() };
    expectFailure(() => fitExponentials(synthesize(weights, apart, 50), options), 'aborted', /signal/);
  });
});
