import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, interleaved, randomArray, relativeError } from '../../test/support.js';
import { complex, fft, ifft, type NDArray } from '../index.js';
import { Scope } from '../memory/scope.js';
import { transformWithKiss } from './transform-axis.js';

checkForLeaks();

const dtypes = ['complex128', 'complex64', 'float64', 'float32'] as const;
const bound = { complex128: 2e-15, float64: 2e-15, complex64: 1e-6, float32: 1e-6 };

function directTransform(array: NDArray, axes: number[], sign: number) {
  let data = interleaved(array);
  for (const axis of axes) {
    const n = array.shape[axis];
    const inner = array.shape.slice(axis + 1).reduce((a, b) => a * b, 1);
    const result = new Float64Array(data.length);
    for (let at = 0; at < data.length / 2; at++) {
      const k = Math.floor(at / inner) % n;
      for (let j = 0; j < n; j++) {
        const angle = (sign * 2 * Math.PI * ((j * k) % n)) / n;
        const from = 2 * (at + (j - k) * inner);
        result[2 * at] += data[from] * Math.cos(angle) - data[from + 1] * Math.sin(angle);
        result[2 * at + 1] += data[from] * Math.sin(angle) + data[from + 1] * Math.cos(angle);
      }
    }
    data = result.map((value) => (sign > 0 ? value / n : value));
  }
  return data;
}

function kissTransform(array: NDArray) {
  using scope = new Scope();
  const data = scope.copy(Float64Array, interleaved(array));
  array.shape.forEach((length, axis) => {
    const innerCount = array.shape.slice(axis + 1).reduce((a, b) => a * b, 1);
    transformWithKiss({
      data,
      length,
      innerCount,
      outerCount: data.length / 2 / length / innerCount,
      sign: -1,
      factor: 1,
    });
  });
  return data.slice();
}

describe.each(dtypes)('fft of %s', (dtype) => {
  it('equals the direct sum at every length up to 130', () => {
    for (let n = 1; n <= 130; n++) {
      const a = randomArray([n], dtype, n);
      expect(relativeError(fft(a).data, directTransform(a, [0], -1)), `length ${n}`).toBeLessThan(bound[dtype]);
      expect(relativeError(ifft(a).data, directTransform(a, [0], 1)), `length ${n}`).toBeLessThan(bound[dtype]);
    }
  });

  it('equals the direct sum along any axes of any shape', () => {
    const axis = fc.tuple(fc.constantFrom(1, 2, 3, 4, 7, 9, 10, 17, 20), fc.boolean());
    fc.assert(
      fc.property(fc.array(axis, { minLength: 1, maxLength: 4 }), fc.boolean(), (spec, inverse) => {
        const a = randomArray(
          spec.map(([length]) => length),
          dtype,
        );
        const axes = spec.flatMap(([, chosen], index) => (chosen ? [index] : []));
        const result = (inverse ? ifft : fft)(a, { axes });
        expect(result.shape).toEqual(a.shape);
        expect(relativeError(result.data, directTransform(a, axes, inverse ? 1 : -1))).toBeLessThan(bound[dtype]);
      }),
      { seed: 1, numRuns: 120 },
    );
  });

  const long = [
    [2048],
    [2187],
    [3125],
    [15625],
    [2 ** 17],
    [180_000],
    [7 * 2 ** 12],
    [3, 10_000],
    [9000, 3],
    [360, 250],
    [1009, 37],
  ];
  it.each(long.map((shape) => [shape]))('agrees with KISS FFT at shape %j', (shape) => {
    const a = randomArray(shape, dtype);
    // KISS FFT's own error grows with its largest prime factor.
    expect(relativeError(fft(a).data, kissTransform(a))).toBeLessThan(bound[dtype] + 2e-15);
  });
});

describe('fft', () => {
  it('finds one tone in a prime length above a million, and inverts it', () => {
    const n = 1_000_003;
    const tone = 123_457;
    const angles = Float64Array.from({ length: n }, (_, j) => (2 * Math.PI * ((j * tone) % n)) / n);
    const a = complex(angles.map(Math.cos), angles.map(Math.sin));
    const expected = new Float64Array(2 * n);
    expected[2 * tone] = n;
    expect(relativeError(fft(a).data, expected)).toBeLessThan(3e-15);
    expect(relativeError(ifft(fft(a)).data, a.data)).toBeLessThan(3e-15);
  });

  it('reads a bare list as real, and keeps single precision', () => {
    expect([...fft([1, 0, -1, 0]).data].map((x) => x + 0)).toEqual([0, 0, 2, 0, 0, 0, 2, 0]);
    expect(fft(new Int16Array(3)).dtype).toBe('complex128');
    expect(fft(new Float32Array(3)).dtype).toBe('complex64');
  });

  it('counts negative axes from the end, and passes an empty array through', () => {
    const a = randomArray([4, 6]);
    expect(fft(a, { axes: [-1] })).toEqual(fft(a, { axes: [1] }));
    expect(fft(randomArray([0, 5]))).toMatchObject({ shape: [0, 5], data: { length: 0 } });
  });

  it('leaves its input alone, unless that is given as out', () => {
    const a = randomArray([12]);
    const expected = fft(a);
    expect(a).toEqual(randomArray([12]));
    expect(fft(a, { out: a })).toBe(a);
    expect(a).toEqual(expected);
  });

  it('names what is wrong with its arguments', () => {
    expectFailure(() => fft([1], { axis: [0] }), 'invalid-argument', /no option "axis"; did you mean "axes"/);
    expectFailure(() => fft([1], { axes: [1] }), 'invalid-argument', /axes is \[1\]/);
    expectFailure(() => fft([1], { axes: [0, -1] }), 'invalid-argument', /twice/);
    expectFailure(() => fft([1], { out: randomArray([2]) }), 'invalid-argument', /out must be .* complex128 \[1\]/);
    expectFailure(() => fft([1, '2']), 'invalid-argument', /a\[1\] must be a number, but is "2"/);
    expectFailure(() => fft({ ...randomArray([4]), shape: [5] }), 'invalid-argument', /holds 8 numbers.*needs 10/);
    expectFailure(() => fft({ ...randomArray([4]), dtype: 'complex64' }), 'invalid-argument', /must be a Float32Array/);
    expectFailure(() => fft(null), 'invalid-argument', /but is null/);
  });
});
