import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, seededRandom } from '../../../core-wasm/test/support.js';
import { gaussianNoise } from '../../test/fits.js';
import { aaa, complex, type AaaFit, type NDArray } from '../index.js';

checkForLeaks();

const spaced = (from: number, to: number, count: number) =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
const pairs = ({ data }: NDArray) => Array.from({ length: data.length / 2 }, (_, i) => [data[2 * i], data[2 * i + 1]]);
const gaps = (list: NDArray, re: number, im = 0) => pairs(list).map(([x, y]) => Math.hypot(x - re, y - im));
const gap = (list: NDArray, re: number, im = 0) => Math.min(...gaps(list, re, im));
const worstError = (fit: AaaFit, x: number[], y: number[]) =>
  Math.max(...pairs(fit.evaluate(x)).map(([re, im], i) => (Number.isFinite(y[i]) ? Math.hypot(re - y[i], im) : 0)));

describe('aaa', () => {
  it.each([1, 1.5])('finds the pole, residue and zero of tan from samples within ±%d', (reach) => {
    const x = spaced(-reach, reach, 400);
    const fit = aaa(x, x.map(Math.tan));
    const distances = gaps(fit.poles, Math.PI / 2);
    expect(Math.min(...distances)).toBeLessThan(1e-9);
    expect(pairs(fit.residues)[distances.indexOf(Math.min(...distances))][0]).toBeCloseTo(-1, 7);
    expect(gap(fit.zeros, 0)).toBeLessThan(1e-13);
    expect(fit.evaluate(fit.supportPoints)).toEqual(fit.supportValues);
  });

  it('recovers the poles of a rational function from scattered complex points', () => {
    const property = fc.property(fc.integer({ min: 1, max: 12 }), fc.nat(), (degree, seed) => {
      const [points, poles] = [randomArray([150], 'complex128', seed), randomArray([degree], 'complex128', seed + 1)];
      const part = (k: number) =>
        pairs(points).map((z) =>
          pairs(poles).reduce(
            (sum, p) => sum + ((k ? -1 : 1) * (z[k] - p[k])) / ((z[0] - p[0]) ** 2 + (z[1] - p[1]) ** 2),
            0,
          ),
        );
      const fit = aaa(points, complex(part(0), part(1)));
      expect(fit.poles.shape).toEqual([degree]);
      for (const [re, im] of pairs(poles)) expect(gap(fit.poles, re, im)).toBeLessThan(1e-9);
      expect(Math.max(...gaps(fit.residues, 1))).toBeLessThan(1e-7);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('meets each tolerance on |x| at points that crowd over twelve decades, and reports its true error', () => {
    const x = spaced(-12, 0, 600).flatMap((power) => [-(10 ** power), 10 ** power]);
    for (const tolerance of [1e-3, 1e-6, 1e-9, 1e-12]) {
      const fit = aaa(x, x.map(Math.abs), { tolerance, maxTerms: 200 });
      expect(fit.converged).toBe(true);
      expect(fit.error).toBeLessThanOrEqual(tolerance);
      expect(fit.error / worstError(fit, x, x.map(Math.abs))).toBeCloseTo(1, 12);
    }
  });

  it('leaves no spurious pole that fits rounding or noise', () => {
    const x = spaced(-1, 1, 1000);
    const y = x.map((t) => Math.log(2 + t ** 4) / (1 + 16 * t ** 4));
    const near = ({ poles }: AaaFit) =>
      pairs(poles).filter(([re, im]) => Math.abs(re) < 1 && Math.abs(im) < 0.2).length;
    expect(near(aaa(x, y, { tolerance: 1e-17, cleanUp: false }))).toBeGreaterThan(3);
    for (const level of [0, 1e-8, 1e-4]) {
      const values = gaussianNoise(1000, level, 1).map((noise, i) => y[i] + noise);
      const [raw, clean] = [false, true].map((cleanUp) => aaa(x, values, { tolerance: 1e-17, cleanUp }));
      expect(near(clean)).toBe(0);
      expect(clean.error).toBeLessThanOrEqual(Math.min(2 * raw.error, 50 * level + 1e-14));
    }
  });

  it('gives a constant for one point or equal values, a line for two, and interpolates a few', () => {
    expect(worstError(aaa([3], [5]), [0, 3], [5, 5])).toBeLessThan(2e-15);
    for (const value of [0, 7]) {
      expect(aaa([1, 2, 3], [value, value, value])).toMatchObject({
        converged: true,
        poles: { shape: [0] },
        zeros: { shape: [0] },
      });
    }
    const line = aaa([0, 1], [1, 3]);
    expect(worstError(line, [0.5, 2], [2, 5])).toBeLessThan(1e-14);
    expect([line.poles.shape[0], gap(line.zeros, -0.5)]).toEqual([0, expect.closeTo(0, 14)]);
    for (let count = 3; count < 12; count++) {
      expect(aaa(spaced(0, 1, count), Array.from({ length: count }, seededRandom(count))).error).toBeLessThan(1e-12);
    }
  });

  it.each([2 ** 300, 2 ** -300])('gives the same fit for data scaled by %d', (scale) => {
    const x = spaced(-1, 1, 100);
    const plain = aaa(x, x.map(Math.exp));
    const fit = aaa(
      x.map((t) => t * scale),
      x.map((t) => Math.exp(t) * scale),
    );
    expect(fit.poles.data).toEqual(plain.poles.data.map((part) => part * scale));
    expect(fit.residues.data).toEqual(plain.residues.data.map((part) => part * scale * scale));
    expect(fit.error).toBe(plain.error * scale);
  });

  it('reports infinite values and repeated points, and counts a disagreement in its error', () => {
    const x = [...spaced(-1, 1, 21), 1, -1];
    const y = x.map((t) => 1 / t);
    expect(aaa(x, y)).toMatchObject({ skipped: [10], repeated: [21, 22], converged: true, poles: { shape: [1] } });
    y[22] += 0.5;
    const fit = aaa(x, y);
    expect([fit.converged, fit.error, worstError(fit, x, y)]).toEqual([false, expect.closeTo(0.25, 9), fit.error]);
  });

  it('stays finite on pure noise, a lone spike, a step and a double pole, and says when terms ran out', () => {
    const x = spaced(-1, 1, 300);
    for (const y of [
      [...gaussianNoise(300, 1, 1)],
      x.map((_, i) => Number(i === 7)),
      x.map(Math.sign),
      x.map((t) => (t - 2) ** -2),
    ]) {
      const fit = aaa(x, y);
      expect([fit.poles, fit.residues, fit.zeros].every(({ data }) => data.every(Number.isFinite))).toBe(true);
      expect(fit.error).toBeCloseTo(worstError(fit, x, y), 12);
    }
    const short = aaa(x, x.map(Math.abs), { maxTerms: 5 });
    expect([short.converged, short.weights.shape[0] <= 5]).toEqual([false, true]);
    expect(
      aaa(
        x,
        x.map((t) => (3 * t + 1) / (t - 2)),
      ).evaluate([1e200]).data[0],
    ).toBeCloseTo(3, 12);
  });

  it('refuses bad arguments', () => {
    expectFailure(() => aaa([1, 2], [1]), 'invalid-argument', /2 points but 1 values/);
    expectFailure(() => aaa([1, NaN], [1, 2]), 'invalid-argument', /points\[1\] is NaN/);
    expectFailure(() => aaa([1], [Infinity]), 'invalid-argument', /no finite number/);
    expectFailure(() => aaa([1], [1], { maxTerms: 0 }), 'invalid-argument', /maxTerms/);
  });
});
