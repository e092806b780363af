// The iteration counts energies from a level, which it takes for the potential outside the box.
import { rangeOf, tabulate } from '@offgrid/core-wasm/internal';
import type { Domain } from '../tree/domain.js';

export type Potential = (...point: number[]) => number;

/** By dimension, the side of the grid that surveys a potential. */
const SURVEY_SIDES = [1024, 128, 32];

/** The potential's highest value at the middle of a face. */
export function levelAtFaces({ low, high, sides }: Domain, potential: Potential): number {
  const middle = low.map((end, axis) => end + sides[axis] / 2);
  const faces = middle.flatMap((_, axis) => [middle.with(axis, low[axis]), middle.with(axis, high[axis])]);
  const values = faces.map((point) => potential(...point)).filter(Number.isFinite);
  return values.length > 0 ? Math.max(...values) : 0;
}

/**
 * A step multiplies a broad bump on a barrier of height V by (level − V) / (level − E), which must not be below −1. So
 * a level half way up the highest barrier is safe. Without a well to go with the barrier, the level stays.
 */
export function levelForBarriers({ dimensions, low, sides }: Domain, potential: Potential, atFaces: number): number {
  const side = SURVEY_SIDES[dimensions - 1];
  const pointOf = (index: number): number[] =>
    low.map((end, axis) => end + (sides[axis] * ((Math.floor(index / side ** axis) % side) + 0.5)) / side);
  const values = tabulate(side ** dimensions, (index) => potential(...pointOf(index)));
  const [bottom, top] = rangeOf(values.filter(Number.isFinite));
  return bottom < atFaces && top > atFaces ? (top + atFaces) / 2 : atFaces;
}

/** A potential less a level. Whatever is not a number passes through, for the sampler to refuse. */
export function lowered(potential: Potential, level: number, dimensions: number): Potential {
  const lower = (value: number): number => (typeof value === 'number' ? value - level : value);
  if (dimensions === 1) return (x) => lower(potential(x));
  return dimensions === 2 ? (x, y) => lower(potential(x, y)) : (x, y, z) => lower(potential(x, y, z));
}
