import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure } from '../../../core-wasm/test/support.js';
import { normals, rows } from '../../test/mixtures.js';
import { groupPoints } from '../index.js';

checkForLeaks();

describe('groupPoints', () => {
  it.each([1e-150, 1, 1e150])('gives each of five clusters in ten dimensions a seed, in units of %s', (unit) => {
    const points = normals(10 * 500).map((x, i) => unit * (x + (i % 10 === Math.floor(i / 10) % 5 ? 30 : 0)));
    const { seeds, groups } = groupPoints(rows(points, 10), 5);
    expect([...groups].map((group) => seeds[group] % 5)).toEqual([...groups.keys()].map((i) => i % 5));
  });

  it.each([
    [4, 200],
    [10, 16],
    [200, undefined],
  ])('puts each point with the nearest of %i seeds', (count, bandwidth) => {
    const points = normals(2 * 1000);
    const { seeds, groups } = groupPoints(rows(points, 2), count, { bandwidth });
    expect(new Set(seeds).size).toBe(count);
    const nearestTo = (i: number) => {
      const distances = seeds.map((j) =>
        Math.hypot(points[2 * i] - points[2 * j], points[2 * i + 1] - points[2 * j + 1]),
      );
      return distances.indexOf(Math.min(...distances));
    };
    expect([...groups]).toEqual([...groups.keys()].map(nearestTo));
  });

  it('leaves an outlier by itself', () => {
    const { seeds, groups } = groupPoints(rows([...normals(2 * 300), 25, 25], 2), 4);
    expect(seeds[0]).toBe(300);
    expect(groups.filter((group) => group === 0)).toHaveLength(1);
  });

  it('can make every distinct point a seed, and no more', () => {
    expect(groupPoints([-1, 0, 1], 3).seeds.toSorted()).toEqual([0, 1, 2]);
    expect(groupPoints([7, 7], 1)).toEqual({ seeds: [0], groups: Uint32Array.of(0, 0) });
    expectFailure(() => groupPoints([1, 1, 2], 3), 'invalid-argument', /only 2 of the points differ/);
    expectFailure(() => groupPoints([1, 2], 3), 'invalid-argument', /only 2 points/);
  });
});
