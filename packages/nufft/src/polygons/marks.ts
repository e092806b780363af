import { Scope, clear, kernels, rowTasks, tasksFor, type Jobs, type Progress } from '@offgrid/core-wasm/internal';
import { exactScale, layOutGrid, placeAxes, type AxisMap, type GridLayout } from '../spread/grid-layout.js';
import { sortPoints } from '../spread/sort-points.js';
import type { Tiling } from '../spread/tiling.js';
import type { Window } from '../window/window.js';

/**
 * What a mark is along one axis: the window at a point; the window's integral up to a point, as its differences from
 * cell to cell; or the window's integral over an interval of at most `LONGEST_INTERVAL` cells.
 */
export const Profile = { point: 0, step: 1, interval: 2 } as const;
export type Profile = (typeof Profile)[keyof typeof Profile];

/** One less than in native/shapes/marks.c, since its ends round to cells. */
export const LONGEST_INTERVAL = 31;
/** Marks are spread this many at a time, which bounds the memory. */
const CAPACITY = 2 ** 18;
/** A strip of 2⁶ rows is longer than any mark, so strips of one parity never meet. */
const STRIP_BITS = 6;
const COLUMNS_PER_TASK = 256;

export interface MarkGridSettings {
  readonly window: Window;
  /** Cells per unit along each axis. */
  readonly lengths: readonly number[];
  /** The least x and y of any mark, then the greatest. */
  readonly bounds: ArrayLike<number>;
  /** 1 for a real grid, 2 for a complex one. */
  readonly parts: number;
  /** Cells to leave room for in each row. */
  readonly room: number;
  /** About how many marks will come. */
  readonly expected: number;
  readonly report: Progress;
}

/** An open grid on which marks are spread: see native/shapes/marks.c. */
export class MarkGrid {
  readonly layout: GridLayout;
  readonly data: Float64Array;
  readonly #settings: MarkGridSettings;
  readonly #job: Omit<Jobs['spreadMarks'], 'profiles' | 'records' | 'ranges'>;
  /** Six columns, in the order of `add`'s arguments. */
  readonly #marks: Float64Array;
  readonly #capacity: number;
  #profiles: readonly Profile[] = [];
  #count = 0;
  #spread = 0;

  constructor(scope: Scope, settings: MarkGridSettings) {
    const { window, lengths, bounds, parts, room, expected } = settings;
    const capacity = (this.#capacity = Math.min(CAPACITY, Math.ceil(expected) + 256));
    this.#marks = scope.allocate(Float64Array, 6 * capacity);
    const column = (index: number): Float64Array => this.#marks.subarray(index * capacity, (index + 1) * capacity);
    const maps: AxisMap[] = lengths.map((length, axis) => ({
      coordinates: { values: column(axis), low: bounds[axis], high: bounds[axis + 2] },
      centre: 0,
      scale: exactScale(length, 1),
      room: axis ? room : 0,
    }));
    // A step is one cell longer than the window, and the last vector of a row may take another.
    this.layout = layOutGrid(maps, window.width + 4, 'double');
    this.data = scope.allocate(Float64Array, parts * this.layout.cells);
    clear(this.data);

    const { coefficients, total } = integrate(window);
    const { width, terms } = window;
    this.#settings = settings;
    this.#job = {
      axes: placeAxes(maps, this.layout, width),
      ends: [column(2), column(3)],
      values: [column(4), column(5)],
      parts,
      window: { width, terms, coefficients: scope.copy(Float64Array, window.coefficients) },
      integral: { width, terms: terms + 1, coefficients: scope.copy(Float64Array, coefficients) },
      halfTotal: total / 2,
      grid: this.data,
    };
  }

  /** Spreads every mark that `write` adds. */
  spread(alongX: Profile, alongY: Profile, write: () => void): void {
    this.#profiles = [alongX, alongY];
    write();
    this.#flush();
  }

  /** Adds a mark at (x₀, y₀). Along an axis on which it is an interval, it ends at x₁ or y₁. */
  add(x0: number, y0: number, x1: number, y1: number, re: number, im: number): void {
    const marks = this.#marks;
    const capacity = this.#capacity;
    const at = this.#count;
    marks[at] = x0;
    marks[at + capacity] = y0;
    marks[at + 2 * capacity] = x1;
    marks[at + 3 * capacity] = y1;
    marks[at + 4 * capacity] = re;
    marks[at + 5 * capacity] = im;
    if (++this.#count === capacity) this.#flush();
  }

  /** Adds the mark whose six numbers, in the order of `add`'s, start at `from`. */
  addRow(rows: Float64Array, from: number): void {
    const marks = this.#marks;
    const capacity = this.#capacity;
    for (let i = 0, at = this.#count; i < 6; i++, at += capacity) marks[at] = rows[from + i];
    if (++this.#count === capacity) this.#flush();
  }

  /** Turns the steps along an axis from differences into what they stand for. */
  sumAlong(axis: number): void {
    if (this.#spread === 0) return;
    const { parts } = this.#settings;
    const { extents, strides } = this.layout;
    const [rows, length] = [extents[0], 2 * Math.ceil((parts * extents[1]) / 2)];
    const job = { grid: this.data, rows, length, stride: parts * strides[0], parts };
    if (axis === 0) {
      kernels.double.sumAlongColumns({ ...job, chunk: COLUMNS_PER_TASK }, tasksFor(length, COLUMNS_PER_TASK));
    } else {
      const { chunk, tasks } = rowTasks(rows, length);
      kernels.double.sumAlongRows({ ...job, chunk }, tasks);
    }
  }

  #flush(): void {
    if (this.#count === 0) return;
    using scope = new Scope();
    const axes = Array.from(this.#job.axes);
    const { records, buckets } = sortPoints(scope, 'double', axes, this.#count, inStrips(this.layout.extents));
    for (const parity of [0, 1]) {
      const strips = buckets.filter(([begin, end], strip) => strip % 2 === parity && end > begin);
      const ranges = scope.copy(Uint32Array, strips.flat());
      kernels.double.spreadMarks({ ...this.#job, profiles: this.#profiles, records, ranges }, strips.length);
    }
    this.#spread += this.#count;
    this.#count = 0;
    this.#settings.report(Math.min(1, this.#spread / this.#settings.expected));
  }
}

/** Strips of whole rows, each swept from one end to the other. */
function inStrips([rows, columns]: readonly number[]): Tiling {
  const tileBits = Math.max(3, Math.ceil(Math.log2(columns / 4096)));
  return {
    axes: [
      { bucketBits: STRIP_BITS, bucketStride: 1, tileBits: STRIP_BITS - 1, tileStride: 1 },
      { bucketBits: 30, bucketStride: 0, tileBits, tileStride: 2 },
    ],
    counts: [Math.ceil(rows / 2 ** STRIP_BITS), 1],
    tiles: 2 * Math.ceil(columns / 2 ** tileBits),
  };
}

/**
 * For each tap from the last inward to the middle, all that its cell has had of a point which came from far below:
 * the whole of every later tap, and this one up to the offset. Half the window's total is taken off, which makes the
 * taps on the left the negatives of those on the right at the opposite offset.
 */
function integrate({ width, terms, coefficients }: Window): { coefficients: Float64Array; total: number } {
  const pairs = Math.ceil(width / 2);
  const integrals = new Float64Array(pairs * (terms + 1));
  let passed = 0;
  for (let pair = 0; pair < pairs; pair++) {
    const row = integrals.subarray(pair * (terms + 1), (pair + 1) * (terms + 1));
    let [atStart, atEnd] = [0, 0];
    for (let t = 0; t < terms; t++) {
      // The offset moves by 2 across a cell.
      row[t] = coefficients[pair * terms + t] / (2 * (terms - t));
      atStart += (terms - t) % 2 ? -row[t] : row[t];
      atEnd += row[t];
    }
    row[terms] = passed - atStart;
    passed += (atEnd - atStart) / (2 * pair + 1 === width ? 2 : 1);
  }
  for (let pair = 1; pair <= pairs; pair++) integrals[pair * (terms + 1) - 1] -= passed;
  return { coefficients: integrals, total: 2 * passed };
}
