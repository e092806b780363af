import { CHUNK, Scope, kernels, tasksFor } from '@offgrid/core-wasm/internal';
import { RADIANS, Spreader, exactScale, extentOf, surveyPoints, type Priced } from '@offgrid/nufft/internal';
import type { Core } from '../blocks/block-sum.js';
import type { Allowance } from '../blocks/envelope.js';
import type { Column } from '../cloud.js';
import { OVERSAMPLINGS, liftedCost, liftedWindow, narrowestWindow, type LiftedChoice } from './lifted-window.js';
import { buildModeGrid, chooseModeGrid, type ModeGrid } from './mode-grid.js';

// exp(s t), for s = a + ib near the imaginary axis and t = u + iv near the real one. The nodes are spread onto a grid
// in t, which then serves as the modes of a type 2 transform. Both windows are taken at complex offsets, and the first
// one's correction at a complex frequency.

/** Four real numbers that go with a, b, u and v. */
export type Parts<T> = Readonly<Record<'a' | 'b' | 'u' | 'v', T>>;

export interface FreeGrid extends Priced {
  readonly window: LiftedChoice;
  readonly cellsPerUnit: number;
  readonly inner: ModeGrid;
}

/**
 * The window is fitted on real frequencies. With its band widened by this many times the rates, its error and gain at
 * complex ones grow by at most `OFF_BAND`.
 */
const BAND_MARGIN = 24;
const OFF_BAND = 2;
const LONGEST_GRID = 2 ** 27;

/** The cheapest pair of grids for parts that reach this far from their centres, if any keeps within the allowance. */
export function chooseFreeGrid(
  reach: Parts<number>,
  exponentCount: number,
  nodeCount: number,
  allowance: Allowance,
): FreeGrid | undefined {
  const band = reach.b + BAND_MARGIN * reach.a;
  const offBand = reach.a ? OFF_BAND : 1;
  const grids = OVERSAMPLINGS.flatMap((oversampling) => {
    // With 24 bits, its products below are exact.
    const [cellsPerUnit] = exactScale(1, ((1 + 1e-6) * oversampling * band) / Math.PI);
    const window = narrowestWindow(oversampling, band * reach.v, allowance.window / (2 * offBand));
    if (!window || !(cellsPerUnit > 0)) return [];
    const cells = extentOf(2 * cellsPerUnit * reach.u, window.shape.width) + 2;
    if (cells > LONGEST_GRID) return [];
    const allowed = allowance.entry / (2 * window.gain);
    const inner = chooseModeGrid({
      count: exponentCount,
      modes: [cells],
      rates: [reach.a / cellsPerUnit],
      spans: [1 / oversampling],
      allowance: { entry: allowed, window: allowed },
    });
    if (!inner) return [];
    const cost = inner.cost + liftedCost(nodeCount, [cells], window);
    return [{ window, cellsPerUnit, inner, cost, bytes: inner.bytes + 16 * cells }];
  });
  return grids.sort((a, b) => a.cost - b.cost)[0];
}

/** Builds the core, and multiplies the exponents' factors by the window's correction. */
export function buildFreeGrid(
  scope: Scope,
  grid: FreeGrid,
  { a, b, u, v }: Omit<Parts<Column>, 'v'> & { v?: Column },
  centre: Parts<number>,
  factors: Float64Array,
): Core {
  const { cellsPerUnit } = grid;
  const window = liftedWindow(grid.window);
  const spreader = new Spreader(scope, {
    maps: [{ coordinates: u, centre: centre.u, scale: [cellsPerUnit, 0] }],
    window,
    precision: 'double',
    tolerance: grid.inner.tolerance,
    crowding: surveyPoints([u], [cellsPerUnit / 2]).crowding,
    lifts: v && grid.window.shape.growth ? [{ heights: v.values, centre: centre.v, scale: 2 * cellsPerUnit }] : [],
  });
  const { firsts, extents, cells } = spreader.layout;
  const [turns, turnsRest] = RADIANS.turnsPerUnit;
  const [leading] = exactScale(1, turns / cellsPerUnit);
  const turnsPerUnit = [leading, (turns - leading * cellsPerUnit + turnsRest) / cellsPerUnit] as const;
  const inner = buildModeGrid(
    scope,
    grid.inner,
    [b],
    [{ centre: centre.b, turnsPerUnit, first: firsts[0], count: extents[0], rates: a.values, centreRate: centre.a }],
  );

  using temporary = new Scope();
  const count = a.values.length;
  const scale = window.oversampling / (Math.PI * cellsPerUnit);
  const points = { re: a.values, im: b.values, centreRe: centre.a, centreIm: centre.b, scale };
  const series = temporary.copy(Float64Array, window.correction);
  kernels.double.correctExponents(
    { points, values: factors, series, count, chunk: CHUNK, terms: series.length },
    tasksFor(count),
  );

  return {
    toExponents(values, sums) {
      using work = new Scope();
      const modes = work.complexes('double', cells);
      spreader.spread(values, modes);
      inner.toPoints(modes, sums, { sign: 1 });
    },
    toNodes(values, sums) {
      using work = new Scope();
      const modes = work.complexes('double', cells);
      inner.toFrequencies(values, modes, { sign: 1 });
      spreader.interpolate(modes, sums);
    },
  };
}
