import type { RealDType } from '@offgrid/core-wasm/internal';
import type { Rows } from '../rows.js';

export interface Volume {
  rows: Rows;
  /** `[slices, size, size]`, or `[size, size]` for a single image. */
  shape: readonly number[];
  dtype: RealDType;
}

/** A slice that is on disk, but not yet where a reader would look. */
export interface StagedSlice {
  commit(): Promise<void>;
  /** After `commit` it does nothing. */
  discard(): Promise<void>;
}

/** Where slices go, in any order. */
export interface Sink {
  missing(rows: Rows): number[];
  stage(row: number, body: Uint8Array): Promise<StagedSlice>;
}

/** An output, as the one who runs the command holds it. Workers have only its sink. */
export interface Output {
  sink: Sink;
  /** Called when every slice is there. */
  finish(): Promise<void>;
  /** Called instead after a failure, once nothing is being written. It keeps only what a later run can use. */
  abandon(): Promise<void>;
}
