import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, seededRandom } from '../../../core-wasm/test/support.js';
import { randomFunction } from '../../test/poles.js';
import { complexAt, listComplex, minus, modulus, over, times } from '../fitting/numbers.js';
import { complex, coneig, type Complex, type NDArray } from '../index.js';

checkForLeaks();

const reference = new URL('../../../../../shared/reference/coneig.json', import.meta.url);
const pairs = (list: number[]): NDArray => ({
  data: Float64Array.from(list),
  shape: [list.length / 2],
  dtype: 'complex128',
});
const conjugate = ({ re, im }: Complex) => ({ re, im: -im });
const polar = (size: number, angle: number) => ({ re: size * Math.cos(angle), im: size * Math.sin(angle) });
/** 1 − exp(−re − i im), without cancellation. */
const gap = (re: number, im: number) => ({
  re: -Math.expm1(-re) + 2 * Math.exp(-re) * Math.sin(im / 2) ** 2,
  im: Math.exp(-re) * Math.sin(im),
});
const worstRatio = (a: Float64Array, b: ArrayLike<number>) =>
  Math.max(...a.map((value, i) => Math.abs(value / b[i] - 1)));

/** The largest entry of C u − λ conj(u) over all the vectors, relative to the largest λ. */
function residual(residues: NDArray, exponents: NDArray) {
  const { values, vectors } = coneig(residues, exponents);
  const roots = listComplex(residues.data).map((z) => polar(Math.sqrt(modulus(z)), Math.atan2(z.im, z.re) / 2));
  const taus = listComplex(exponents.data);
  const rows = taus.map((s, i) =>
    taus.map((t, j) => over(times(roots[i], conjugate(roots[j])), gap(s.re + t.re, s.im - t.im))),
  );
  const errors = [...values].flatMap((value, k) => {
    const u = taus.map((_, j) => complexAt(vectors.data, k * taus.length + j));
    expect(Math.hypot(...u.map(modulus))).toBeCloseTo(1, 13);
    const start = (i: number) => ({ re: value * u[i].re, im: -value * u[i].im });
    return rows.map((row, i) => modulus(row.reduce((rest, entry, j) => minus(rest, times(entry, u[j])), start(i))));
  });
  return Math.max(...errors) / values[0];
}

describe('coneig', () => {
  it.skipIf(!existsSync(reference))('matches values from 120-digit arithmetic (skipped without ../shared)', () => {
    const { residues, exponents, values } = JSON.parse(readFileSync(reference, 'utf8'));
    const found = coneig(pairs(residues), pairs(exponents)).values;
    expect(found).toHaveLength(40);
    expect(worstRatio(found, values)).toBeLessThan(1e-13);
  });

  it('gives values whose product is the determinant, on random matrices of order 120', () => {
    for (let seed = 0; seed < 5; seed++) {
      const random = seededRandom(seed);
      const alphas = Array.from({ length: 120 }, () => polar((10 * random()) ** 2, 2 * Math.PI * random()));
      const taus = alphas.map(() => ({ re: -Math.log(random()), im: 2 * Math.PI * random() }));
      const { values } = coneig(
        ...([alphas, taus].map((list) => pairs(list.flatMap(({ re, im }) => [re, im]))) as [NDArray, NDArray]),
      );
      expect(values).toHaveLength(120);
      expect(values[119]).toBeLessThan(1e-50);
      // Cauchy's formula, as a product whose powers of two are kept apart.
      let [ratio, power] = [1, 0];
      taus.forEach((s, i) => {
        ratio *= modulus(alphas[i]) / gap(2 * s.re, 0).re / values[i];
        for (const t of taus.slice(0, i)) {
          ratio *=
            ((Math.exp(-s.re) * modulus(gap(t.re - s.re, t.im - s.im))) / modulus(gap(s.re + t.re, s.im - t.im))) ** 2;
        }
        power += Math.round(Math.log2(ratio));
        ratio /= 2 ** Math.round(Math.log2(ratio));
      });
      expect(Math.abs(ratio * 2 ** power - 1)).toBeLessThan(5e-12);
    }
  });

  it('gives unit vectors with C u = λ conj(u)', () => {
    const property = fc.property(fc.integer({ min: 1, max: 30 }), fc.nat(1000), (count, seed) => {
      const { residues, exponents } = randomFunction(count, 1e-6, seed);
      expect(residual(residues, exponents)).toBeLessThan(1e-13);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('mixes the vectors of equal values rightly', () => {
    const angles = [0, 1, 2, 3].map((k) => (Math.PI * k) / 2);
    const residues = complex(
      angles.map(Math.cos),
      angles.map((angle) => -Math.sin(angle)),
    );
    const exponents = complex([0.1, 0.1, 0.1, 0.1], angles);
    expect(coneig(residues, exponents).values[3]).toBeCloseTo(coneig(residues, exponents).values[0], 12);
    expect(residual(residues, exponents)).toBeLessThan(1e-14);
  });

  it('tells apart poles that are far closer to the circle than a double can show', () => {
    // For tiny exponents on one ray, C is a Hilbert-like matrix that does not depend on their scale.
    const at = (scale: number) => {
      const decays = [1, 2, 3, 5, 8, 8.000001].map((k) => k * scale);
      return coneig(
        decays,
        complex(
          decays,
          decays.map(() => 2.5),
        ),
      ).values;
    };
    expect(worstRatio(at(2 ** -250), at(2 ** -70))).toBeLessThan(1e-13);
    expect(coneig([3], [1e-30]).values[0] / 1.5e30).toBeCloseTo(1, 14);
  });

  it('gives the same leading values with a cutoff, at any scale', () => {
    const { residues, exponents } = randomFunction(150, 0.05, 1);
    const all = coneig(residues, exponents).values;
    for (const scale of [1, 2 ** 800, 2 ** -800]) {
      const { values, vectors } = coneig(pairs([...residues.data].map((x) => x * scale)), exponents, {
        cutoff: 1e-8 * scale,
      });
      expect(vectors.shape).toEqual([all.filter((value) => value > 1e-8).length, 150]);
      expect(
        worstRatio(
          values.map((value) => value / scale),
          all,
        ),
      ).toBeLessThan(1e-12);
    }
  });

  it('gives fewer values for repeated poles and zero residues', () => {
    expect(worstRatio(coneig([1, 2, 0, 4], [1, 1, 3, 2]).values, coneig([3, 4], [1, 2]).values)).toBeLessThan(1e-14);
    expect(coneig([0, 0], [1, 2]).vectors.shape).toEqual([0, 2]);
    expect(coneig([], []).values).toHaveLength(0);
    expect(coneig([1], [1], { cutoff: 5 }).values).toHaveLength(0);
  });

  it('refuses bad input, and stops at a signal', () => {
    expectFailure(() => coneig([1, 1], [1, 0]), 'invalid-argument', /exponents\[1\].*on the unit circle/);
    expectFailure(() => coneig([1], [-1]), 'invalid-argument', /outside/);
    expectFailure(() => coneig([NaN], [1]), 'invalid-argument', /residues\[0\] is NaN/);
    expectFailure(() => coneig([1, 2], [1]), 'invalid-argument', /2 residues and 1 exponents/);
    expectFailure(() => coneig([1], [1], { cutoff: -1 }), 'invalid-argument', /cutoff/);
    const stop = new AbortController();
    expectFailure(
      () => coneig([1, 1], [1, 2], { signal: stop.signal, onProgress: () => stop.abort() }),
      'aborted',
      /signal/,
    );
  });
});
