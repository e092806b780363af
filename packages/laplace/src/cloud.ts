import { CHUNK, Scope, findRange, kernels, tasksFor } from '@offgrid/core-wasm/internal';
import type { Coordinates } from '@offgrid/nufft/internal';

export interface Interval {
  readonly low: number;
  readonly high: number;
}

export const centreOf = ({ low, high }: Interval): number => low / 2 + high / 2;
export const radiusOf = ({ low, high }: Interval): number => high / 2 - low / 2;
export const largestOf = ({ low, high }: Interval): number => Math.max(-low, high);

/** A column of doubles in the module, with its least and greatest value. */
export interface Column extends Coordinates {
  readonly values: Float64Array;
}

export function columnOf(values: Float64Array): Column {
  const [low, high] = findRange(values);
  return { values, low, high };
}

/** Writes factor · values[stride · index] for each index, or for 0, 1, … if there are none. */
export function gatherColumn(
  target: Float64Array,
  values: Float64Array,
  indices: Uint32Array | null,
  { stride = 1, factor = 1 }: { stride?: number; factor?: number } = {},
): Float64Array {
  const count = target.length;
  kernels.double.gatherColumn({ values, indices, target, count, chunk: CHUNK, stride, factor }, tasksFor(count));
  return target;
}

/** A cloud that has its own copy of its columns. */
export interface LoadedCloud {
  readonly columns: readonly Column[];
  /** Each point's place in the whole set, or null if this is the whole set. */
  readonly indices: Uint32Array | null;
}

/** Some of the rows of a table of points. A planner cuts clouds up, and loads only those that it settles on. */
export class Cloud {
  readonly count: number;
  readonly bounds: readonly Interval[];
  readonly #scope: Scope;
  readonly #table: readonly Column[];
  readonly #indices: Uint32Array | null;
  readonly #halves = new Map<number, Cloud[]>();
  #loaded: LoadedCloud | undefined;

  /** The indices of every part go in the scope, which may end when the planning does. */
  constructor(scope: Scope, table: readonly Column[], indices: Uint32Array | null = null) {
    this.#scope = scope;
    this.#table = table;
    this.#indices = indices;
    this.count = indices?.length ?? table[0].values.length;
    using temporary = new Scope();
    const room = indices && temporary.allocate(Float64Array, this.count);
    this.bounds = table.map((column) => {
      const { low, high } =
        room && column.low < column.high ? columnOf(gatherColumn(room, column.values, indices)) : column;
      return { low, high };
    });
  }

  valueAt(column: number, point: number): number {
    return this.#table[column].values[this.#indices ? this.#indices[point] : point];
  }

  /** The points with low ≤ value < high in one column. */
  between(column: number, low: number, high: number): Cloud {
    const { count } = this;
    if (low <= this.bounds[column].low && high > this.bounds[column].high) return this;
    using temporary = new Scope();
    const kept = temporary.allocate(Uint32Array, count);
    const tallies = temporary.allocate(Uint32Array, tasksFor(count));
    const { values } = this.#table[column];
    kernels.double.keepBetween(
      { values, indices: this.#indices, count, chunk: CHUNK, low, high, kept, tallies },
      tallies.length,
    );
    const total = tallies.reduce((a, b) => a + b, 0);
    const indices = this.#scope.allocate(Uint32Array, total);
    for (let task = 0, start = 0; task < tallies.length; start += tallies[task++]) {
      indices.set(kept.subarray(task * CHUNK, task * CHUNK + tallies[task]), start);
    }
    return new Cloud(this.#scope, this.#table, indices);
  }

  /** Cuts a column that is not constant into two parts. The first cut asked for serves all later callers. */
  halves(column: number, at: number = centreOf(this.bounds[column])): Cloud[] {
    const { low, high } = this.bounds[column];
    const cut = at > low && at <= high ? at : high;
    const halves = this.#halves.get(column) ?? [
      this.between(column, -Infinity, cut),
      this.between(column, cut, Infinity),
    ];
    this.#halves.set(column, halves);
    return halves;
  }

  load(scope: Scope): LoadedCloud {
    const indices = this.#indices;
    if (!indices) return { columns: this.#table, indices };
    return (this.#loaded ??= {
      indices: scope.copy(Uint32Array, indices),
      columns: this.#table.map(({ values }, column) => ({
        ...this.bounds[column],
        values: gatherColumn(scope.allocate(Float64Array, this.count), values, indices),
      })),
    });
  }
}
