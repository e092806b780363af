import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, relativeError } from '../../../core-wasm/test/support.js';
import { fill, linspace, normals } from '../../test/mixtures.js';
import { reduceAtoms } from '../index.js';

checkForLeaks();

const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, x, i) => sum + x * b[i], 0);

describe('reduceAtoms', () => {
  it.each([1e-2, 1e-4, 1e-6])('shortens a sum of exponentials to %s, with few inner products', (tolerance) => {
    const rates = linspace(0, 6, 1000).map(Math.exp);
    const given = normals(1000).map(Math.abs);
    let calls = 0;
    const { indices, weights, error } = reduceAtoms(given, (i, j) => (calls++, 1 / (rates[i] + rates[j])), {
      tolerance,
    });
    // The trapezoidal rule in log t gives the L² norm.
    const times = linspace(-30, 4, 300).map(Math.exp);
    const sumOf = (w: Float64Array, p: Float64Array) =>
      times.map(
        (t) =>
          Math.sqrt(t) *
          dot(
            w,
            p.map((rate) => Math.exp(-rate * t)),
          ),
      );
    expect(
      relativeError(
        sumOf(
          weights,
          Float64Array.from(indices, (j) => rates[j]),
        ),
        sumOf(given, rates),
      ),
    ).toBeLessThan(error);
    expect(error).toBeLessThan(tolerance);
    expect(indices.length).toBeLessThan(35);
    expect(calls).toBeLessThan(1e5);
  });

  it('finds the rank of vectors, among which one is zero', () => {
    const vectors = Array.from({ length: 60 }, (_, j) => normals(5, j).map((x) => x * j));
    const given = normals(60);
    const { indices, weights } = reduceAtoms(given, (i, j) => dot(vectors[i], vectors[j]));
    expect(indices).toHaveLength(5);
    const sum = fill(5, (k) =>
      dot(
        weights,
        Float64Array.from(indices, (j) => vectors[j][k]),
      ),
    );
    expect(
      relativeError(
        sum,
        fill(5, (k) =>
          dot(
            given,
            Float64Array.from(vectors, (v) => v[k]),
          ),
        ),
      ),
    ).toBeLessThan(1e-12);
  });

  it('gives nothing for nothing', () => {
    expect(reduceAtoms([], () => 1)).toMatchObject({ indices: [], error: 0 });
    expect(reduceAtoms([0, 0], () => 1)).toMatchObject({ indices: [], error: 0 });
  });

  it('refuses what is no inner product, and a tolerance below the floor', () => {
    expectFailure(() => reduceAtoms([1, 1], () => -1), 'invalid-argument', /innerProduct\(0, 0\) is -1/);
    expectFailure(() => reduceAtoms([1, 1], (i, j) => (i === j ? 1 : 2)), 'invalid-argument', /positive definite/);
    expectFailure(() => reduceAtoms([1, 1], (i, j) => (i === j ? 1 : NaN)), 'invalid-argument', /is NaN/);
    expectFailure(() => reduceAtoms([1], () => 1, { tolerance: 1e-10 }), 'invalid-argument', /floor of 1e-7/);
  });
});
