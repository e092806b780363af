import {
  Scope,
  formatShape,
  requireMemory,
  sizeOf,
  transformLines,
  type LineSide,
  type Precision,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { CELL_BYTES, exactScale } from '../spread/grid-layout.js';
import { countOf, withinOneTurn, type Points } from '../spread/points.js';
import { Spreader, type Lift } from '../spread/spreader.js';
import { marginFor, surveyPoints } from '../spread/survey.js';
import { windowOf } from '../window/choose-window.js';
import type { Window } from '../window/window.js';
import { chooseGrid, type GridChoice } from './choose-grid.js';
import { correctModes } from './corrections.js';
import type { Pass, Sign, Transform } from './transform.js';

/** One axis of an array of modes: the frequencies from `first` upward, stored as `LineSide` describes. */
export interface ModeAxis {
  readonly count: number;
  readonly first: number;
  readonly rotation: number;
  readonly stride: number;
}

/** How a coordinate becomes an angle: it is (x − centre) · turnsPerUnit turns. The factor is the sum of two terms. */
export interface AngleMap {
  readonly centre: number;
  readonly turnsPerUnit: readonly [number, number];
}

/** A grid whose window the caller has designed, as points off the real axis need. */
export interface DesignedGrid {
  readonly lengths: readonly number[];
  readonly designed: Window;
  readonly lifts: Lift[];
}

export interface ModeSettings {
  readonly points: Points;
  readonly angles: readonly AngleMap[];
  readonly modes: readonly ModeAxis[];
  readonly grid: GridChoice | DesignedGrid;
  readonly precision: Precision;
  readonly tolerance: number;
  readonly crowding: number;
}

export interface ModePass extends Pass {
  /**
   * The modes are a real array: `toFrequencies` gives the real part alone. With points in the half-plane of positive
   * first coordinates, which real modes always allow, the grid and its FFT cost half.
   */
  readonly real?: boolean;
  /** For `toPoints`, room for the fine grid. In one dimension the modes may lie in it. */
  readonly workspace?: Reals;
}

export type ModeOrder = 'centered' | 'fft';

/** 1 / 2π, and what rounding leaves of it. */
export const RADIANS: AngleMap = { centre: 0, turnsPerUnit: [0.15915494309189535, -9.839338337591243e-18] };

/** Types 1 and 2: spread onto a fine grid, take its FFT, and correct each mode for the window; or the reverse. */
export class ModeTransform implements Transform {
  readonly borrowsPoints: boolean;
  readonly gridBytes: number;
  readonly #precision: Precision;
  readonly #spreader: Spreader;
  readonly #lengths: readonly number[];
  readonly #modes: readonly ModeAxis[];
  readonly #corrections: readonly Reals[];

  /** For points in radians, of any size, and a row-major array of modes. What it allocates goes in the scope. */
  static create(
    scope: Scope,
    problem: { points: Points; modes: readonly number[]; precision: Precision; tolerance: number; order?: ModeOrder },
  ): ModeTransform {
    const { precision, tolerance, order } = problem;
    // Along an axis of one mode nothing varies.
    const varying = problem.modes.flatMap((count, axis) => (count > 1 ? [axis] : []));
    const kept = varying.length > 0 ? varying : [0];
    const counts = kept.map((axis) => problem.modes[axis]);
    const points = kept.map((axis) => withinOneTurn(scope, problem.points[axis]));

    const count = countOf(points);
    const { places, crowding } = surveyPoints(
      points,
      counts.map((length) => length / (2 * Math.PI)),
    );
    const margin = marginFor(places, Math.min(count, sizeOf(counts)));
    const demand = { precision, tolerance, margin, edgeShares: counts.map((length) => 1 / length) };
    const grid = chooseGrid({
      count,
      modes: counts,
      spans: points.map(({ low, high }) => (high - low) / (2 * Math.PI)),
      demand,
    });
    requireMemory(grid.bytes, `a transform between ${count} points and ${formatShape(problem.modes)} modes`);

    const transform = new ModeTransform(scope, {
      points,
      angles: points.map(() => RADIANS),
      modes: centredModes(counts, order),
      grid,
      precision,
      tolerance,
      crowding,
    });
    if (!transform.borrowsPoints) {
      for (const folded of points) if (!problem.points.includes(folded)) scope.free(folded.values);
    }
    return transform;
  }

  constructor(scope: Scope, { points, angles, modes, grid, precision, tolerance, crowding }: ModeSettings) {
    const [window, lifts] = 'designed' in grid ? [grid.designed, grid.lifts] : [windowOf(grid.window)];
    const maps = points.map((coordinates, axis) => ({
      coordinates,
      centre: angles[axis].centre,
      scale: exactScale(grid.lengths[axis], ...angles[axis].turnsPerUnit),
      // The FFT's passes leave each line's modes at its start.
      room: axis > 0 ? modes[axis].count : 0,
    }));
    this.#spreader = new Spreader(scope, { maps, window, precision, tolerance, crowding, lifts });
    this.#corrections = modes.map((axis, index) => correctModes(scope, precision, window, axis, grid.lengths[index]));
    this.#precision = precision;
    this.#lengths = grid.lengths;
    this.#modes = modes;
    this.borrowsPoints = this.#spreader.borrowsPoints;
    this.gridBytes = this.#spreader.layout.cells * CELL_BYTES[precision];
  }

  toFrequencies(values: Reals, spectrum: Reals, { sign, meanwhile, real }: ModePass): void {
    using scope = new Scope();
    const grid = scope.complexes(this.#precision, this.#spreader.layout.cells);
    this.#spreader.spread(values, grid, meanwhile);
    for (let axis = this.#modes.length - 1; axis >= 0; axis--) {
      const { cells, modes, ...lines } = this.#linesAlong(axis, grid, spectrum, sign, real);
      transformLines({ ...lines, source: cells, target: modes });
    }
  }

  toPoints(spectrum: Reals, values: Reals, { sign, meanwhile, real, workspace }: ModePass): void {
    using scope = new Scope();
    const grid = workspace ?? scope.complexes(this.#precision, this.#spreader.layout.cells);
    for (let axis = 0; axis < this.#modes.length; axis++) {
      const { cells, modes, ...lines } = this.#linesAlong(axis, grid, spectrum, sign, real);
      transformLines({ ...lines, source: modes, target: cells });
    }
    this.#spreader.interpolate(grid, values, meanwhile);
  }

  /**
   * The FFT along one axis, between the stage where the axes before it are still cells and those after it are already
   * modes. Only axis 0 touches the spectrum; the others work in place in the grid.
   */
  #linesAlong(axis: number, grid: Reals, spectrum: Reals, sign: Sign, real?: boolean): Lines {
    const { firsts, extents, strides } = this.#spreader.layout;
    const [inner, outer] = this.#modes
      .map((_, other) => other)
      .filter((other) => other !== axis)
      .reverse();
    const countAlong = (other?: number): number =>
      other === undefined ? 1 : other < axis ? extents[other] : this.#modes[other].count;
    const stepsOf = (steps: readonly number[]): Pick<LineSide, 'step' | 'innerStep' | 'outerStep'> => ({
      step: steps[axis],
      innerStep: steps[inner],
      outerStep: steps[outer],
    });
    const { count, first, rotation } = this.#modes[axis];
    const storage =
      axis > 0
        ? { data: grid, ...stepsOf(strides) }
        : { data: spectrum, real, ...stepsOf(this.#modes.map(({ stride }) => stride)) };
    return {
      length: this.#lengths[axis],
      sign,
      innerCount: countAlong(inner),
      outerCount: countAlong(outer),
      cells: { data: grid, count: extents[axis], first: firsts[axis], ...stepsOf(strides) },
      modes: { ...storage, count, first, rotation, scale: this.#corrections[axis] },
    };
  }
}

interface Lines {
  length: number;
  sign: Sign;
  innerCount: number;
  outerCount: number;
  cells: LineSide;
  modes: LineSide;
}

/** The axes of a row-major array of modes that run from −⌊N/2⌋ upward. */
export function centredModes(counts: readonly number[], order: ModeOrder = 'centered'): ModeAxis[] {
  return counts.map((count, axis) => ({
    count,
    first: -Math.floor(count / 2),
    rotation: order === 'fft' ? Math.ceil(count / 2) : 0,
    stride: sizeOf(counts.slice(axis + 1)),
  }));
}
