import { Scope } from '../memory/scope.js';
import { invalidArgument } from '../offgrid-error.js';
import { allocateResult } from './allocate-result.js';
import { CHUNK, widenToComplex } from './elementwise.js';
import { formatShape, isComplex, precisionOf, realArrayOf, sameShape, sizeOf } from './ndarray.js';
import type { DType, NDArray, Reals } from './ndarray.js';
import { readInput } from './read-input.js';

/** Copies the caller's numbers, complex or real, into a complex array in the module. */
export function copyInAsComplex(source: Reals, sourceIsComplex: boolean, target: Reals): void {
  if (sourceIsComplex) return target.set(source);
  using scope = new Scope();
  const staging = scope.reals(precisionOf(target), Math.min(CHUNK, source.length));
  for (let start = 0; start < source.length; start += CHUNK) {
    const piece = source.subarray(start, start + CHUNK);
    staging.set(piece);
    widenToComplex(staging.subarray(0, piece.length), target.subarray(2 * start));
  }
}

/** The array that a call will return: the caller's `out` if there is one, checked, or else a new one. */
export function resultArray<T extends DType>(shape: readonly number[], dtype: T, out?: NDArray): NDArray<T> {
  if (out === undefined) {
    const Type = realArrayOf[dtype === 'float32' || dtype === 'complex64' ? 'single' : 'double'];
    const data = allocateResult<Reals>(Type, sizeOf(shape) * (isComplex({ dtype }) ? 2 : 1), 'the result');
    return { data: data as NDArray<T>['data'], shape: [...shape], dtype };
  }
  const given = readInput(out, 'out');
  if (given.data !== out.data || given.dtype !== dtype || !sameShape(given.shape, shape)) {
    throw invalidArgument(
      `out must be an NDArray of ${dtype} ${formatShape(shape)}, but is ${given.dtype} ${formatShape(given.shape)}`,
    );
  }
  return out as NDArray<T>;
}
