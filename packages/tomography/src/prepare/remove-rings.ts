import type { Input } from '@offgrid/core-wasm';
import {
  LANES,
  Scope,
  checkOptions,
  clamp,
  invalidArgument,
  kernels,
  precisionOf,
  readInteger,
  tasksFor,
  threadCount,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { readSinogram, type RealArray } from '../geometry/stacks.js';
import { executeOptionNames, mapSlices, type ExecuteOptions } from '../map-slices.js';
import { mendDeadColumns } from './dead-columns.js';

export interface RingOptions extends ExecuteOptions {
  /**
   * The odd number of columns that are compared. Stripes up to half as wide are removed, and so is real detail of that
   * width if it is a circle about the axis. Default: about 2% of the detector, from 5 to 21.
   */
  width?: number;
}

/** As in native/tomography/stripes.c. */
const WIDEST = 501;

/**
 * Removes the stripes that faulty detector columns leave in a sinogram, and that become rings in its image.
 *
 * Dead and erratic columns are interpolated. The rest follows Vo, Atwood and Drakopoulos (2018): neighbouring columns
 * see nearly the same values over a scan, only in another order, so each is sorted and evened out with its neighbours.
 *
 * @example
 * const image = reconstruct(removeRings(sinogram), { angles });
 */
export function removeRings(sinogram: Input, options?: RingOptions): RealArray {
  checkOptions(options, ['width', ...executeOptionNames], 'removeRings');
  const input = readSinogram(sinogram);
  const [views, count] = input.shape.slice(-2);
  const width = readInteger(options?.width ?? 2 * clamp(Math.round(count / 100), 2, 10) + 1, 'width');
  if (width % 2 === 0 || width > WIDEST) throw invalidArgument(`width is ${width}; use an odd number up to ${WIDEST}`);

  return mapSlices({ input, name: 'sinogram', shape: [views, count], options }, (source, target) => {
    mendDeadColumns(source, count);
    levelSortedColumns(source, target, count, (width - 1) / 2);
  });
}

function levelSortedColumns(sinogram: Reals, target: Reals, count: number, reach: number): void {
  using scope = new Scope();
  const precision = precisionOf(sinogram);
  const views = sinogram.length / count;
  const ranks = {
    sorted: scope.reals(precision, sinogram.length),
    origins: scope.allocate(Uint32Array, sinogram.length),
    views,
    count,
  };
  const scratch = scope.reals(precision, 4 * views * threadCount());
  const chunk = 16;
  kernels[precision].sortColumns({ ...ranks, sinogram, scratch, chunk }, tasksFor(count, chunk));
  const corrections = scope.reals(precision, sinogram.length);
  kernels[precision].levelRanks({ ...ranks, corrections, reach }, tasksFor(views, LANES[precision]));
  // A column's fault shows at most of its ranks. What shows at only a few is the sample, and would be smeared into arcs.
  const spacing = Math.floor(views / 8);
  kernels[precision].correctColumns(
    { ...ranks, corrections, sinogram: target, spacing, chunk },
    tasksFor(count, chunk),
  );
}
