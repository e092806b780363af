import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { NDArray } from '@offgrid/core-wasm';
import { gaussRule } from '@offgrid/core-wasm/internal';
import { expectFailure } from '../../../core-wasm/test/support.js';
import { rationalExp, type RationalExp } from './rational-exp.js';

function sumAt({ data: poles }: NDArray, { data: residues }: NDArray, x: number) {
  let [re, im] = [0, 0];
  for (let j = 0; j < poles.length; j += 2) {
    const [a, b] = [-poles[j], x - poles[j + 1]];
    re += (residues[j] * a + residues[j + 1] * b) / (a * a + b * b);
    im += (residues[j + 1] * a - residues[j] * b) / (a * a + b * b);
  }
  return [re, im];
}

function largest(from: number, to: number, count: number, f: (x: number) => number) {
  let most = 0;
  for (let i = 0; i <= count; i++) most = Math.max(most, f(from + ((to - from) * i) / count));
  return most;
}

function errorOf(poles: NDArray, residues: NDArray, range: number, exact: (x: number) => number[], count = 1500) {
  return largest(-range, range, count, (x) => {
    const [[re, im], [a, b]] = [sumAt(poles, residues, x), exact(x)];
    return Math.hypot(re - a, im - b);
  });
}

const wave = (x: number) => [Math.cos(x), Math.sin(x)];

function modulusOf({ poles, residues }: RationalExp, range: number, count = 3000) {
  const size = (x: number) => Math.hypot(...sumAt(poles, residues, x));
  return Math.max(
    largest(-range - 150, range + 150, count, size),
    largest(2, 12, 200, (power) => size(10 ** power)),
  );
}

describe('rationalExp', () => {
  it("meets the paper's case in at most 760 poles, with or without the φ-functions", () => {
    const range = 56 * Math.PI;
    for (const phi of [0, 2]) {
      const fit = rationalExp({ range, tolerance: 1e-10, phi });
      expect(fit.poles.shape[0]).toBeLessThanOrEqual(760);
      expect(errorOf(fit.poles, fit.residues, range, wave, 20000)).toBeLessThan(1e-10);
      expect(modulusOf(fit, range, 20000)).toBeLessThanOrEqual(1);
    }
  });

  it('keeps its tolerance and a modulus of at most 1 for any range', () => {
    const power = (min: number, max: number) =>
      fc.integer({ min: 100 * min, max: 100 * max }).map((n) => 10 ** (n / 100));
    fc.assert(
      fc.property(power(-3, 3), power(-13, -0.5), (range, tolerance) => {
        const fit = rationalExp({ range, tolerance });
        expect(errorOf(fit.poles, fit.residues, range, wave)).toBeLessThan(tolerance);
        expect(modulusOf(fit, range)).toBeLessThanOrEqual(1);
      }),
      { seed: 1, numRuns: 80 },
    );
  });

  it('loses no digits on a long range', () => {
    const { poles, residues } = rationalExp({ range: 3e4, tolerance: 1e-12 });
    expect(errorOf(poles, residues, 3e4, wave, 97)).toBeLessThan(1e-12);
  });

  it('says what it attained when the tolerance is below the floor', () => {
    const { poles, residues, tolerance } = rationalExp({ range: 50, tolerance: 1e-30 });
    expect(tolerance).toBeLessThan(1e-13);
    expect(errorOf(poles, residues, 50, wave)).toBeLessThan(tolerance);
  });

  it.each([1e-3, 1e-7, 1e-10, 1e-13])(
    'gives the φ-functions and the inner times on the same poles, to %s',
    (tolerance) => {
      const times = [0, 0.013, 1 / 3, 0.9, 1];
      const fit = rationalExp({ range: 40, tolerance, phi: 6, times });
      times.forEach((s, i) => expect(errorOf(fit.poles, fit.times[i], 40, (x) => wave(s * x))).toBeLessThan(tolerance));
      // φₖ(z) = ∫₀¹ exp((1 − t) z) tᵏ⁻¹ / (k − 1)! dt
      const { nodes, weights } = gaussRule(40);
      for (let k = 1, factorial = 1; k <= 6; factorial *= k++) {
        const integral = (x: number) =>
          [0, 1].map(
            (part) =>
              nodes.reduce((sum, t, q) => sum + weights[q] * wave((1 - t) * x)[part] * t ** (k - 1), 0) / factorial,
          );
        expect(errorOf(fit.poles, fit.phi[k], 40, integral, 200)).toBeLessThan(tolerance);
      }
      expect(fit.phi[0]).toEqual(fit.residues);
    },
  );

  it('refuses bad options', () => {
    expectFailure(() => rationalExp(undefined as never), 'invalid-argument', /range must be a finite number/);
    expectFailure(() => rationalExp({ range: -1 }), 'invalid-argument', /range must be greater than 0/);
    expectFailure(() => rationalExp({ range: 1, tolerance: 0 }), 'invalid-argument', /tolerance/);
    expectFailure(() => rationalExp({ range: 1, times: [0, 1.5] }), 'invalid-argument', /times\[1\] is 1.5/);
    expectFailure(() => rationalExp({ range: 1, phi: 99 }), 'invalid-argument', /at most 16/);
    expectFailure(() => rationalExp({ rang: 1 } as never), 'invalid-argument', /did you mean "range"/);
    expectFailure(() => rationalExp({ range: 1e12 }), 'too-large', /shorter steps/);
    expectFailure(() => rationalExp({ range: 1e5, times: new Float64Array(1e3) }), 'too-large', /fewer times/);
  });
});
