import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, relativeError, seededRandom } from '../../../core-wasm/test/support.js';
import { gaussianNoise, rms } from '../../test/fits.js';
import { fitDecays } from '../index.js';

checkForLeaks();

const sum = (times: Float64Array, rates: ArrayLike<number>, amplitudes: ArrayLike<number>) =>
  times.map((t) => Array.from(rates).reduce((total, rate, j) => total + amplitudes[j] * Math.exp(-rate * t), 0));
const worstRatio = (a: ArrayLike<number>, b: number[]) =>
  a.length === b.length ? Math.max(...b.map((x, i) => Math.abs(a[i] / x - 1))) : Infinity;
const randomTimes = (count: number, seed: number) => Float64Array.from({ length: count }, seededRandom(seed));

describe('fitDecays', () => {
  const nist = new URL('../../../../../shared/data/Lanczos3.dat', import.meta.url);
  it.skipIf(!existsSync(nist))("gives NIST's certified values for Lanczos3 (needs ../shared/data)", () => {
    const rows = readFileSync(nist, 'utf8')
      .trim()
      .split('\n')
      .slice(60)
      .map((line) => line.trim().split(/\s+/));
    const fit = fitDecays(
      rows.map((row) => Number(row[1])),
      rows.map((row) => Number(row[0])),
    );
    expect(worstRatio(fit.rates, [0.95498101505, 2.9515951832, 4.9863565084])).toBeLessThan(1e-9);
    expect(worstRatio(fit.amplitudes, [0.086816414977, 0.84400777463, 1.5825685901])).toBeLessThan(1e-9);
    expect(worstRatio([24 * fit.error ** 2], [1.6117193594e-8])).toBeLessThan(1e-9);
    expect(worstRatio([fit.amplitudeErrors[0], fit.rateErrors[0]], [1.7197908859e-2, 9.7041624475e-2])).toBeLessThan(
      1e-7,
    );
  });

  it('recovers exact decays of either sign from unsorted, uneven times', () => {
    const property = fc.property(fc.integer({ min: 1, max: 5 }), fc.nat(), (terms, seed) => {
      const random = seededRandom(seed);
      const rates = Array.from({ length: terms }, (_, j) => 5 ** (j + 0.5 * random()));
      const amplitudes = rates.map(() => (random() < 0.3 ? -1 : 1) * (0.5 + random()));
      const times = randomTimes(120, seed).map((u) => 10 ** (0.5 - 4.5 * u));
      const fit = fitDecays(times, sum(times, rates, amplitudes));
      expect(worstRatio(fit.rates, rates)).toBeLessThan(1e-9);
      expect(worstRatio(fit.amplitudes, amplitudes)).toBeLessThan(1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it.each([200, 50_000])('finds two decays on a baseline in %i noisy values, within its error bars', (count) => {
    const times = randomTimes(count, 1).map((u) => 5 * u);
    const errors = times.map((t) => 0.002 * (1 + t));
    const noise = gaussianNoise(count, 1, 2);
    const values = sum(times, [0, 1, 6], [0.3, 1, 2]).map((y, i) => y + errors[i] * noise[i]);
    const fit = fitDecays(times, values, { baseline: true, errors });
    expect(fit.rates).toHaveLength(2);
    [1, 6].forEach((rate, j) => expect(Math.abs(fit.rates[j] - rate)).toBeLessThan(3 * fit.rateErrors[j]));
    expect(fit.rateErrors[1]).toBeLessThan(1 / Math.sqrt(count));
    const residuals = sum(times, fit.rates, fit.amplitudes).map((y, i) => values[i] - y - fit.baseline);
    expect(relativeError(fit.residuals, residuals)).toBeLessThan(1e-10);
    expect(fit.error).toBeCloseTo(rms(residuals), 12);
  });

  it('fits growth, and counts from the first time when the times are far from 0', () => {
    const times = randomTimes(30, 3).map((u, i) => (i ? 2 * u : 0));
    const values = sum(times, [-2, 3], [1, 5]);
    const fit = fitDecays(
      times.map((t) => t + 60000),
      values,
    );
    expect(fit.origin).toBe(60000);
    expect(worstRatio([...fit.rates, ...fit.amplitudes], [-2, 3, 1, 5])).toBeLessThan(1e-8);
  });

  it('finds no term in zeros or in pure noise, and stays finite when made to', () => {
    const times = randomTimes(50, 1);
    for (const values of [new Float64Array(50), gaussianNoise(50, 1, 4)]) {
      expect(fitDecays(times, values).rates).toHaveLength(0);
      const forced = fitDecays(times, values, { terms: 3 });
      expect([...forced.rates, ...forced.amplitudes].filter(Number.isFinite)).toHaveLength(6);
      expect([...forced.rateErrors, ...forced.amplitudeErrors].some(Number.isNaN)).toBe(false);
      expect(forced.error).toBeLessThanOrEqual(rms(values));
    }
  });

  it('refuses bad arguments', () => {
    expectFailure(() => fitDecays([0, 1], [1]), 'invalid-argument', /2 times but 1 values/);
    expectFailure(() => fitDecays([1, 1, 1], [1, 2, 3]), 'invalid-argument', /2 different times/);
    expectFailure(() => fitDecays([], []), 'invalid-argument', /2 different times/);
    expectFailure(() => fitDecays([0, 1], [1, Infinity]), 'invalid-argument', /values\[1\]/);
    expectFailure(() => fitDecays([0, 1], [1, 2], { errors: [1, 0] }), 'invalid-argument', /errors\[1\] is 0/);
    expectFailure(() => fitDecays([0, 1, 2], [3, 2, 1], { terms: 2 }), 'invalid-argument', /at most 1/);
  });
});
