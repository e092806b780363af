import type { Input } from '@offgrid/core-wasm';
import {
  Scope,
  checkOptions,
  kernels,
  precisionOf,
  progressOptionNames,
  readPositive,
  rowTasks,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import type { RealArray } from '../geometry/stacks.js';
import { mapSlices } from '../map-slices.js';
import { quantile, sampleValues } from '../statistics.js';
import { readProjections } from './frames.js';

export interface ZingerOptions extends ProgressOptions {
  /** How far a pixel must stand above its neighbours, as a share of the frame's bright level. Default: 0.1. */
  threshold?: number;
}

export interface ZingerResult {
  projections: RealArray;
  /** How many samples were replaced. */
  zingers: number;
}

/**
 * Replaces the bright specks that stray rays leave on the detector by the median of the 3 × 3 pixels around them. It
 * takes counts or transmission, as `[angles, rows, detectors]` or `[angles, detectors]`.
 *
 * @example
 * const { projections, zingers } = removeZingers(counts);
 */
export function removeZingers(projections: Input, options?: ZingerOptions): ZingerResult {
  checkOptions(options, ['threshold', ...progressOptionNames], 'removeZingers');
  const threshold = readPositive(options?.threshold ?? 0.1, 'threshold');
  const input = readProjections(projections);
  const [rows, count] = input.shape.slice(-2);
  const { chunk, tasks } = rowTasks(rows, count);
  using scope = new Scope();
  const replaced = scope.allocate(Uint32Array, tasks);
  let zingers = 0;
  const cleaned = mapSlices({ input, name: 'projections', shape: [rows, count], options }, (source, target) => {
    const sample = sampleValues(source.length, (i) => Math.abs(source[i]));
    const excess = threshold * quantile(sample, 0.9);
    kernels[precisionOf(source)].replaceZingers({ source, target, replaced, rows, count, chunk, excess }, tasks);
    zingers += replaced.reduce((a, b) => a + b);
  });
  return { projections: cleaned, zingers };
}
