import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure } from '../../../core-wasm/test/support.js';
import { fill, normals, peakError, rows } from '../../test/mixtures.js';
import { equivalentSources, skeletonSources, type NDArray } from '../index.js';

checkForLeaks();

/** Points in a cube of side 1 along their first three axes, around (shift, 0, …). */
function cloud(count: number, d: number, shift: number, seed: number) {
  const place = (x: number, i: number) => (i % d < 3 ? Math.tanh(x) / 2 : 0) + (i % d ? 0 : shift);
  return rows(normals(count * d, seed).map(place), d);
}

function directSums(
  { data: sources, shape: [, d] }: NDArray,
  strengths: Float64Array,
  targets: NDArray,
  power: number,
) {
  return fill(targets.shape[0], (m) =>
    strengths.reduce((sum, strength, n) => {
      let square = 0;
      for (let k = 0; k < d; k++) square += (targets.data[m * d + k] - sources[n * d + k]) ** 2;
      return sum + strength * (power ? square ** (-power / 2) : -Math.log(square) / 2);
    }, 0),
  );
}

describe('skeletonSources', () => {
  it('keeps its tolerance for any dimension and power, with some of the sources', () => {
    const cases = fc.tuple(
      fc.constantFrom(1, 2, 3, 5, 40),
      fc.constantFrom(undefined, 0, 1, 2.5),
      fc.constantFrom(1, 7, 300),
      fc.constantFrom(1, 33, 700),
      fc.integer({ min: 2, max: 10 }),
      fc.nat(1e6),
    );
    const property = fc.property(cases, ([d, power, count, targetCount, digits, seed]) => {
      const [sources, targets, given] = [
        cloud(count, d, 2, seed),
        cloud(targetCount, d, -2, seed + 1),
        normals(count, seed + 2),
      ];
      const { points, strengths, indices, potentials } = skeletonSources(sources, given, targets, {
        power,
        tolerance: 10 ** -digits,
      });
      const usedPower = power ?? Math.max(d - 2, 0);
      expect(peakError(potentials, directSums(sources, given, targets, usedPower))).toBeLessThan(10 ** -digits);
      expect(peakError(directSums(points, strengths, targets, usedPower), potentials)).toBeLessThan(1e-11);
      expect([...points.data]).toEqual(indices.flatMap((j) => [...sources.data.subarray(j * d, (j + 1) * d)]));
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('is right at many targets all around, most of which it never looks at', () => {
    const [sources, given, directions] = [cloud(500, 3, 0, 1), normals(500), normals(3 * 6000, 2)];
    const lengthOf = (m: number) => Math.hypot(...directions.subarray(3 * m, 3 * m + 3));
    const targets = rows(
      directions.map((x, i) => x * (1 + 3 / lengthOf(Math.floor(i / 3)))),
      3,
    );
    const { indices, potentials } = skeletonSources(sources, given, targets);
    expect(indices.length).toBeLessThan(130);
    expect(peakError(potentials, directSums(sources, given, targets, 1))).toBeLessThan(1e-6);
  });

  it('needs one source for repeated ones, and none for no strength', () => {
    const sources = [
      [1, 1, 1],
      [1, 1, 1],
    ];
    expect([...skeletonSources(sources, [1, 2], cloud(9, 3, 5, 1)).strengths]).toEqual([expect.closeTo(3, 12)]);
    expect(skeletonSources(sources, [0, 0], [[0, 0, 0]])).toMatchObject({
      indices: [],
      potentials: Float64Array.of(0),
    });
  });

  it('refuses targets among the sources, and other bad input', () => {
    const [sources, given] = [cloud(20, 3, 0, 1), normals(20)];
    expectFailure(
      () =>
        skeletonSources(sources, given, [
          [9, 0, 0],
          [0, 0, 0],
        ]),
      'invalid-argument',
      /targets\[1\].*far field/,
    );
    expectFailure(() => skeletonSources(sources, given, [[9, 0]]), 'invalid-argument', /2 coordinates/);
    expectFailure(() => skeletonSources(sources, [1], [[9, 0, 0]]), 'invalid-argument', /20 sources/);
    expectFailure(
      () => skeletonSources(sources, given, [[9, 0, 0]], { tolerance: 1e-15 }),
      'invalid-argument',
      /floor/,
    );
  });
});

describe('equivalentSources', () => {
  it.each([2, 3])('moves every source onto a sphere in %i dimensions', (d) => {
    const [sources, targets, given] = [cloud(400, d, 2, 1), cloud(300, d, -2, 2), normals(400)];
    const { points, strengths, indices } = equivalentSources(sources, given, targets, { tolerance: 1e-8 });
    expect(new Set(indices)).toEqual(new Set([-1]));
    expect(indices.length).toBeLessThan(d === 2 ? 20 : 70);
    expect(
      peakError(directSums(points, strengths, targets, d - 2), directSums(sources, given, targets, d - 2)),
    ).toBeLessThan(1e-8);
  });

  it('keeps true sources where the candidates do not suffice', () => {
    const [sources, targets, given] = [cloud(400, 3, 2, 1), cloud(300, 3, -2, 2), normals(400)];
    const { indices, potentials } = equivalentSources(sources, given, targets, {
      candidates: [
        [2, 1, 0],
        [2, -1, 0],
      ],
    });
    expect(indices.slice(0, 3).map((index) => index < 0)).toEqual([true, true, false]);
    expect(peakError(potentials, directSums(sources, given, targets, 1))).toBeLessThan(1e-6);
  });

  it('asks for candidates in more than three dimensions', () => {
    expectFailure(
      () => equivalentSources(cloud(5, 4, 2, 1), normals(5), cloud(5, 4, -2, 2)),
      'invalid-argument',
      /candidates has no default/,
    );
  });
});
