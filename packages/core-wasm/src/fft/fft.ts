import { complexDTypeOf, formatShape, isComplex, precisionOf, sizeOf } from '../arrays/ndarray.js';
import type { ComplexDType, Input, NDArray } from '../arrays/ndarray.js';
import { readInput } from '../arrays/read-input.js';
import { copyInAsComplex, resultArray } from '../arrays/transfer.js';
import { checkOptions } from '../checks/options.js';
import { requireMemory } from '../memory/heap.js';
import { Scope } from '../memory/scope.js';
import { invalidArgument, quote } from '../offgrid-error.js';
import { transformAxis } from './transform-axis.js';
import { tryRealTransform } from './transform-real.js';

export interface FftOptions {
  /** The axes to transform; negative ones count from the end. Default: all of them. */
  axes?: readonly number[];
  /** An array of the result's shape and dtype to write into. It may be the input. Reusing one saves its allocation. */
  out?: NDArray;
}

/**
 * The discrete Fourier transform A[k] = Σⱼ a[j] exp(−2πi jk / n), of any length, as NumPy's `fftn`.
 *
 * @example
 * const spectrum = fft([1, 0, -1, 0]); // 0, 2, 0, 2
 */
export function fft(a: Input, options?: FftOptions): NDArray<ComplexDType> {
  checkOptions(options, ['axes', 'out'], 'fft');
  return transform(readInput(a, 'a'), -1, options);
}

/**
 * The inverse of `fft`: a[j] = (1/n) Σₖ A[k] exp(2πi jk / n).
 *
 * @example
 * const samples = ifft(fft([1, 2, 3]));
 */
export function ifft(a: Input, options?: FftOptions): NDArray<ComplexDType> {
  checkOptions(options, ['axes', 'out'], 'ifft');
  return transform(readInput(a, 'a'), 1, options);
}

function transform(input: NDArray, sign: 1 | -1, options: FftOptions = {}): NDArray<ComplexDType> {
  const { data, shape } = input;
  const axes = readAxes(options.axes, shape).filter((axis) => shape[axis] > 1);
  const precision = precisionOf(data);
  const size = sizeOf(shape);
  requireMemory(2 * size * data.BYTES_PER_ELEMENT, `an FFT of shape ${formatShape(shape)}`);
  const result = resultArray(shape, complexDTypeOf[precision], options.out);
  if (size === 0) return result;

  using scope = new Scope();
  const spectrum = scope.complexes(precision, size);
  const factor = sign > 0 ? 1 / sizeOf(axes.map((axis) => shape[axis])) : 1;
  if (isComplex(input) || !tryRealTransform({ samples: data, spectrum, shape, axes, sign, factor })) {
    copyInAsComplex(data, isComplex(input), spectrum);
    for (const axis of axes) {
      const counts = { outerCount: sizeOf(shape.slice(0, axis)), innerCount: sizeOf(shape.slice(axis + 1)) };
      transformAxis({ data: spectrum, length: shape[axis], ...counts, sign, factor: axis === axes[0] ? factor : 1 });
    }
  }
  result.data.set(spectrum);
  return result;
}

function readAxes(axes: unknown, shape: readonly number[]): number[] {
  const rank = shape.length;
  if (axes === undefined) return shape.map((_, axis) => axis);
  if (!Array.isArray(axes) || !axes.every((axis) => Number.isInteger(axis) && axis >= -rank && axis < rank)) {
    throw invalidArgument(`axes is ${quote(axes)}, but shape ${formatShape(shape)} needs a list from 0 to ${rank - 1}`);
  }
  const fromFront = axes.map((axis: number) => (axis + rank) % rank);
  if (new Set(fromFront).size < fromFront.length) throw invalidArgument(`axes ${quote(axes)} names an axis twice`);
  return fromFront;
}
