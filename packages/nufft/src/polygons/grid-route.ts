import { Scope } from '@offgrid/core-wasm/internal';
import { WaveDegrees } from '../quadrature/wave-degree.js';
import { edgeShareOf } from '../spread/survey.js';
import { chooseGrid } from '../transform/choose-grid.js';
import { windowOf } from '../window/choose-window.js';
import { gridToBlock, gridToList } from './grid-spectrum.js';
import { MarkGrid } from './marks.js';
import type { Route, ShapeProblem } from './route.js';
import { countMarks, spreadOutline } from './spread-outline.js';

/** A grid for higher frequencies than this would have more cells along an axis than can be counted. */
const MOST_REACH = 2 ** 24;
/** On a coarser grid the window would span several periods, and gather the rounding of each. */
const FEWEST_MODES = 16;
/** Fitted: nanoseconds to set a grid up, and to interpolate it at one frequency of a list. */
const OVERHEAD = 150_000;
const LISTED = 120;
/** Fitted: how much greater the error is in a block that lies at the edge of the window's band. */
const OFF_CENTRE = 10;
/** Beside the estimates for a block on a complex grid: a real grid's time, and a list's time and memory. */
const REAL_SHARE = 0.6;
const LIST_TIME = 4;
const LIST_MEMORY = 5;
/** The bytes that those estimates count for a point, and the bytes for each frequency of a list. */
const POINT_BYTES = 40;
const LISTED_BYTES = 100;
/** The share of the time that spreading is taken to have, for progress. */
const SPREADING = 0.9;

/** Beylkin's method: project the shapes on the window's translates, take the FFT, and undo the window. */
export function gridRoute({ outline, targets, tolerance, report }: ShapeProblem): Route | undefined {
  const { reach, list, low, high, shape } = targets;
  if (Math.max(...reach) > MOST_REACH) return undefined;
  const { bounds } = outline;
  const resolution = { reach, degrees: WaveDegrees.within(tolerance / 100) };
  const { marks, nodes } = countMarks(outline, resolution);
  const gaps = low.map((first, axis) => Math.max(0, first, -high[axis]));
  // Far from zero the result is small, and the error at the nodes is not.
  if (nodes > 0 && gaps.some((gap, axis) => gap > 2 * (high[axis] - low[axis] + 1))) return undefined;
  const modes = reach.map((frequency) => Math.max(FEWEST_MODES, 2 * Math.ceil(frequency)));
  const edgeShares = modes.map((count, axis) =>
    list ? edgeShareOf(list[axis]) : Math.max(1 / count, 1 - shape[axis] / (2 * reach[axis] + 1)),
  );
  const {
    window: choice,
    lengths,
    cost,
    bytes,
  } = chooseGrid({
    count: marks,
    modes,
    spans: [bounds[2] - bounds[0], bounds[3] - bounds[1]],
    demand: { precision: 'double', tolerance, margin: 1, edgeShares },
  });

  const run = (result: Float64Array): number => {
    using scope = new Scope();
    const window = windowOf(choice);
    const parts = outline.isComplex || list ? 2 : 1;
    const room = list ? 0 : (shape[1] * 2) / parts;
    const settings = { window, lengths, bounds, parts, room, expected: marks };
    const grid = new MarkGrid(scope, { ...settings, report: (fraction) => report(SPREADING * fraction) });
    const squares = spreadOutline(outline, grid, lengths, resolution);
    const projection = { grid, window, lengths, parts };
    if (list) gridToList(projection, list, tolerance, result);
    else gridToBlock(projection, targets, result);

    // A node's error is that of a step along x, which is 1 / (2πm) at frequency m.
    const offCentre = low.some((first, axis) => Math.abs(first + high[axis]) > 1) ? OFF_CENTRE : 1;
    const ofStep = list ? 1 : offCentre * Math.min(1 / (1 + 2 * Math.PI * gaps[0]), 1 / Math.sqrt(shape[0]));
    // Interpolation errs in proportion to the whole band, however little of it is at the listed frequencies.
    const ofBand = list ? outline.energy / (modes[0] * modes[1]) : 0;
    return Math.sqrt(squares * ofStep ** 2 + ofBand);
  };
  // The estimates are for a complex grid and for points that are all in memory.
  const gridBytes = bytes - POINT_BYTES * marks;
  if (list) {
    return {
      cost: OVERHEAD + LIST_TIME * cost + LISTED * targets.count,
      bytes: LIST_MEMORY * gridBytes + LISTED_BYTES * targets.count,
      run,
    };
  }
  return { cost: OVERHEAD + (outline.isComplex ? cost : REAL_SHARE * cost), bytes: gridBytes, run };
}
