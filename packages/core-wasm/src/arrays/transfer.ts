import type { Meanwhile } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { invalidArgument } from '../offgrid-error.js';
import { threadCount } from '../threads/use-threads.js';
import { allocateResult } from './allocate-result.js';
import { CHUNK, widenToComplex } from './elementwise.js';
import { formatShape, isComplex, precisionOf, realArrayOf, sameShape, sizeOf } from './ndarray.js';
import type { DType, NDArray, Reals } from './ndarray.js';
import { readInput } from './read-input.js';

/** The system's, not WebAssembly's. */
const PAGE_BYTES = 4096;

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

/**
 * The system maps a new array's pages at their first write, which takes several times as long as copying into them.
 * With threads, this does that while the workers compute. It overwrites the array.
 */
export function touchPages(data: Reals): Meanwhile | undefined {
  if (threadCount() === 1) return undefined;
  return () => {
    for (let i = 0; i < data.length; i += PAGE_BYTES / data.BYTES_PER_ELEMENT) data[i] = 0;
  };
}
