import { gaussRule } from '@offgrid/core-wasm/internal';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure } from '../../../core-wasm/test/support.js';
import { divergenceAt, pointsBetween } from '../../test/differences.js';
import { peakError, randomMixture } from '../../test/mixtures.js';
import { GaussianMixture, solveElliptic, solvePoisson } from '../index.js';

checkForLeaks();

const gaussian = (weight: number, mean: number[], variance: number) =>
  new GaussianMixture({ weights: [weight], means: [mean], covariances: [variance] });

describe('solveElliptic', () => {
  it.each([
    [1, 1e-6],
    [-0.9, 1e-6],
    [20, 1e-5],
  ])("matches Gauss's law inside a round bump of height %f, to %f", (height, tolerance) => {
    // In four dimensions the flux r³ a u′ is elementary. With t = r / x, ∫ᵣ^∞ is an integral over [0, 1].
    const slope = (r: number) => (2 - (2 + r * r) * Math.exp((-r * r) / 2)) / r ** 3 / (1 + height * Math.exp(-r * r));
    const { nodes, weights } = gaussRule(400);
    const exact = (r: number) => nodes.reduce((sum, t, q) => sum + (weights[q] * slope(r + 1 / t - 1)) / t ** 2, 0);
    const points = pointsBetween(0.02, 1e3, 4, 60);
    const u = solveElliptic(gaussian(1, [0, 0, 0, 0], 1), {
      variation: gaussian(height, [0, 0, 0, 0], 0.5),
      tolerance,
    });
    expect(
      peakError(
        u.evaluate(points),
        points.map((x) => exact(Math.hypot(...x))),
      ),
    ).toBeLessThan(tolerance);
  });

  it('resolves the steep layers of a tall bump on a line', () => {
    const [source, variation] = [gaussian(1, [0], 1), gaussian(100, [1], 0.5)];
    /** Second-order differences on [−20, 20], solved by elimination, at every tenth of a unit. */
    const differences = (perTenth: number) => {
      const step = 0.1 / perTenth;
      const places = Float64Array.from({ length: 400 * perTenth + 1 }, (_, i) => i * step - 20);
      const links = variation.evaluate(places.map((x) => x + step / 2)).map((bump) => (1 + bump) / step ** 2);
      const diagonal = links.map((link, i) => 1 + link + links[Math.max(0, i - 1)]);
      const u = Float64Array.from(source.evaluate(places));
      for (let i = 1; i < u.length; i++) {
        diagonal[i] -= links[i - 1] ** 2 / diagonal[i - 1];
        u[i] += (links[i - 1] * u[i - 1]) / diagonal[i - 1];
      }
      for (let i = u.length - 1; i >= 0; i--) u[i] = (u[i] + links[i] * (u[i + 1] ?? 0)) / diagonal[i];
      return u.filter((_, i) => i % perTenth === 0);
    };
    const [coarse, fine] = [10, 20].map(differences);
    const exact = fine.map((value, i) => (4 * value - coarse[i]) / 3);
    const u = solveElliptic(source, { variation, mu: 1 });
    expect(peakError(u.evaluate(exact.map((_, i) => i / 10 - 20)), exact)).toBeLessThan(1e-6);
  });

  it('says so when rounding stalls it, though the solution has stopped changing', () => {
    const options = { variation: gaussian(100, [0, 0, 0, 0], 0.5), tolerance: 5e-6 };
    expectFailure(
      () => solveElliptic(gaussian(1, [0, 0, 0, 0], 1), options),
      'not-converged',
      /rounding allows no better/,
    );
  });

  it.each([
    [1, 1e-7, 1e-4],
    [2, 1e-5, 1e-3],
    [3, 1e-4, 3e-3],
  ])('obeys the equation in %i dimensions with unrelated full covariances', (d, tolerance, bound) => {
    const [source, variation] = [randomMixture(2, d, 'full', 1), randomMixture(2, d, 'full', 2).multiply(0.5)];
    const u = solveElliptic(source, { variation, mu: 2, tolerance });
    const points = pointsBetween(0.1, 6, d, 20);
    const a = (x: number[]) => 1 + variation.evaluate([x])[0];
    const sides = points.map((x) => 4 * u.evaluate([x])[0] - divergenceAt(u, a, x, 0.01));
    expect(peakError(sides, source.evaluate(points))).toBeLessThan(bound);
  });

  it('needs few terms for long, thin Gaussians in seven dimensions, and makes no spikes', () => {
    const [source, variation] = [
      new GaussianMixture({ weights: [1], means: [Array(7).fill(0)], covariances: [[9, 0.1, 20, 14, 3, 17, 6]] }),
      new GaussianMixture({ weights: [1], means: [[1, 0, 0, 0, 0, 0, 0]], covariances: [[20, 12, 5, 0.1, 16, 8, 2]] }),
    ];
    const u = solveElliptic(source, { variation, mu: 1, tolerance: 3e-4, maxTerms: 500 });
    const points = pointsBetween(0.01, 6, 7, 20);
    const a = (x: number[]) => 1 + variation.evaluate([x])[0];
    const sides = points.map((x) => u.evaluate([x])[0] - divergenceAt(u, a, x, 0.01));
    expect(peakError(sides, source.evaluate(points))).toBeLessThan(1e-2);
  });

  it.each([1e-40, 1e40])('gives the closed form at the centre in 16 dimensions, for a variance of %f', (variance) => {
    const centre = Array(16).fill(0);
    const [value] = solveElliptic(gaussian(1, centre, variance), { tolerance: 1e-4 }).evaluate([centre]);
    expect((14 * value) / variance).toBeCloseTo(1, 4);
  });

  it('agrees with solvePoisson on sources of unlike widths, far from the origin', () => {
    const shift = (x: number[]) => x.map((value) => value + 1e4);
    const source = gaussian(1e100, shift([0, 0, 0, 0, 0]), 1).add(gaussian(1e106, shift([1, 0, 0, 0, 0]), 1e-6));
    const points = pointsBetween(1e-5, 1e3, 5, 200).map(([x, ...rest]) => shift([x + 1, ...rest]));
    const exact = solvePoisson(source, { tolerance: 1e-10 }).evaluate(points);
    expect(peakError(solveElliptic(source).evaluate(points), exact)).toBeLessThan(1e-6);
  });

  it('finds the dipole that a tiny bump makes in a slope', () => {
    const [source, width, height] = [gaussian(1, [0, 0, 0], 1), 0.01, 0.05];
    const [plain, bumped] = [
      solvePoisson(source, { tolerance: 1e-10 }),
      solveElliptic(source, { variation: gaussian(height, [1, 0, 0], width ** 2), tolerance: 1e-7 }),
    ];
    const slopeOf = (u: GaussianMixture) => u.evaluate([[1.0001, 0, 0]])[0] - u.evaluate([[0.9999, 0, 0]])[0];
    // At the middle of a weak round bump, the slope falls by a third of its height.
    expect(1 - slopeOf(bumped) / slopeOf(plain)).toBeCloseTo(height / 3, 2.7);
  });

  it('gives zero for a source that is zero', () => {
    expect([...solveElliptic(gaussian(0, [0], 1), { mu: 1 }).evaluate([0])]).toEqual([0]);
  });

  it('says how far it got with too few terms, and stops on a signal', () => {
    const [source, variation] = [gaussian(1, [0, 0, 0], 1), gaussian(1, [1, 0, 0], 0.3)];
    expectFailure(
      () => solveElliptic(source, { variation, maxTerms: 40 }),
      'not-converged',
      /error of about .* 40 terms.*maxTerms/,
    );
    const controller = new AbortController();
    const onProgress = (fraction: number) => fraction > 0 && controller.abort();
    expectFailure(
      () => solveElliptic(source, { variation, onProgress, signal: controller.signal }),
      'aborted',
      /signal/,
    );
  });

  it('names what it cannot take', () => {
    const source = gaussian(1, [0, 0, 0], 1);
    const refuses = (options: object, message: RegExp) =>
      expectFailure(() => solveElliptic(source, options), 'invalid-argument', message);
    refuses({ variation: gaussian(-1.5, [1, 2, 3], 1) }, /-0.5 at \(1, 2, 3\).*not elliptic/);
    refuses({ variation: gaussian(1, [0], 1) }, /1 dimensions.*must agree/);
    refuses({ variation: 2 }, /variation must be a GaussianMixture/);
    refuses({ mu: 1e200 }, /there u is f/);
    refuses({ mu: -1 }, /mu must be at least 0/);
    refuses({ tolerance: 1e-9 }, /below the floor of 1e-7/);
    expectFailure(() => solveElliptic(gaussian(1, [0, 0], 1)), 'invalid-argument', /give mu above 0/);
    expectFailure(() => solveElliptic(gaussian(1, Array(17).fill(0), 1)), 'too-large', /at most 16/);
  });
});
