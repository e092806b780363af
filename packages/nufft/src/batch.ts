import type { ComplexDType, NDArray } from '@offgrid/core-wasm';
import {
  complexDTypeOf,
  formatShape,
  invalidArgument,
  resultArray,
  sameShape,
  sizeOf,
  type Precision,
} from '@offgrid/core-wasm/internal';
import type { ExecuteOptions } from './options.js';

/** One application of a transform: the data, and what messages call it. */
export interface Call {
  readonly data: NDArray;
  readonly name: string;
  readonly options?: ExecuteOptions;
}

/** The data's leading batch axis, if it has one. */
export function batchOf({ shape }: NDArray, expected: readonly number[], name: string, what: string): number[] {
  const batch = shape.slice(0, shape.length > expected.length ? 1 : 0);
  if (sameShape(shape.slice(batch.length), expected)) return batch;
  const lengths = expected.join(', ');
  throw invalidArgument(
    `${name} has shape ${formatShape(shape)}, but the ${what} need [${lengths}], or [batch, ${lengths}]`,
  );
}

/** The array that a call on this batch will return. */
export function resultOfBatch(
  { data, name, options }: Call,
  batch: readonly number[],
  itemShape: readonly number[],
  precision: Precision,
): NDArray<ComplexDType> {
  const result = resultArray([...batch, ...itemShape], complexDTypeOf[precision], options?.out);
  if (sizeOf(batch) > 1 && result.data.buffer === data.data.buffer) {
    throw invalidArgument(`out shares memory with ${name}; a batch needs an array of its own`);
  }
  return result;
}
