import {
  CHUNK,
  Scope,
  clamp,
  clear,
  kernels,
  tasksFor,
  unitRoundoff,
  type Jobs,
  type Meanwhile,
  type Precision,
  type Reals,
} from '@offgrid/core-wasm/internal';
import type { Window } from '../window/window.js';
import { CELL_BYTES, layOutGrid, placeAxes, type AxisMap, type GridLayout } from './grid-layout.js';
import { sortPoints, splitRange, type Range } from './sort-points.js';
import { chooseTiling, colourOf, type Tiling } from './tiling.js';

export type Lift = Jobs['spreadPoints']['lifts'][number];

export interface SpreaderSettings {
  readonly maps: readonly AxisMap[];
  readonly window: Window;
  readonly precision: Precision;
  readonly tolerance: number;
  /** From `surveyPoints`. */
  readonly crowding: number;
  /** For points off the real axis, one for each axis: see native/spread/lifted.h. Their heights must be kept. */
  readonly lifts?: Lift[];
}

/** Fitted: in each dimension, the largest grid that is reached faster at random than the points are sorted. */
const UNSORTED_BYTES = [2 ** 20, 2 ** 19, 2 ** 16];
const FEW_POINTS = 2048;
/** Unsorted points are spread onto up to this many copies of the grid, one for each task. */
const MOST_COPIES = 16;
/** Cell updates in a task: some tens of microseconds. */
const TASK_UPDATES = 2 ** 18;
/** Placing a point and finding its weights take about as long as this many updates. */
const POINT_UPDATES = 20;
/** A copy of the grid must be cleared and summed, which takes this many updates of each cell to repay. */
const UPDATES_PER_COPIED_CELL = 64;
/** Bounds on how finely an interpolation is cut. Sorted points share the copy of their box, so they go in longer runs. */
const MOST_TASKS = 1024;
const SORTED_TASK_POINTS = 8192;

export function needsSorting(count: number, dimensions: number, gridBytes: number): boolean {
  return count > FEW_POINTS && gridBytes > UNSORTED_BYTES[dimensions - 1];
}

/**
 * Carries complex values between a fixed set of points and an open grid. `spread` and `interpolate` are each other's
 * exact transposes. The order of every sum is fixed here, so no result depends on the threads.
 */
export class Spreader {
  readonly layout: GridLayout;
  /** Whether the coordinates are read again at each call, and so must be kept. */
  readonly borrowsPoints: boolean;
  readonly #precision: Precision;
  readonly #job: Omit<Jobs['spreadPoints'], 'ranges' | 'values' | 'grid' | 'copyStep'>;
  /** The ranges of points that may be spread at once. */
  readonly #rounds: Uint32Array[];
  readonly #interpolationRanges: Uint32Array;

  constructor(scope: Scope, { maps, window, precision, tolerance, crowding, lifts = [] }: SpreaderSettings) {
    const { width, terms } = window;
    const dimensions = maps.length;
    const count = maps[0].coordinates.values.length;
    const layout = (this.layout = layOutGrid(maps, width, precision));
    const axes = placeAxes(maps, layout, width);
    const updates = width ** dimensions + POINT_UPDATES;
    // A cell's rounding error grows as the square root of the number of points that are added to it. Sorted points are
    // summed in stretches, which bounds that.
    const crowded = count > FEW_POINTS && Math.sqrt(crowding * 3 ** dimensions) * unitRoundoff[precision] > tolerance;

    let records = null;
    let rounds: Range[][];
    let whole: readonly Range[] = [[0, count]];
    if (crowded || needsSorting(count, dimensions, layout.cells * CELL_BYTES[precision])) {
      const tiling = chooseTiling(layout.extents, precision, crowded, width);
      const sorted = sortPoints(scope, precision, axes, count, tiling);
      records = sorted.records;
      whole = sorted.buckets;
      rounds = byColour(sorted.buckets, tiling);
    } else {
      const copies = copiesFor(count * updates, layout.cells);
      rounds = [splitRange([0, count], Math.ceil(count / copies) || 1)];
    }

    const coefficients = scope.copyReals(precision, window.coefficients);
    const pointsPerTask = Math.max(
      Math.ceil(TASK_UPDATES / updates),
      count / MOST_TASKS,
      records ? SORTED_TASK_POINTS : 0,
    );
    this.borrowsPoints = records === null;
    this.#precision = precision;
    this.#job = { axes, dimensions, window: { width, terms, coefficients }, lifts, records };
    this.#rounds = rounds.map((ranges) => scope.copy(Uint32Array, ranges.flat()));
    this.#interpolationRanges = scope.copy(
      Uint32Array,
      whole.flatMap((range) => splitRange(range, pointsPerTask)).flat(),
    );
  }

  /** Overwrites the grid with the sum of each value times its window. */
  spread(values: Reals, grid: Reals, meanwhile?: Meanwhile): void {
    const { spreadPoints, sumCopies } = kernels[this.#precision];
    const copyCount = this.borrowsPoints ? this.#rounds[0].length / 2 : 1;
    if (copyCount <= 1) {
      clear(grid);
      this.#rounds.forEach((ranges, round) => {
        spreadPoints(
          { ...this.#job, ranges, values, grid, copyStep: 0 },
          ranges.length / 2,
          round ? undefined : meanwhile,
        );
      });
      return;
    }
    using scope = new Scope();
    const { cells } = this.layout;
    const copies = scope.complexes(this.#precision, copyCount * cells);
    clear(copies);
    spreadPoints(
      { ...this.#job, ranges: this.#rounds[0], values, grid: copies, copyStep: cells },
      copyCount,
      meanwhile,
    );
    sumCopies({ copies, grid, copyCount, length: 2 * cells, chunk: CHUNK }, tasksFor(2 * cells));
  }

  /** Overwrites each value with the sum of the grid times its window. */
  interpolate(grid: Reals, values: Reals, meanwhile?: Meanwhile): void {
    const ranges = this.#interpolationRanges;
    kernels[this.#precision].interpolatePoints(
      { ...this.#job, ranges, values, grid, copyStep: 0 },
      ranges.length / 2,
      meanwhile,
    );
  }
}

/** The copies of the grid that this many updates repay. A power of two divides evenly among the usual threads. */
function copiesFor(updates: number, cells: number): number {
  const repaid = updates / Math.max(TASK_UPDATES, UPDATES_PER_COPIED_CELL * cells);
  return 2 ** Math.floor(Math.log2(clamp(repaid, 1, MOST_COPIES)));
}

/** The buckets of each colour, fullest first, so that no thread is left with a long one at the end. */
function byColour(buckets: readonly Range[], tiling: Tiling): Range[][] {
  const colours: Range[][] = Array.from({ length: 2 ** tiling.counts.length }, () => []);
  buckets.forEach(([begin, end], bucket) => {
    if (end > begin) colours[colourOf(bucket, tiling)].push([begin, end]);
  });
  const fullness = ([begin, end]: Range): number => Math.round(Math.log2(end - begin));
  return colours
    .filter((ranges) => ranges.length > 0)
    .map((ranges) => ranges.sort((a, b) => fullness(b) - fullness(a)));
}
