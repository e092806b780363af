import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../core-wasm/test/support.js';
import { directSum, modeFrequencies, randomPoints } from '../test/direct-sums.js';
import { complex, nufft1, nufft2, nufft3 } from './index.js';

checkForLeaks();

describe('the transforms', () => {
  it("have FINUFFT's signs and mode order by default, with x along axis 0", () => {
    const [cos, sin] = [Math.cos(0.5), Math.sin(0.5)];
    expect(relativeError(nufft1([[0.5], [9]], [1], [3, 1]).data, [cos, -sin, 1, 0, cos, sin])).toBeLessThan(1e-9);
    expect(relativeError(nufft2([[0.5]], [0, 0, 1]).data, [cos, -sin])).toBeLessThan(1e-9);
    expect(relativeError(nufft3([[0.25]], complex([0], [1]), [[2]]).data, [-sin, cos])).toBeLessThan(1e-9);
  });

  it('take a leading axis as a batch, real or complex', () => {
    const points = randomPoints(2, 400);
    const frequencies = randomPoints(2, 300, 2, -9, 9);
    const transforms = [
      [[400], [3, 20, 21], (data) => nufft1(points, data, [20, 21])],
      [[20, 21], [3, 400], (data) => nufft2(points, data)],
      [[400], [3, 300], (data) => nufft3(points, data, frequencies)],
    ] as const;
    for (const [shape, resultShape, transform] of transforms) {
      for (const dtype of ['complex128', 'float32'] as const) {
        const batch = randomArray([3, ...shape], dtype);
        const result = transform(batch);
        const last = transform({ data: batch.data.slice((2 * batch.data.length) / 3), shape, dtype });
        expect(result.shape).toEqual(resultShape);
        expect(result.data.slice(-last.data.length)).toEqual(last.data);
      }
    }
    expect(nufft1(points, randomArray([0, 400]), [4, 4]).shape).toEqual([0, 4, 4]);
  });

  it('sum no points to zero, and evaluate at none', () => {
    for (const modes of [[8], [3000], [40, 50]]) {
      const none = modes.map(() => []);
      expect(nufft1(none, [], modes).data.every((value) => value === 0)).toBe(true);
      expect(nufft2(none, randomArray(modes))).toMatchObject({ shape: [0], data: { length: 0 } });
    }
    expect([...nufft3([[]], [], [[1, 2]]).data]).toEqual([0, 0, 0, 0]);
    expect(nufft3([[1]], [1], [[]]).shape).toEqual([0]);
  });

  it('stay finite for the largest points', () => {
    for (const modes of [5, 5000]) {
      const { data } = nufft1([[Number.MAX_VALUE, -1e300, 1e17, Number.MIN_VALUE]], [1, 1, 1, 1], [modes]);
      expect(data.every((value) => Math.abs(value) < 4.001)).toBe(true);
    }
  });

  it('convert single-precision data when double-precision points and the tolerance ask for more', () => {
    const points = randomPoints(1, 300);
    const c = randomArray([300], 'float32');
    const result = nufft1(points, c, [200], { tolerance: 1e-11 });
    expect([result.dtype, nufft1(points, c, [200]).dtype]).toEqual(['complex128', 'complex64']);
    expect(relativeError(result.data, directSum(points, c, modeFrequencies([200]), 1))).toBeLessThan(1e-11);
  });

  it('scale with their data, by any power of two', () => {
    const points = randomPoints(2, 500);
    const c = randomArray([500]);
    const scaled = nufft1(points, { ...c, data: c.data.map((value) => value * 2 ** 300) }, [30, 30]);
    expect(scaled.data.map((value) => value / 2 ** 300)).toEqual(nufft1(points, c, [30, 30]).data);
  });

  it('leave their inputs alone, and return arrays of their own', () => {
    const points = randomPoints(1, 500, 1, 0, 700);
    const c = randomArray([500]);
    const { data } = nufft1(points, c, [300]);
    expect([points, c]).toEqual([randomPoints(1, 500, 1, 0, 700), randomArray([500])]);
    expect(data.buffer).toBeInstanceOf(ArrayBuffer);
    expect(data.buffer.byteLength).toBe(data.byteLength);
  });

  it('centre type 3, so that ranges far from zero cost no more', () => {
    const points = randomPoints(1, 3000, 1, 1000, 1006).map((axis) => axis.map(Math.fround));
    const frequencies = randomPoints(1, 3000, 2, 1e4, 1e4 + 300).map((axis) => axis.map(Math.fround));
    const c = randomArray([3000]);
    const { data } = nufft3(points, c, frequencies, { tolerance: 1e-8 });
    expect(relativeError(data, directSum(points, c, frequencies, 1))).toBeLessThan(1e-8);
  });

  it('report progress through a batch, and stop at their signal', () => {
    const points = randomPoints(1, 500);
    const fractions: number[] = [];
    const controller = new AbortController();
    const onProgress = (fraction: number) => fractions.push(fraction) === 2 && controller.abort();
    expectFailure(
      () => nufft1(points, randomArray([4, 500]), [300], { onProgress, signal: controller.signal }),
      'aborted',
      /signal/,
    );
    expect(fractions).toEqual([0.25, 0.5]);
  });
});

describe('bad input', () => {
  const many = (index: number, value: number) =>
    randomPoints(2, 70_001).map((axis, a) => axis.map((x, j) => (a === 1 && j === index ? value : x)));
  const ones = new Float64Array(70_001).fill(1);
  const refusals: [string, () => unknown, string, RegExp][] = [
    ['a NaN point', () => nufft1(many(40_000, NaN), ones, [8, 8]), 'invalid-argument', /points\[1\]\[40000\] is NaN/],
    [
      'an infinite last point',
      () => nufft2(many(70_000, -Infinity), randomArray([8, 1])),
      'invalid-argument',
      /points\[1\]\[70000\] is -Infinity/,
    ],
    [
      'a NaN frequency',
      () => nufft3([[1]], [1], [new Float32Array([0, 1, NaN])]),
      'invalid-argument',
      /frequencies\[0\]\[2\] is NaN/,
    ],
    [
      'a NaN strength',
      () => nufft1(many(0, 0), ones.with(9, NaN), [99, 99]),
      'invalid-argument',
      /strengths\[9\] is NaN/,
    ],
    [
      'an infinite coefficient',
      () => nufft2([[1]], complex([0, 0], [0, Infinity])),
      'invalid-argument',
      /coefficients\[1\] is Infinity/,
    ],
    [
      'axes of unequal length',
      () => nufft1([[1, 2], [1]], [1, 1], [4, 4]),
      'invalid-argument',
      /points\[0\] has 2 values and points\[1\] has 1/,
    ],
    [
      'too few strengths',
      () => nufft1([[1, 2]], [1], [4]),
      'invalid-argument',
      /strengths has shape \[1\], but the points need \[2\]/,
    ],
    ['a bare vector of points', () => nufft1([1, 2], [1, 1], [4]), 'invalid-argument', /points must be \[x\]/],
    ['four axes', () => nufft1([[1], [1], [1], [1]], [1], [2, 2, 2, 2]), 'invalid-argument', /points must be/],
    ['complex points', () => nufft1([complex([1])], [1], [4]), 'invalid-argument', /points\[0\] must be real/],
    ['modes for another dimension', () => nufft1([[1]], [1], [4, 4]), 'invalid-argument', /modes must list/],
    ['no modes', () => nufft1([[1]], [1], [0]), 'invalid-argument', /modes\[0\] must be a whole number/],
    [
      'coefficients of too low a rank',
      () => nufft2([[1], [1]], [1, 2]),
      'invalid-argument',
      /coefficients has shape \[2\]/,
    ],
    [
      'a misspelt option',
      () => nufft1([[1]], [1], [4], { tolerence: 1e-3 }),
      'invalid-argument',
      /did you mean "tolerance"/,
    ],
    [
      'a mode order on type 3',
      () => nufft3([[1]], [1], [[1]], { order: 'fft' }),
      'invalid-argument',
      /no option "order"/,
    ],
    ['a sign of 0', () => nufft1([[1]], [1], [4], { sign: 0 }), 'invalid-argument', /sign is 0/],
    ['a negative tolerance', () => nufft1([[1]], [1], [4], { tolerance: -1 }), 'invalid-argument', /tolerance must be/],
    ['1e12 modes', () => nufft1([[1]], [1], [1e12]), 'too-large', /1000000000000\] modes needs 8000 GB/],
    ['1e12 modes in a cube', () => nufft1([[1], [1], [1]], [1], [1e4, 1e4, 1e4]), 'too-large', /modes needs/],
    [
      'modes whose grid does not fit',
      () => nufft1(randomPoints(2, 9), ones.slice(0, 9), [14_000, 14_000]),
      'too-large',
      /9 points and \[14000, 14000\] modes/,
    ],
    [
      'a type 3 grid that does not fit',
      () => nufft3(many(0, 0), ones, randomPoints(2, 70_001, 2, -1e7, 1e7)),
      'too-large',
      /type 3's grid/,
    ],
    [
      'a type 3 phase that overflows',
      () => nufft3([[0, 1e200]], [1, 1], [[1e200]]),
      'invalid-argument',
      /points\[0\]\[1\] is 1e\+200/,
    ],
  ];

  it.each(refusals)('refuses %s, and works afterwards', (_, action, code, message) => {
    expectFailure(action, code, message);
    expect(relativeError(nufft2([[1]], new Float64Array(999).fill(1, 499, 500)).data, [1, 0])).toBeLessThan(1e-9);
  });
});
