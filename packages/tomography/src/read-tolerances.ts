import { readTolerance, type Precision } from '@offgrid/core-wasm/internal';

export type Tolerances = Readonly<Record<Precision, number>>;

/** A plan does not know its data's precision, so it keeps the caller's tolerance or the default for each. */
export function readTolerances(value: unknown): Tolerances {
  return { single: readTolerance(value, 'single'), double: readTolerance(value, 'double') };
}
