import { sizeOf, unitRoundoff, type Precision } from '@offgrid/core-wasm/internal';
import { CELL_BYTES, extentOf } from '../spread/grid-layout.js';
import { countOf, type Coordinates, type Points } from '../spread/points.js';
import { recordBytes } from '../spread/sort-points.js';
import { edgeShareOf, marginFor, surveyPoints, type Survey } from '../spread/survey.js';
import { suitableWindows, type WindowChoice } from '../window/choose-window.js';
import { cheapest, chooseGrid, type GridChoice, type Priced } from './choose-grid.js';
import { spreadingCost } from './cost-model.js';

export interface FreeProblem {
  readonly points: Points;
  readonly frequencies: Points;
  readonly precision: Precision;
  readonly tolerance: number;
}

/** Every coordinate along an axis is within `reach` of `centre`. */
export interface Interval {
  readonly centre: number;
  readonly reach: number;
}

/** The two grids of a type 3 transform: the one that the points are spread onto, and the one that transforms that. */
export interface FreeChoice extends Priced {
  readonly window: WindowChoice;
  readonly inner: GridChoice;
  readonly innerTolerance: number;
  readonly ofPoints: Survey;
  readonly ofFrequencies: Survey;
  /** The part of `bytes` that is kept between calls and grows with the grid: the modes' corrections. */
  readonly tableBytes: number;
}

/** A reach below this is none, beside coordinates of at most `LARGEST_COORDINATE`. */
const LEAST_REACH = 1e-150;
export const LARGEST_COORDINATE = 1e100;

/** An interval that is nearly centred is taken as centred, which saves a phase factor for every point. */
export function intervalOf({ low, high }: Coordinates): Interval {
  const centre = Math.abs(low + high) < 0.02 * (high - low) ? 0 : (low + high) / 2;
  return { centre, reach: Math.max(high - centre, centre - low, LEAST_REACH) };
}

/** The relative error that comes of rounding the phases s·x themselves. */
export function phaseRounding(points: Points, frequencies: Points): number {
  const largest = ({ low, high }: Coordinates): number => Math.max(-low, high);
  return (
    2 * unitRoundoff.double * points.reduce((sum, axis, index) => sum + largest(axis) * largest(frequencies[index]), 0)
  );
}

export function chooseGrids({ points, frequencies, precision, tolerance }: FreeProblem): FreeChoice {
  const pointReach = points.map((axis) => intervalOf(axis).reach);
  const frequencyReach = frequencies.map((axis) => intervalOf(axis).reach);
  const ofPoints = surveyPoints(
    points,
    frequencyReach.map((reach) => reach / Math.PI),
  );
  const ofFrequencies = surveyPoints(
    frequencies,
    pointReach.map((reach) => reach / Math.PI),
  );
  const pointCount = countOf(points);
  const count = countOf(frequencies);
  const resolved = sizeOf(pointReach.map((reach, axis) => 1 + (2 * reach * frequencyReach[axis]) / Math.PI));
  const margin = marginFor(Math.min(ofPoints.places, ofFrequencies.places), Math.min(pointCount, count, resolved));
  const innerEdges = points.map(edgeShareOf);

  // The two stages' errors are independent, so each may have 1/√2 of the whole.
  const share = tolerance * Math.SQRT1_2;
  return cheapest(
    suitableWindows({
      precision,
      tolerance: share,
      margin,
      edgeShares: frequencies.map(edgeShareOf),
      isOuter: true,
    }).map((window) => {
      const { oversampling, width } = window.shape;
      const spans = pointReach.map((reach, axis) => (2 * oversampling * reach * frequencyReach[axis]) / Math.PI);
      // The modes need not lie evenly about zero, and single precision adds two.
      const modes = spans.map((span) => extentOf(span, width) + 5);
      // The inner error is partly relative to each frequency's own value, and that part no correction shrinks.
      const innerTolerance = share / Math.max(1, window.gain);
      const demand = { precision, tolerance: innerTolerance, margin, edgeShares: innerEdges };
      const inner = chooseGrid({ count, modes, spans: spans.map(() => 1 / oversampling), demand });
      const cost = inner.cost + spreadingCost(pointCount, modes, window, precision);
      const perPoint = recordBytes(points.length, precision) + 3 * CELL_BYTES[precision];
      const bytes = inner.bytes + pointCount * perPoint + 2 * count * CELL_BYTES[precision];
      const tableBytes = (modes.reduce((a, b) => a + b) * CELL_BYTES[precision]) / 2;
      return { window, inner, innerTolerance, ofPoints, ofFrequencies, cost, bytes, tableBytes };
    }),
  );
}
