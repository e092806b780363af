import { lineWorkspace, memoryLeft, nextFastLength, sizeOf } from '@offgrid/core-wasm/internal';
import { CELL_BYTES, extentOf } from '../spread/grid-layout.js';
import { recordBytes } from '../spread/sort-points.js';
import { suitableWindows, type Demand, type WindowChoice } from '../window/choose-window.js';
import { fftCost, spreadingCost } from './cost-model.js';

/** A way to do a transform, and its price in nanoseconds and in bytes. */
export interface Priced {
  readonly cost: number;
  readonly bytes: number;
}

export interface GridChoice extends Priced {
  readonly window: WindowChoice;
  /** The FFT's length along each axis. */
  readonly lengths: readonly number[];
}

export interface GridProblem {
  readonly count: number;
  readonly modes: readonly number[];
  /** The part of a turn that the points cover along each axis. */
  readonly spans: readonly number[];
  readonly demand: Demand;
}

/** The fastest window and FFT lengths for a transform between points and modes. */
export function chooseGrid({ count, modes, spans, demand }: GridProblem): GridChoice {
  const { precision } = demand;
  return cheapest(
    suitableWindows(demand).map((window) => {
      const { oversampling, width } = window.shape;
      const lengths = modes.map((length) => nextFastLength(oversampling * length));
      const extents = lengths.map((length, axis) => extentOf(length * spans[axis], width));
      const stored = extents.map((extent, axis) => (axis ? Math.max(extent, modes[axis]) : extent));
      const corrections = modes.reduce((a, b) => a + b) / 2;
      const cells = corrections + sizeOf(stored) + lineWorkspace(Math.max(...lengths)) + sizeOf(modes) + count;
      const bytes = cells * CELL_BYTES[precision] + count * recordBytes(modes.length, precision);
      const cost = spreadingCost(count, extents, window, precision) + fftCost(lengths, extents, modes, precision);
      return { window, lengths, cost, bytes };
    }),
  );
}

/** The heap's free bytes need not lie together, so a choice that needs nearly all of them may yet fail. */
export function fitsWithRoom({ bytes }: Priced): boolean {
  return bytes <= 0.7 * memoryLeft();
}

/** The fastest choice that fits in memory with room to spare, or else the smallest. */
export function cheapest<Choice extends Priced>(choices: readonly Choice[]): Choice {
  const fitting = choices.filter(fitsWithRoom);
  if (fitting.length === 0) return choices.reduce((a, b) => (b.bytes < a.bytes ? b : a));
  return fitting.reduce((a, b) => (b.cost < a.cost ? b : a));
}
