import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, relativeError } from '../../../core-wasm/test/support.js';
import { discreteDelta, splineProjection } from '../index.js';

checkForLeaks();

const finest = { tolerance: 1e-14 };

/** The central B-spline's derivative of any order, or for order −1 its integral, as a sum of truncated powers. */
function spline(degree: number, x: number, order = 0) {
  let [sum, factor] = [0, 1];
  for (let i = 2; i <= degree - order; i++) factor /= i;
  for (let j = 0; j <= degree + 1; factor *= -(degree + 1 - j) / ++j) {
    const t = x + (degree + 1) / 2 - j;
    if (t >= 0) sum += factor * t ** (degree - order);
  }
  return sum;
}

describe('discreteDelta', () => {
  it.each([0, 1, 2, 3, 6])('is the B-spline of degree %i, and its derivatives', (degree) => {
    for (let derivative = 0; derivative <= degree; derivative++) {
      const { first, weights } = discreteDelta(-0.837, { spacing: 0.25, degree, derivative });
      const expected = weights.map(
        (_, j) => 4 * (-4) ** derivative * spline(degree, -0.837 * 4 - first - j, derivative),
      );
      expect(relativeError(weights, expected)).toBeLessThan(1e-12);
    }
  });

  it("solves Beylkin's interface problem exactly at the grid points", () => {
    const [cells, at] = [20, 0.333];
    const exact = (k: number) => Math.min((k / cells) * (1 - at), at * (1 - k / cells));
    const { first, weights } = discreteDelta(at, { spacing: 1 / cells, degree: 1 });
    for (let k = 1; k < cells; k++) {
      expect((exact(k - 1) - 2 * exact(k) + exact(k + 1)) * cells ** 2).toBeCloseTo(-(weights[k - first] ?? 0), 11);
    }
  });

  it('refuses a spacing for which the weights overflow', () => {
    expectFailure(() => discreteDelta(0, { spacing: 1e-200, derivative: 2 }), 'invalid-argument', /spacing is 1e-200/);
  });

  it('refuses a derivative that the splines lack', () => {
    expectFailure(() => discreteDelta(0, { degree: 1, derivative: 2 }), 'invalid-argument', /degree is 1/);
  });
});

describe('splineProjection', () => {
  it.each([0, 1, 2, 3, 4])('averages a step against B-splines of degree %i', (degree) => {
    const { averages } = splineProjection([{ from: 0.31, to: 0.62, f: () => 1 }], 16, { degree, ...finest });
    const integral = (x: number) => spline(degree, Math.min(x, 3), -1);
    expect(
      relativeError(
        averages,
        averages.map((_, k) => integral(0.62 * 16 - k) - integral(0.31 * 16 - k)),
      ),
    ).toBeLessThan(1e-12);
  });

  it('keeps the integral of a singular function whose end lies a hair from a knot', () => {
    const piece = { from: 0.25 - 1e-13, to: 1, f: () => 1, leftPower: -0.5, rightPower: -0.5 };
    expect(splineProjection([piece], 8, finest).averages.reduce((a, b) => a + b) / 8).toBeCloseTo(Math.PI, 12);
  });

  it('leaves a spline as it is, across the end of the period', () => {
    const f = (x: number) => spline(3, Math.min(8 * x, 2)) + spline(3, 8 * x - 8);
    const { coefficients, evaluate } = splineProjection([{ from: 0, to: 1, f }], 8, { tolerance: 1e-12 });
    expect(relativeError(coefficients, [1, 0, 0, 0, 0, 0, 0, 0])).toBeLessThan(1e-12);
    expect(relativeError(evaluate([0.07, -0.1, 3.2]), [0.07, 0.9, 0.2].map(f))).toBeLessThan(1e-12);
  });

  it.each([1, 3, 5])('acts on a smooth function as the delta does, to the order %i + 1 of lemma VII.3', (degree) => {
    const w = (x: number) => Math.exp(Math.sin(2 * Math.PI * x));
    const errorAt = (cells: number) => {
      const x = Array.from({ length: 2 ** 15 }, (_, i) => (i + 0.5) / 2 ** 15);
      const delta = splineProjection([{ at: 0.125 }], cells, { degree }).evaluate(x);
      return Math.abs(delta.reduce((sum, value, i) => sum + value * w(x[i]), 0) / x.length - w(0.125));
    };
    expect(Math.log2(errorAt(32) / errorAt(64))).toBeGreaterThan(degree + 0.7);
  });

  it('gives the discrete delta of a dipole', () => {
    const { first, weights } = discreteDelta(0.4, { spacing: 1 / 16, derivative: 1 });
    const { averages } = splineProjection([{ at: 0.4, derivative: 1 }], 16);
    expect(relativeError(averages.subarray(first, first + 4), weights)).toBeLessThan(1e-14);
  });

  it('refuses a complex function', () => {
    expectFailure(
      () => splineProjection([{ at: 0, weight: { re: 0, im: 1 } }], 4),
      'invalid-argument',
      /pieces\[0\] is complex/,
    );
  });
});
