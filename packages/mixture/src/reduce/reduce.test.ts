import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure } from '../../../core-wasm/test/support.js';
import { directValues, fill, linspace, normals, peakError, randomMixture, rows } from '../../test/mixtures.js';
import { GaussianMixture, useThreads } from '../index.js';

checkForLeaks();

const methods = ['cholesky', 'gram-schmidt', 'frequency'] as const;

function errorOf(reduced: GaussianMixture, f: GaussianMixture, points: Float64Array) {
  return peakError(reduced.evaluate(rows(points, f.dimension)), directValues(f, points));
}

describe.each(methods)('reduce by %s', (method) => {
  it('keeps its tolerance in every form and dimension', () => {
    const form = fc.constantFrom('isotropic', 'diagonal', 'full', 'shared');
    const cases = fc.tuple(
      fc.nat(150),
      fc.integer({ min: 1, max: 4 }),
      form,
      fc.integer({ min: 1, max: 8 }),
      fc.nat(1e6),
    );
    const property = fc.property(cases, ([size, d, form, digits, seed]) => {
      const f = randomMixture(size, d, form, seed, 0.2);
      const reduced = f.reduce({ method, tolerance: 10 ** -digits });
      const points = Float64Array.of(...f.means.data, ...normals(400 * d, seed).map((x) => 1.3 * x));
      expect(reduced.size).toBeLessThanOrEqual(size);
      expect(errorOf(reduced, f, points)).toBeLessThan(10 ** -digits);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('gives a small subset of the terms', () => {
    const f = randomMixture(2000, 2, 'shared');
    const reduced = f.reduce({ method });
    expect(reduced.size).toBeLessThan(80);
    expect(
      errorOf(
        reduced,
        f,
        normals(600).map((x) => 2 * x),
      ),
    ).toBeLessThan(1e-6);
    expect([...f.means.data]).toEqual(expect.arrayContaining([...reduced.means.data]));
  });

  it('keeps one narrow spike among many wide terms', () => {
    const spike = new GaussianMixture({ weights: [1e-3], means: [0.123], covariances: 1e-12 });
    const f = randomMixture(1000, 1, 'isotropic').add(spike);
    const reduced = f.reduce({ method });
    expect(reduced.size).toBeLessThan(50);
    expect(errorOf(reduced, f, Float64Array.of(0.123, 0.123001, ...linspace(-5, 5, 300)))).toBeLessThan(1e-6);
  });

  it('does as well in any units, and far from the origin', () => {
    const f = randomMixture(300, 1, 'isotropic');
    const usual = f.reduce({ method }).size;
    for (const [height, unit, origin] of [
      [1e-200, 1e-100, 0],
      [1e200, 1e100, 0],
      [1, 1, 1e8],
    ]) {
      const moved = new GaussianMixture({
        weights: f.weights.map((weight) => weight * height),
        means: f.means.data.map((mean) => origin + mean * unit),
        covariances: f.covariances.data.map((variance) => variance * unit ** 2),
      });
      const reduced = moved.reduce({ method });
      expect(reduced.size).toBeLessThan(1.3 * usual);
      expect(errorOf(reduced, moved, linspace(origin - 5 * unit, origin + 5 * unit, 200))).toBeLessThan(1e-6);
    }
  });

  it('keeps its tolerance with and without splitting', () => {
    const means = linspace(-40, 40, 3200);
    const f = new GaussianMixture({
      weights: normals(3200),
      means,
      covariances: normals(3200, 2).map((x) => 2 + Math.tanh(x)),
    });
    const [split, whole] = [true, false].map((split) => f.reduce({ method, split, tolerance: 1e-5 }));
    for (const reduced of [split, whole]) expect(errorOf(reduced, f, linspace(-45, 45, 700))).toBeLessThan(1e-5);
    expect(whole.size).toBeLessThan(250);
    expect(split.size).toBeLessThan(1.25 * whole.size);
  });
});

describe('reduce', () => {
  it('reaches twelve digits by frequency sampling, which it picks unasked', () => {
    for (const d of [1, 2]) {
      const f = randomMixture(800, d, d === 1 ? 'isotropic' : 'shared');
      const reduced = f.reduce({ tolerance: 1e-12 });
      expect(reduced.size).toBeLessThan(200);
      expect(
        errorOf(
          reduced,
          f,
          normals(1000).map((x) => 2 * x),
        ),
      ).toBeLessThan(1e-12);
    }
  });

  it('measures the error against the function, however much its terms cancel', () => {
    const f = randomMixture(400, 1, 'isotropic');
    const shifted = new GaussianMixture({
      weights: f.weights,
      means: f.means.data.map((x) => x + 1e-5),
      covariances: f.covariances,
    });
    const difference = f.subtract(shifted);
    const reduced = difference.reduce();
    expect(reduced.size).toBeLessThan(100);
    expect(errorOf(reduced, difference, linspace(-6, 6, 400))).toBeLessThan(1e-6);
    expect(f.subtract(f).reduce().size).toBe(0);
  });

  it('adds up repeated terms, and keeps independent ones as they are', () => {
    const repeated = new GaussianMixture({
      weights: fill(900, () => 1),
      means: fill(900, (i) => 50 * (i % 3)),
      covariances: 1,
    });
    expect(repeated.reduce().toJSON()).toMatchObject({ weights: [300, 300, 300], means: [0, 50, 100] });
  });

  it('finds the low rank of a curve in 40 dimensions', () => {
    const onCurve = (count: number) => fill(40 * count, (i) => Math.sin((3 * Math.floor(i / 40)) / count + (i % 40)));
    const f = new GaussianMixture({ weights: fill(1000, () => 1), means: rows(onCurve(1000), 40), covariances: 4 });
    const reduced = f.reduce();
    expect(reduced.size).toBeLessThan(40);
    const noise = normals(40 * 101);
    for (const distance of [0, 0.3]) {
      expect(
        errorOf(
          reduced,
          f,
          onCurve(101).map((x, i) => x + distance * noise[i]),
        ),
      ).toBeLessThan(1e-6);
    }
  });

  it('gives the same terms on two threads', async () => {
    const f = randomMixture(4000, 2, 'isotropic');
    const alone = f.reduce({ tolerance: 1e-4 }).toJSON();
    await useThreads(2);
    const shared = f.reduce({ tolerance: 1e-4 }).toJSON();
    await useThreads(1);
    expect(shared).toEqual(alone);
  });

  it('reports rising progress, and stops on a signal', () => {
    const f = randomMixture(4000, 1, 'isotropic');
    const fractions: number[] = [];
    f.reduce({ onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
    const stop = new AbortController();
    expectFailure(() => f.reduce({ signal: stop.signal, onProgress: () => stop.abort() }), 'aborted', /signal/);
  });

  it("names the method's floor when the tolerance is below it", () => {
    const f = randomMixture(10, 1, 'isotropic');
    for (const method of ['cholesky', 'gram-schmidt'] as const) {
      expectFailure(
        () => f.reduce({ method, tolerance: 1e-12 }),
        'invalid-argument',
        /floor of 1e-9.*halve the digits.*'frequency'/,
      );
    }
    expectFailure(() => f.reduce({ tolerance: 1e-15 }), 'invalid-argument', /floor of 1e-13.*rounding/);
    expectFailure(() => f.reduce({ method: 'svd' as never }), 'invalid-argument', /method/);
  });
});
