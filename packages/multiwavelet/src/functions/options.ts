import { invalidArgument, readInteger, readTolerance } from '@offgrid/core-wasm/internal';
import { LEAST_TOLERANCE } from '../tree/accuracy.js';
import { MOST_ORDER } from '../tree/basis.js';

export const DEFAULT_DEPTH = 40;

export function toleranceFrom(value: unknown, otherwise: number = 1e-6): number {
  return value === undefined ? otherwise : Math.max(LEAST_TOLERANCE, readTolerance(value, 'double'));
}

export function readBounded(value: unknown, name: string, most: number): number {
  if (readInteger(value, name) <= most) return value as number;
  throw invalidArgument(`${name} is ${value}; use at most ${most}`);
}

export function orderFrom(value: unknown): number | undefined {
  return value === undefined ? undefined : readBounded(value, 'order', MOST_ORDER);
}

/** The order that was fastest in trials on Gaussians and cusps. It is even, since an odd one costs as much as the next. */
export function defaultOrder(tolerance: number): number {
  return Math.min(MOST_ORDER, 2 * Math.round(2.4 - 0.55 * Math.log10(tolerance)));
}
