import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure } from '../../../core-wasm/test/support.js';
import { divergenceAt, pointsBetween } from '../../test/differences.js';
import { peakError, randomMixture } from '../../test/mixtures.js';
import { GaussianMixture, solvePoisson } from '../index.js';

checkForLeaks();

/** γ(ν, x) / xᵛ for a whole or half ν. */
function scaledGamma(nu: number, x: number) {
  let sum = 0;
  if (x < 60) {
    for (let k = 0, term = 1 / nu; k < 200; term *= x / (nu + ++k)) sum += term;
    return sum * Math.exp(-x);
  }
  let gamma = nu % 1 ? Math.sqrt(Math.PI) : 1;
  for (let k = nu - 1; k > 0; k--) gamma *= k;
  return gamma / x ** nu;
}

/** The closed form for isotropic terms. In three dimensions it is erf(r / √2σ) / r. */
function potentials({ dimension: d, weights, means, covariances }: GaussianMixture, points: number[][]) {
  return points.map((point) =>
    weights.reduce((sum, weight, j) => {
      const square = point.reduce((total, x, k) => total + (x - means.data[j * d + k]) ** 2, 0);
      return sum + (weight * covariances.data[j] * scaledGamma(d / 2 - 1, square / (2 * covariances.data[j]))) / 2;
    }, 0),
  );
}

const unit = (d: number) => new GaussianMixture({ weights: [1], means: [Array(d).fill(0)], covariances: [1] });
const errorOf = (source: GaussianMixture, points: number[][], tolerance?: number) =>
  peakError(solvePoisson(source, { tolerance }).evaluate(points), potentials(source, points));

describe('solvePoisson', () => {
  it.each([3, 4, 5, 6, 7, 12])('meets every tolerance for one Gaussian in %i dimensions, near and far', (d) => {
    for (const tolerance of [0.1, 1e-3, 1e-6, 1e-9, 1e-13]) {
      expect(errorOf(unit(d), pointsBetween(1e-3, 1e14, d, 400), tolerance)).toBeLessThan(tolerance);
    }
  });

  it.each([3, 5, 7])('meets the default tolerance for 60 terms of both signs in %i dimensions', (d) => {
    expect(errorOf(randomMixture(60, d, 'isotropic', d), pointsBetween(0.1, 1e8, d, 400))).toBeLessThan(1e-6);
  });

  it('meets the tolerance at any scales of length and weight', () => {
    const term = fc.tuple(fc.integer({ min: -8, max: 8 }), fc.integer({ min: -9, max: 9 }), fc.boolean());
    const property = fc.property(
      fc.array(term, { minLength: 1, maxLength: 5 }),
      fc.integer({ min: 3, max: 7 }),
      (terms, d) => {
        const means = terms.map(([, place]) => Array(d).fill(place));
        const covariances = terms.map(([power], j) => (1 + j / 7) * 10 ** power);
        const weights = terms.map(([, , isNegative], j) => (isNegative ? -1e30 : 1e30) / covariances[j]);
        const points = means.flatMap((mean) => pointsBetween(1e-6, 1e7, d, 60).map((p) => p.map((x) => x + mean[0])));
        expect(errorOf(new GaussianMixture({ weights, means, covariances }), points)).toBeLessThan(1e-6);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('keeps the tolerance for a dipole whose two potentials nearly cancel', () => {
    const means = [
      [0, 0, 0],
      [1e-5, 0, 0],
    ];
    const dipole = new GaussianMixture({ weights: [1, -1], means, covariances: 1 });
    expect(errorOf(dipole, pointsBetween(0.1, 1e4, 3, 300))).toBeLessThan(1e-6);
  });

  it.each([
    [3, 'full'],
    [4, 'diagonal'],
    [5, 'shared'],
    [7, 'full'],
  ])('obeys the equation in %i dimensions with %s covariances', (d, form) => {
    const source = randomMixture(5, d, form, d, 1.5);
    const [exact, points] = [solvePoisson(source, { tolerance: 1e-12 }), pointsBetween(0.1, 6, d, 20)];
    const charges = points.map((x) => -divergenceAt(exact, () => 1, x, 0.005));
    expect(peakError(charges, source.evaluate(points))).toBeLessThan(1e-7);
    const everywhere = pointsBetween(0.1, 1e7, d, 300);
    expect(peakError(solvePoisson(source).evaluate(everywhere), exact.evaluate(everywhere))).toBeLessThan(1e-6);
  });

  it('gives the closed form at the centre of a needle and of a disc', () => {
    const centre = (covariances: number[]) =>
      solvePoisson(new GaussianMixture({ weights: [1], means: [[0, 0, 0]], covariances: [covariances] })).evaluate([
        [0, 0, 0],
      ])[0];
    const ratio = 1e8;
    expect(centre([1, 1, ratio]) / (Math.acosh(Math.sqrt(ratio)) / Math.sqrt(1 - 1 / ratio))).toBeCloseTo(1, 6);
    expect(centre([ratio, 1, ratio]) / ((ratio * Math.acos(ratio ** -0.5)) / Math.sqrt(ratio - 1))).toBeCloseTo(1, 6);
  });

  it('shares the wide terms among the sources', () => {
    const many = solvePoisson(randomMixture(100, 3, 'isotropic'));
    expect(many.size).toBeLessThan(40 * solvePoisson(unit(3)).size);
  });

  it('gives zero for a source that is zero', () => {
    const zero = unit(3).subtract(unit(3));
    expect([...solvePoisson(zero).evaluate([[0, 0, 1]])]).toEqual([0]);
  });

  it('reports progress, and stops on a signal', () => {
    const [source, fractions] = [randomMixture(20, 3, 'full'), [] as number[]];
    solvePoisson(source, { onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
    const controller = new AbortController();
    const onProgress = (fraction: number) => fraction > 0.1 && controller.abort();
    expectFailure(() => solvePoisson(source, { onProgress, signal: controller.signal }), 'aborted', /signal/);
  });

  it('names what it cannot take', () => {
    expectFailure(() => solvePoisson(unit(2)), 'invalid-argument', /2 dimensions.*at least 3/);
    expectFailure(() => solvePoisson(unit(3), { tolerance: 1e-15 }), 'invalid-argument', /below the floor of 1e-13/);
    expectFailure(() => solvePoisson({} as never), 'invalid-argument', /source must be a GaussianMixture/);
    expectFailure(() => solvePoisson(unit(3), { tol: 1 } as never), 'invalid-argument', /did you mean/);
  });
});
