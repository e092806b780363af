import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure } from '../../core-wasm/test/support.js';
import { directValues, fill, linspace, normals, peakError, randomMixture, rows } from '../test/mixtures.js';
import { GaussianMixture } from './index.js';

checkForLeaks();

const anyForm = fc.constantFrom('isotropic', 'diagonal', 'full', 'shared');
const pairs = fc
  .tuple(fc.integer({ min: 1, max: 6 }), anyForm, anyForm, fc.nat(9), fc.nat(9), fc.nat(1e6))
  .map(([d, formF, formG, m, n, seed]) => ({
    f: randomMixture(m, d, formF, seed),
    g: randomMixture(n, d, formG, seed + 1),
    points: rows(normals(d * (1 + (seed % 70)), seed), d),
  }));
const forPairs = (check: (pair: { f: GaussianMixture; g: GaussianMixture; points: ReturnType<typeof rows> }) => void) =>
  fc.assert(
    fc.property(pairs, (pair) => void check(pair)),
    { seed: 1, numRuns: 150 },
  );

/** The trapezoidal rule, which is exact to rounding for these Gaussians. */
const axis = linspace(-14, 14, 113);
const plane = rows(
  fill(2 * 113 ** 2, (i) => axis[i % 2 ? Math.floor(i / 2) % 113 : Math.floor(i / 226)]),
  2,
);
const total = (values: Float64Array) => values.reduce((a, b) => a + b, 0);

describe('GaussianMixture', () => {
  it('has the values of its definition in every form and dimension', () => {
    forPairs(({ f, points }) =>
      expect(peakError(f.evaluate(points), directValues(f, points.data))).toBeLessThan(1e-13),
    );
  });

  it('adds, subtracts and multiplies value by value', () => {
    forPairs(({ f, g, points }) => {
      const [a, b] = [f.evaluate(points), g.evaluate(points)];
      expect(
        peakError(
          f.add(g).evaluate(points),
          a.map((v, i) => v + b[i]),
        ),
      ).toBeLessThan(1e-12);
      expect(
        peakError(
          f.subtract(g.multiply(3)).evaluate(points),
          a.map((v, i) => v - 3 * b[i]),
        ),
      ).toBeLessThan(1e-12);
      expect(
        peakError(
          f.multiply(g).evaluate(points),
          a.map((v, i) => v * b[i]),
        ),
      ).toBeLessThan(1e-12);
    });
  });

  it('has an inner product that is the integral of the product, and integrals that multiply under convolution', () => {
    forPairs(({ f, g }) => {
      expect(f.innerProduct(g)).toBeCloseTo(f.multiply(g).integral(), 10);
      expect(f.innerProduct(f)).toBeCloseTo(f.multiply(f).integral(), 10);
      expect(f.convolve(g).integral()).toBeCloseTo(f.integral() * g.integral(), 6);
    });
  });

  it.each(['isotropic', 'diagonal', 'full', 'shared'])(
    'integrates and convolves %s terms as quadrature does',
    (form) => {
      const [f, g] = [randomMixture(5, 2, form, 1), randomMixture(4, 2, 'diagonal', 2)];
      const values = f.evaluate(plane);
      expect(f.integral()).toBeCloseTo(total(values) / 16, 11);
      const mirrored = g.evaluate(
        rows(
          plane.data.map((y, i) => [0.3, -0.8][i % 2] - y),
          2,
        ),
      );
      expect(f.convolve(g).evaluate([[0.3, -0.8]])[0]).toBeCloseTo(
        total(values.map((v, i) => v * mirrored[i])) / 16,
        11,
      );
      const sums = axis.map((_, i) => total(values.subarray(113 * i, 113 * (i + 1))) / 4);
      expect(peakError(f.marginal(0).evaluate(axis), sums)).toBeLessThan(1e-12);
    },
  );

  it('gives a marginal its axes in the order asked', () => {
    const f = randomMixture(5, 3, 'full');
    const line = f.evaluate(Array.from(axis, (y) => [0.2, y, -0.5]));
    expect(f.marginal([2, 0]).evaluate([[-0.5, 0.2]])[0]).toBeCloseTo(total(line) / 4, 12);
    expectFailure(() => f.marginal([0, 0]), 'invalid-argument', /each only once/);
    expectFailure(() => f.marginal(3), 'invalid-argument', /0 to 2/);
  });

  it('keeps its relative accuracy far out in the tails, where distant terms are skipped', () => {
    const f = new GaussianMixture({ weights: fill(500, () => 1), means: linspace(-100, 100, 500), covariances: 1 });
    const points = linspace(-135, 135, 3001);
    const expected = directValues(f, points);
    expect(
      peakError(
        f.evaluate(points).map((v, i) => v / expected[i]),
        fill(3001, () => 1),
      ),
    ).toBeLessThan(1e-12);
    expect([...f.evaluate([1e308, -1e200, 1e4])]).toEqual([0, 0, 0]);
  });

  it('comes back from JSON unchanged', () => {
    forPairs(({ f, points }) => {
      const copy = GaussianMixture.fromJSON(JSON.parse(JSON.stringify(f)));
      expect([copy.evaluate(points), copy.covariances]).toEqual([f.evaluate(points), f.covariances]);
    });
    const json = randomMixture(3, 2, 'full').toJSON();
    expectFailure(() => GaussianMixture.fromJSON({ ...json, version: 2 }), 'bad-file', /version 2.*update/);
    expectFailure(() => GaussianMixture.fromJSON({ ...json, means: [1, 2, 3] }), 'bad-file', /damaged: means/);
  });

  it('shares no array with its caller', () => {
    const weights = Float64Array.of(2);
    const f = new GaussianMixture({ weights, means: [0], covariances: [1] });
    weights[0] = f.weights[0] = f.means.data[0] = f.covariances.data[0] = 7;
    expect(f.evaluate([1])[0]).toBeCloseTo(2 * Math.exp(-0.5), 15);
  });

  it('names the cause when a covariance is not one', () => {
    const make = (covariances: number[][][] | number[]) => () =>
      new GaussianMixture({
        weights: [1, 1],
        means: [
          [0, 0],
          [1, 1],
        ],
        covariances,
      });
    const unit = [
      [1, 0],
      [0, 1],
    ];
    expectFailure(
      make([
        unit,
        [
          [1, 2],
          [2, 1],
        ],
      ]),
      'invalid-argument',
      /covariances\[1\] is not positive definite/,
    );
    expectFailure(
      make([
        unit,
        [
          [1, 1],
          [1, 1],
        ],
      ]),
      'invalid-argument',
      /covariances\[1\] is not positive definite/,
    );
    expectFailure(
      make([
        [
          [1, 0.5],
          [0, 1],
        ],
        unit,
      ]),
      'invalid-argument',
      /covariances\[0\] is not symmetric/,
    );
    expectFailure(make([1, 0]), 'invalid-argument', /covariances\[1\] is not positive definite/);
    expectFailure(make([1, NaN]), 'invalid-argument', /covariances\[1\] is NaN/);
    expectFailure(make([1, 1, 1]), 'invalid-argument', /shape \[3\]; use \[2\]/);
  });

  it('refuses points and partners of another dimension, and results that overflow', () => {
    const f = randomMixture(2, 2, 'full');
    expectFailure(() => f.evaluate([1, 2]), 'invalid-argument', /\[count, 2\]/);
    expectFailure(() => f.evaluate([[1, 2], [3]]), 'invalid-argument', /points\[1\] must be a list of 2/);
    expectFailure(() => f.evaluate([[1, NaN]]), 'invalid-argument', /points\[0, 1\] is NaN/);
    expectFailure(() => f.add(randomMixture(2, 3, 'full')), 'invalid-argument', /3 dimensions/);
    expectFailure(() => f.multiply(1e300).multiply(1e300), 'invalid-argument', /overflows/);
  });
});
