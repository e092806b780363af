import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, seededRandom } from '../../../core-wasm/test/support.js';
import { logAsGaussians, powerAsGaussians, yukawaAsGaussians, type GaussianRange, type GaussianSum } from '../index.js';

checkForLeaks();

/** The largest error at both ends and at random radii between. */
function worst(
  { weights, exponents }: GaussianSum,
  { from, to }: GaussianRange,
  errorOf: (sum: number, r: number) => number,
) {
  const shares = [0, 1, ...Array.from({ length: 3000 }, seededRandom(1))];
  const sumAt = (r: number) => weights.reduce((sum, weight, j) => sum + weight * Math.exp(-exponents[j] * r * r), 0);
  return Math.max(...shares.map((u) => from * (to / from) ** u).map((r) => Math.abs(errorOf(sumAt(r), r))));
}

const ranges = fc
  .tuple(fc.integer({ min: -8, max: 3 }), fc.constantFrom(0, 0.1, 1, 3, 9), fc.integer({ min: 1, max: 12 }))
  .map(([first, decades, digits]) => ({ from: 10 ** first, to: 10 ** (first + decades), tolerance: 10 ** -digits }));
const runs = { seed: 1, numRuns: 25 };

describe('sums of Gaussians', () => {
  it('give 1/r over eight decades to a relative 1e-11', () => {
    const range = { from: 1e-8, to: 1, tolerance: 1e-11 };
    const sum = powerAsGaussians({ power: 1, ...range });
    const error = worst(sum, range, (value, r) => value * r - 1);
    expect(error).toBeLessThan(1e-11);
    expect(sum.error / error).toBeCloseTo(1, 1);
    expect(sum.weights.length).toBeLessThanOrEqual(112);
  });

  it('give any power on any range, with positive weights', () => {
    const property = fc.property(ranges, fc.constantFrom(0.01, 0.5, 1, 2, 5, 12), (range, power) => {
      const sum = powerAsGaussians({ power, ...range });
      expect(worst(sum, range, (value, r) => value * r ** power - 1)).toBeLessThanOrEqual(range.tolerance);
      expect(Math.min(...sum.weights, ...sum.exponents)).toBeGreaterThan(0);
    });
    fc.assert(property, runs);
  });

  it('give exp(−μr)/r to the tolerance over r', () => {
    const property = fc.property(ranges, fc.constantFrom(0, 1e-9, 0.1, 3, 1000), (range, mu) => {
      const sum = yukawaAsGaussians({ mu, ...range });
      expect(worst(sum, range, (value, r) => value * r - Math.exp(-mu * r))).toBeLessThanOrEqual(range.tolerance);
    });
    fc.assert(property, runs);
  });

  it('give log r to an absolute tolerance', () => {
    const property = fc.property(ranges, (range) => {
      const sum = logAsGaussians(range);
      expect(worst(sum, range, (value, r) => sum.constant + value - Math.log(r))).toBeLessThanOrEqual(range.tolerance);
    });
    fc.assert(property, runs);
  });

  it('give the best that rounding allows below their floor, and say what it is', () => {
    const range = { from: 1e-3, to: 10, tolerance: 1e-20 };
    const sum = powerAsGaussians({ power: 1, ...range });
    expect(worst(sum, range, (value, r) => value * r - 1)).toBeLessThan(1.2 * sum.error);
    expect(sum.error).toBeLessThan(2e-14);
  });

  it('refuse bad ranges', () => {
    expectFailure(
      () => powerAsGaussians({ power: 1, from: 0, to: 1 }),
      'invalid-argument',
      /from must be greater than 0/,
    );
    expectFailure(() => powerAsGaussians({ power: 1, from: 2, to: 1 }), 'invalid-argument', /smaller/);
    expectFailure(() => powerAsGaussians({ power: 40, from: 1e-20, to: 1 }), 'invalid-argument', /overflow/);
    expectFailure(() => yukawaAsGaussians({ mu: -1, from: 1, to: 2 }), 'invalid-argument', /mu/);
    expectFailure(() => logAsGaussians({ from: 1e-50, to: 1 }), 'invalid-argument', /decades/);
  });
});
