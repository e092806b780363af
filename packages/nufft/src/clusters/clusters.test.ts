import { Scope, memoryLeft, peakMemoryOf } from '@offgrid/core-wasm/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../../core-wasm/test/support.js';
import { directSum, pickPoints, pickValues, randomPoints } from '../../test/direct-sums.js';
import { NufftPlan, nufft3, type NDArray } from '../index.js';
import { chooseMethod } from './choose-method.js';

checkForLeaks();

/** Points that take turns among clusters of one width. */
const clustered = (centres: number[][], count: number, width: number, seed = 1) =>
  randomPoints(centres[0].length, count, seed, -width / 2, width / 2).map((axis, a) =>
    axis.map((x, i) => x + centres[i % centres.length][a]),
  );

function errorOf(result: NDArray, sources: Float64Array[], values: NDArray, targets: Float64Array[], sign = 1) {
  const some = Array.from({ length: 40 }, (_, i) => (i * 7919) % targets[0].length);
  return relativeError(pickValues(result, some), directSum(sources, values, pickPoints(targets, some), sign));
}

function methodFor(points: Float64Array[], frequencies: Float64Array[]) {
  const bounded = (axes: Float64Array[]) =>
    axes.map((values) => ({
      values,
      low: values.reduce((a, b) => Math.min(a, b)),
      high: values.reduce((a, b) => Math.max(a, b)),
    }));
  return chooseMethod({
    points: bounded(points),
    frequencies: bounded(frequencies),
    precision: 'double',
    tolerance: 1e-9,
  });
}

describe('type 3 with far-apart clusters', () => {
  it('takes two clusters, 100 wide and 1e9 apart, in the memory that the two need alone', () => {
    const count = 100_000;
    const points = randomPoints(1, count);
    const strengths = randomArray([count]);
    const frequencies = clustered([[0], [1e9]], count, 100);
    const alone = [0, 1].map((which) => {
      const own = frequencies[0].filter((_, i) => i % 2 === which);
      return peakMemoryOf(() => nufft3(points, strengths, [own]));
    });
    let result!: NDArray;
    expect(peakMemoryOf(() => (result = nufft3(points, strengths, frequencies)))).toBeLessThan(alone[0] + alone[1]);
    // A phase of 3e9 is itself rounded by 2e-7, here and in the direct sum.
    expect(errorOf(result, points, strengths, frequencies)).toBeLessThan(1e-6);
  });

  it('meets the tolerance both ways, for clusters of points, of frequencies or of both, in any dimension', () => {
    const cases = fc.record({
      dimensions: fc.integer({ min: 1, max: 3 }),
      groups: fc.constantFrom([1, 2], [3, 1], [2, 3], [1, 9]),
      seed: fc.nat(1000),
    });
    fc.assert(
      fc.property(cases, ({ dimensions, groups, seed }) => {
        const [points, frequencies] = groups.map((count, side) => {
          const reach = count === 1 ? 0 : Math.min(...groups) > 1 ? 3e3 : 1e6;
          const centres = randomPoints(count, dimensions, seed + side, -reach, reach).map((centre) => [...centre]);
          return clustered(centres, 9000 + 1000 * side, 4, seed + side);
        });
        expect(methodFor(points, frequencies).kind).toBe('split');
        using plan = new NufftPlan({ type: 3, points, frequencies, tolerance: 1e-7 });
        const [c, f] = [randomArray([9000]), randomArray([10_000])];
        expect(errorOf(plan.execute(c), points, c, frequencies)).toBeLessThan(1e-7);
        expect(errorOf(plan.adjoint(f), frequencies, f, points, -1)).toBeLessThan(1e-7);
      }),
      { seed: 3, numRuns: 12 },
    );
  });

  it('sums a few strays directly, finds clusters within clusters, and works in single precision', () => {
    const points = randomPoints(1, 30_000, 1, -1e-3, 1e-3);
    const frequencies = clustered([[0], [1e9], [1e13], [1e13 + 1e9]], 30_000, 1e4);
    frequencies[0].set([-3e12, 5e12, 7e12]);
    const strengths = randomArray([30_000], 'complex64');
    const result = nufft3(points, strengths, frequencies);
    expect(result.dtype).toBe('complex64');
    expect(errorOf(result, points, strengths, frequencies)).toBeLessThan(1e-5);
  });

  it('leaves alone what is evenly spread, or whose clusters are near', () => {
    const points = randomPoints(1, 50_000);
    expect(methodFor(points, randomPoints(1, 50_000, 2, -1e5, 1e5)).kind).toBe('grids');
    expect(methodFor(points, clustered([[0], [500]], 50_000, 100)).kind).toBe('grids');
  });

  describe('with log-spaced frequencies and 200 MB left', () => {
    const points = randomPoints(1, 40_000);
    const strengths = randomArray([40_000]);
    const upTo = (highest: number) => [points[0].map((_, k) => highest ** (k / 39_999))];
    const leave = (scope: Scope, bytes: number) => scope.allocate(Float64Array, Math.floor((memoryLeft() - bytes) / 8));

    it('does in slabs a grid that does not fit, both ways', () => {
      using scope = new Scope();
      leave(scope, 2e8);
      const frequencies = upTo(4e6);
      expect(methodFor(points, frequencies).kind).toBe('split');
      using plan = new NufftPlan({ type: 3, points, frequencies, tolerance: 1e-7 });
      expect(errorOf(plan.execute(strengths), points, strengths, frequencies)).toBeLessThan(1e-7);
      expect(errorOf(plan.adjoint(strengths), frequencies, strengths, points, -1)).toBeLessThan(1e-7);
    });

    it('never takes more than it foresaw, so that a refusal cannot come late', () => {
      using scope = new Scope();
      leave(scope, 2e8);
      for (const frequencies of [1e6, 2.3e6, 6e6].map(upTo)) {
        const { bytes } = methodFor(points, frequencies);
        expect(peakMemoryOf(() => nufft3(points, strengths, frequencies))).toBeLessThan(bytes);
      }
    });
  });

  it('still refuses what has no clusters and does not fit', () => {
    const call = () => nufft3(randomPoints(1, 300_000), randomArray([300_000]), randomPoints(1, 3000, 2, -1e12, 1e12));
    expectFailure(call, 'too-large', /type 3's grid/);
  });

  it('names a value that is not finite, whichever cluster holds it', () => {
    const strengths = randomArray([20_000], 'float64');
    strengths.data[7] = NaN;
    const call = () => nufft3(clustered([[0], [1e9]], 20_000, 1), strengths, randomPoints(1, 20_000));
    expectFailure(call, 'invalid-argument', /strengths\[7\] is NaN/);
  });
});
