import {
  Scope,
  formatShape,
  invalidArgument,
  kernels,
  precisionOf,
  readRealInput,
  rowTasks,
  sameShape,
} from '@offgrid/core-wasm/internal';
import { widthOf, type RealArray } from '../geometry/stacks.js';
import { frameSizeOf, mapBatches, meanFrame } from './frames.js';

/** The mean of one or more frames that must be shaped as the projections' are. */
export function readMeanFrame(input: unknown, projections: RealArray, name: string): Float64Array {
  const { data, shape } = readRealInput(input, name);
  const frame = projections.shape.slice(1);
  if (data.length > 0 && (sameShape(shape, frame) || sameShape(shape.slice(1), frame))) {
    return meanFrame(data, frameSizeOf(projections));
  }
  throw invalidArgument(
    `${name} has shape ${formatShape(shape)}, but a projection has ${formatShape(frame)}; ` +
      'give one such frame, or several along a first axis',
  );
}

export function readDark(darks: unknown, projections: RealArray): Float64Array {
  return darks === undefined ? new Float64Array(frameSizeOf(projections)) : readMeanFrame(darks, projections, 'darks');
}

/**
 * (counts − dark) × the pixel's gain × the gain of that row of that view. Whatever does not come out positive and
 * finite is interpolated along its row, and counted.
 */
export function normalizeCounts(
  projections: RealArray,
  tables: { dark: Float64Array; gains: Float64Array; rowGains?: Float64Array },
): { transmission: RealArray; replaced: number } {
  using scope = new Scope();
  const precision = precisionOf(projections.data);
  const count = widthOf(projections);
  const rowsPerFrame = tables.dark.length / count;
  const [darks, gains] = [tables.dark, tables.gains].map((table) => scope.copyReals(precision, table));
  const allRowGains = tables.rowGains && scope.copyReals(precision, tables.rowGains);
  let total = 0;
  const transmission = mapBatches(projections, darks.length, (data, first) => {
    using temporary = new Scope();
    const rows = data.length / count;
    const { chunk, tasks } = rowTasks(rows, count);
    const replaced = temporary.allocate(Uint32Array, tasks);
    const rowGains = allRowGains?.subarray(first * rowsPerFrame) ?? null;
    kernels[precision].normalizeCounts(
      { data, darks, gains, rowGains, replaced, rows, rowsPerFrame, count, chunk },
      tasks,
    );
    total += replaced.reduce((a, b) => a + b);
  });
  return { transmission, replaced: total };
}
