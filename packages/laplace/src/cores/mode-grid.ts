import { lineWorkspace, nextFastLength, sizeOf, unitRoundoff, type Scope } from '@offgrid/core-wasm/internal';
import { ModeTransform, extentOf, fftCost, surveyPoints } from '@offgrid/nufft/internal';
import type { AngleMap, Points, Priced } from '@offgrid/nufft/internal';
import type { Allowance } from '../blocks/envelope.js';
import { OVERSAMPLINGS, liftedCost, liftedWindow, narrowestWindow, type LiftedChoice } from './lifted-window.js';

/** A transform between modes about zero and exponents whose rates lie about zero. */
export interface ModeGridProblem {
  readonly count: number;
  readonly modes: readonly number[];
  /** Along each axis, the greatest rate for each mode, and the part of a turn that the frequencies cover. */
  readonly rates: readonly number[];
  readonly spans: readonly number[];
  readonly allowance: Allowance;
}

export interface ModeGrid extends Priced {
  readonly window: LiftedChoice;
  readonly lengths: readonly number[];
  readonly tolerance: number;
}

/** Fitted: spreading and the FFT together round as much as this many operations would, before the window's gain. */
const ROUNDINGS = 4;

/** The cheapest grid that keeps within the allowance, if any does. */
export function chooseModeGrid({ count, modes, rates, spans, allowance }: ModeGridProblem): ModeGrid | undefined {
  const grids = OVERSAMPLINGS.flatMap((oversampling) => {
    const lengths = modes.map((length) => nextFastLength(oversampling * length));
    const growth = Math.max(...rates.map((rate, axis) => (rate * lengths[axis]) / (2 * oversampling)));
    const window = narrowestWindow(oversampling, growth, allowance.window);
    if (!window || ROUNDINGS * unitRoundoff.double * window.gain ** modes.length > allowance.entry) return [];
    const extents = lengths.map((length, axis) => extentOf(length * spans[axis], window.shape.width));
    const stored = extents.map((extent, axis) => (axis ? Math.max(extent, modes[axis]) : extent));
    const bytes = 16 * (sizeOf(stored) + lineWorkspace(Math.max(...lengths)));
    const cost = liftedCost(count, extents, window) + fftCost(lengths, extents, modes, 'double');
    return [{ window, lengths, cost, bytes, tolerance: allowance.entry / window.gain ** modes.length }];
  });
  return grids.sort((a, b) => a.cost - b.cost)[0];
}

export interface ModeGridAxis extends AngleMap {
  readonly first: number;
  readonly count: number;
  readonly rates: Float64Array;
  readonly centreRate: number;
}

/** A NUFFT at complex angles: exp(k (a + ib)) is exp(ik (b − ia)). Rates are scaled as the frequencies are. */
export function buildModeGrid(
  scope: Scope,
  grid: ModeGrid,
  frequencies: Points,
  axes: readonly ModeGridAxis[],
): ModeTransform {
  const { window, lengths, tolerance } = grid;
  const cellsPerUnit = axes.map(({ turnsPerUnit }, axis) => lengths[axis] * (turnsPerUnit[0] + turnsPerUnit[1]));
  const lifts = axes.map(({ rates, centreRate }, axis) => ({
    heights: rates,
    centre: centreRate,
    scale: -2 * cellsPerUnit[axis],
  }));
  const counts = axes.map(({ count }) => count);
  return new ModeTransform(scope, {
    points: frequencies,
    angles: axes,
    modes: axes.map(({ first, count }, axis) => ({
      first,
      count,
      rotation: 0,
      stride: sizeOf(counts.slice(axis + 1)),
    })),
    grid: { lengths, designed: liftedWindow(window), lifts: window.shape.growth ? lifts : [] },
    precision: 'double',
    tolerance,
    crowding: surveyPoints(
      frequencies,
      cellsPerUnit.map((cells) => cells / 2),
    ).crowding,
  });
}
