import { CHUNK, kernels, tasksFor, Scope } from '@offgrid/core-wasm/internal';
import type { ModeBox } from './mode-box.js';

export interface Exchange {
  readonly toWhole: boolean;
  /** Whether the part is added to the whole, and does not replace it. */
  readonly adds: boolean;
  readonly conjugate: boolean;
  /** Modes only: both arrays are real. */
  readonly real: boolean;
}

/** Plain copies of complex numbers, from the whole to the part and back. */
export const TAKE_PART: Exchange = { toWhole: false, adds: false, conjugate: false, real: false };
export const PUT_BACK: Exchange = { ...TAKE_PART, toWhole: true };

/** How a block reads and writes its share of an input or an output, multiplying by its own factors on the way. */
export interface Port {
  readonly count: number;
  /** The share is the whole array, in order. */
  readonly isWhole: boolean;
  /** Its factors are all 1. */
  readonly isPlain: boolean;
  exchange(whole: Float64Array, part: Float64Array, how: Exchange): void;
}

/** Complex factors for a port's points, or a way to make them in a scope at each use, which saves memory. */
export type Factors = Float64Array | ((scope: Scope) => Float64Array) | null;

export function pointPort(count: number, indices: Uint32Array | null, given: Factors): Port {
  return {
    count,
    isWhole: indices === null,
    isPlain: given === null,
    exchange(whole, part, how) {
      using scope = new Scope();
      const factors = typeof given === 'function' ? given(scope) : given;
      kernels.double.exchangePoints({ whole, part, indices, factors, count, chunk: CHUNK, ...how }, tasksFor(count));
    },
  };
}

/** A box of the modes `all`, with the factors exp(logScale + rate·(mode − the box's centre)). */
export function modePort(box: ModeBox, all: ModeBox, rates: readonly number[], logScale: number): Port {
  const { count, shape, bounds, centre } = box;
  const isPlain = logScale === 0 && rates.every((rate) => rate === 0);
  const growthAlong = (temporary: Scope, axis: number): Float64Array => {
    if (axis < 0) return temporary.copy(Float64Array, [1]);
    const table = temporary.allocate(Float64Array, shape[axis] + 1);
    const start = logScale / shape.length + rates[axis] * (bounds[axis].low - centre[axis]);
    const job = { table, start, step: rates[axis], count: shape[axis], chunk: CHUNK };
    kernels.double.tabulateGrowth(job, tasksFor(shape[axis]));
    return table;
  };
  const last = shape.length - 1;
  const corner = bounds.reduce((at, { low }, axis) => at * all.shape[axis] + low - all.bounds[axis].low, 0);
  return {
    count,
    isWhole: count === all.count,
    isPlain,
    exchange(whole, part, { real, ...how }) {
      using temporary = new Scope();
      const factors = { rowFactors: growthAlong(temporary, last - 1), columnFactors: growthAlong(temporary, last) };
      const layout = { columns: shape[last], rowStride: all.shape[last], count, chunk: CHUNK, isReal: real };
      kernels.double.exchangeModes(
        { whole: whole.subarray(real ? corner : 2 * corner), part, ...factors, ...layout, ...how },
        tasksFor(count),
      );
    },
  };
}
