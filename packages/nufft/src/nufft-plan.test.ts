import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { memoryInUse } from '@offgrid/core-wasm';
import { Scope } from '@offgrid/core-wasm/internal';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../core-wasm/test/support.js';
import { directSum, modeFrequencies, randomPoints } from '../test/direct-sums.js';
import { NufftPlan, nufft1, nufft2, nufft3, type NDArray } from './index.js';

checkForLeaks();

/** Σ conj(a) b */
function dot({ data: a }: NDArray, { data: b }: NDArray) {
  let [re, im] = [0, 0];
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  return [re, im];
}

describe('NufftPlan', () => {
  it('has an adjoint that is exact however loose the tolerance', () => {
    const problem = fc.record({
      type: fc.constantFrom(1, 2, 3),
      modes: fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1, maxLength: 3 }),
      count: fc.constantFrom(3, 700, 9000),
      sign: fc.constantFrom(1, -1),
    });
    fc.assert(
      fc.property(problem, ({ type, modes, count, sign }) => {
        const points = randomPoints(modes.length, count, 1, -1, 4);
        const spectrum = type === 3 ? { frequencies: randomPoints(modes.length, 800, 2, 3, 12) } : { modes };
        using plan = new NufftPlan({ type, points, sign, tolerance: 1e-2, ...spectrum });
        const x = randomArray(type === 2 ? modes : [count]);
        const forward = plan.execute(x);
        const y = randomArray(forward.shape, 'complex128', 2);
        const [left, right] = [dot(y, forward), dot(plan.adjoint(y), x)];
        const scale = Math.sqrt(dot(y, y)[0] * dot(forward, forward)[0]);
        expect(Math.hypot(left[0] - right[0], left[1] - right[1]) / scale).toBeLessThan(1e-13);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it('gives the same bits as the one-off functions, again and again', () => {
    const points = randomPoints(2, 5000);
    const frequencies = randomPoints(2, 3000, 2, -20, 20);
    const [c, f] = [randomArray([5000]), randomArray([90, 91])];
    using one = new NufftPlan({ type: 1, points, modes: [90, 91] });
    using two = new NufftPlan({ type: 2, points, modes: [90, 91] });
    using three = new NufftPlan({ type: 3, points, frequencies });
    for (let round = 0; round < 2; round++) {
      expect(relativeError(one.execute(c).data, nufft1(points, c, [90, 91]).data)).toBe(0);
      expect(relativeError(two.execute(f).data, nufft2(points, f).data)).toBe(0);
      expect(relativeError(three.execute(c).data, nufft3(points, c, frequencies).data)).toBe(0);
    }
  });

  it("keeps its points when the caller's arrays change, and takes data of either precision", () => {
    const points = randomPoints(1, 400);
    const c = randomArray([400], 'complex64');
    const expected = directSum(points, c, modeFrequencies([300]), 1);
    using plan = new NufftPlan({ type: 1, points, modes: [300] });
    points[0].fill(NaN);
    const single = plan.execute(c);
    const double = plan.execute({ data: Float64Array.from(c.data), shape: [400], dtype: 'complex128' });
    expect([single.dtype, double.dtype]).toEqual(['complex64', 'complex128']);
    expect(relativeError(single.data, expected)).toBeLessThan(1e-5);
    expect(relativeError(double.data, expected)).toBeLessThan(1e-9);
  });

  it('does its best below the rounding floor, and says what that is', () => {
    const points = randomPoints(2, 500).map((axis) => axis.map(Math.fround));
    const c = randomArray([500]);
    using plan = new NufftPlan({ type: 1, points, modes: [40, 40], tolerance: 1e-30 });
    expect(plan.tolerance).toBe(1e-14);
    expect(relativeError(plan.execute(c).data, directSum(points, c, modeFrequencies([40, 40]), 1))).toBeLessThan(1e-14);

    using single = new NufftPlan({
      type: 1,
      points: points.map((axis) => Float32Array.from(axis)),
      modes: [40, 40],
      tolerance: 1e-30,
    });
    const c32 = randomArray([500], 'complex64');
    expect(single.tolerance).toBe(1e-6);
    expect(relativeError(single.execute(c32).data, directSum(points, c32, modeFrequencies([40, 40]), 1))).toBeLessThan(
      1e-6,
    );

    using far = new NufftPlan({ type: 3, points: [[1e6, 1e6 + 1]], frequencies: [[100, 101]], tolerance: 1e-12 });
    expect(far.tolerance).toBeGreaterThan(1e-9);
  });

  it('writes into an array that it is given', () => {
    using plan = new NufftPlan({ type: 2, points: randomPoints(1, 500), modes: [500] });
    const f = randomArray([500]);
    const expected = plan.execute(f);
    expect(plan.execute(f, { out: f })).toBe(f);
    expect(f).toEqual(expected);
    const batch = randomArray([2, 500]);
    expectFailure(() => plan.execute(batch, { out: batch }), 'invalid-argument', /out shares memory/);
  });

  it('refuses to work once disposed, and may be disposed twice', () => {
    const plan = new NufftPlan({ type: 1, points: [[0]], modes: [4] });
    plan.dispose();
    plan[Symbol.dispose]();
    expectFailure(() => plan.execute([1]), 'disposed', /NufftPlan was disposed/);
    expectFailure(() => plan.adjoint([1, 2, 3, 4]), 'disposed', /NufftPlan was disposed/);
  });

  it('finishes a call during which it is disposed', () => {
    const points = randomPoints(1, 500);
    const plan = new NufftPlan({ type: 1, points, modes: [400] });
    const c = randomArray([3, 500]);
    expect(plan.execute(c, { onProgress: () => plan.dispose() })).toEqual(nufft1(points, c, [400]));
  });

  it('leaves the heap flat when it is made again and again, with lives that overlap', () => {
    const points = randomPoints(2, 3000);
    const make = (round: number) => new NufftPlan({ type: 1, points, modes: [100 + (round % 7), 90 + (round % 5)] });
    /** Where the heap ends: no gap holds so large an array. */
    const topOfHeap = () => {
      using scope = new Scope();
      return scope.allocate(Uint8Array, 1e8).byteOffset;
    };
    const live = [0, 1, 2].map(make);
    const bytesEach = memoryInUse() / 3;
    const tops = Array.from({ length: 420 }, (_, round) => {
      live[round % 3].dispose();
      (live[round % 3] = make(round)).execute(points[0]);
      return topOfHeap();
    });
    for (const plan of live) plan.dispose();
    // The gaps shift from round to round, but never by as much as a plan.
    expect(Math.max(...tops.slice(105)) - Math.max(...tops.slice(0, 105))).toBeLessThan(bytesEach);
  });

  it('is freed when it is dropped', async () => {
    const before = memoryInUse();
    (() => void new NufftPlan({ type: 1, points: randomPoints(1, 1000), modes: [100] }))();
    expect(memoryInUse()).toBeGreaterThan(before);
    await expect.poll(() => (globalThis.gc(), memoryInUse()), { timeout: 20_000 }).toBe(before);
  });

  it('refuses what does not apply to its type', () => {
    const points = [[0]];
    expectFailure(
      () => new NufftPlan({ type: 3, points, frequencies: points, order: 'fft' }),
      'invalid-argument',
      /order does not apply to type 3/,
    );
    expectFailure(
      () => new NufftPlan({ type: 1, points, modes: [2], frequencies: points }),
      'invalid-argument',
      /frequencies does not apply/,
    );
    expectFailure(() => new NufftPlan({ type: 2, points }), 'invalid-argument', /modes must list/);
    expectFailure(() => new NufftPlan({ type: 4, points }), 'invalid-argument', /type is 4; use one of 1, 2, 3/);
    expectFailure(
      () => new NufftPlan({ type: 1, points: [[0, NaN]], modes: [2] }),
      'invalid-argument',
      /points\[0\]\[1\] is NaN/,
    );
  });
});
