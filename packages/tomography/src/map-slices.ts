import type { NDArray } from '@offgrid/core-wasm';
import {
  Scope,
  findRange,
  precisionOf,
  requireFinite,
  resultArray,
  sizeOf,
  startProgress,
  type Progress,
  type ProgressOptions,
  type Reals,
} from '@offgrid/core-wasm/internal';
import type { RealArray } from './geometry/stacks.js';

export interface ExecuteOptions extends ProgressOptions {
  /** An array of the result's shape and dtype to write into. Reusing one saves its allocation. */
  out?: NDArray;
}

export const executeOptionNames = ['out', 'onProgress', 'signal'] as const;

/** Turns one slice into another, both in the module. It may overwrite its source. */
export type SliceMap = (source: Reals, target: Reals, report: Progress) => void;

export interface SliceJob {
  readonly input: RealArray;
  readonly name: string;
  /** How many of the input's last axes make a slice. Default 2. */
  readonly rank?: number;
  /** The shape of one slice of the result. */
  readonly shape: readonly number[];
  readonly options?: ExecuteOptions;
}

/** Carries a stack through the module a slice at a time, so that the stack itself need not fit there. */
export function mapSlices({ input, name, rank = 2, shape, options }: SliceJob, map: SliceMap): RealArray {
  const report = startProgress(options);
  const leading = input.shape.slice(0, -rank);
  const slices = sizeOf(leading);
  // A fault in a late slice should not wait for the work on the others, nor leave `out` half written.
  if (slices > 1) requireFinite(input, name);

  using scope = new Scope();
  const source = scope.reals(precisionOf(input.data), input.data.length / slices);
  const target = scope.reals(precisionOf(input.data), sizeOf(shape));
  const result = resultArray([...leading, ...shape], input.dtype, options?.out);
  const data = slices > 1 ? safeFrom(result.data, input.data) : input.data;
  for (let slice = 0; slice < slices; slice++) {
    source.set(data.subarray(slice * source.length, (slice + 1) * source.length));
    if (slices === 1 && Number.isNaN(findRange(source)[0])) requireFinite(input, name);
    map(source, target, (fraction) => report((slice + fraction) / slices));
    result.data.set(target, slice * target.length);
    report((slice + 1) / slices);
  }
  return result;
}

/** A stack's data, or a copy if writing early slices of the result could overwrite later ones before they are read. */
export function safeFrom(result: Reals, data: Reals): Reals {
  const endOf = ({ byteOffset, byteLength }: Reals): number => byteOffset + byteLength;
  const overlaps = result.buffer === data.buffer && result.byteOffset < endOf(data) && data.byteOffset < endOf(result);
  const isInPlace = result.byteOffset === data.byteOffset && result.length === data.length;
  return overlaps && !isInPlace ? data.slice() : data;
}
