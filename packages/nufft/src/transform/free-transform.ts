import { Scope, multiplyComplex, type Precision, type Reals } from '@offgrid/core-wasm/internal';
import { CELL_BYTES, exactScale } from '../spread/grid-layout.js';
import { Spreader } from '../spread/spreader.js';
import { windowOf } from '../window/choose-window.js';
import { intervalOf, type FreeChoice, type FreeProblem } from './choose-grids.js';
import { makeFactors } from './corrections.js';
import { ModeTransform } from './mode-transform.js';
import type { Pass, Transform } from './transform.js';

/**
 * Type 3 (Dutt, 1991, with the centring of his section 7). With x = C + x′ and s = D + s′,
 *
 *     exp(i s·x) = exp(i s·C) · exp(i s′·x′) · exp(i D·x′).
 *
 * The middle factor is done by spreading the points onto a grid that samples s′ finely enough, and then taking that
 * grid as the modes of a type 2 transform to the frequencies. The window's correction joins the first factor.
 */
export class FreeTransform implements Transform {
  readonly borrowsPoints: boolean;
  readonly gridBytes: number;
  readonly #precision: Precision;
  /** Holds the spreader's tables and the points' factors. */
  readonly #pointScope: Scope;
  readonly #spreader: Spreader;
  readonly #inner: ModeTransform;
  /** Both are for the positive sign. */
  readonly #pointFactors: Reals | undefined;
  readonly #frequencyFactors: Reals;

  constructor(scope: Scope, { points, frequencies, precision, tolerance }: FreeProblem, choice: FreeChoice) {
    const window = windowOf(choice.window);
    const x = points.map(intervalOf);
    const s = frequencies.map(intervalOf);
    const cellsPerUnit = s.map(({ reach }) => (window.oversampling * reach) / Math.PI);

    const maps = points.map((coordinates, axis) => ({
      coordinates,
      centre: x[axis].centre,
      scale: exactScale(1, cellsPerUnit[axis]),
    }));
    this.#pointScope = scope.keep((child) => child);
    this.#spreader = new Spreader(this.#pointScope, {
      maps,
      window,
      precision,
      tolerance,
      crowding: choice.ofPoints.crowding,
    });
    const { firsts, extents, strides, cells } = this.#spreader.layout;
    this.#inner = new ModeTransform(scope, {
      points: frequencies,
      angles: s.map(({ centre }, axis) => ({ centre, turnsPerUnit: [1 / (2 * Math.PI * cellsPerUnit[axis]), 0] })),
      modes: extents.map((count, axis) => ({ count, first: firsts[axis], rotation: 0, stride: strides[axis] })),
      grid: choice.inner,
      precision,
      tolerance: choice.innerTolerance,
      crowding: choice.ofFrequencies.crowding,
    });

    const beforeSpreading = x.map(({ centre }, axis) => ({
      origin: centre,
      rate: s[axis].centre,
      centre,
      tPerUnit: 0,
    }));
    const afterInterpolating = s.map(({ centre, reach }, axis) => ({
      origin: 0,
      rate: x[axis].centre,
      centre,
      tPerUnit: 1 / reach,
    }));
    this.#pointFactors = s.some(({ centre }) => centre !== 0)
      ? makeFactors(this.#pointScope, precision, points, beforeSpreading, [])
      : undefined;
    this.#frequencyFactors = makeFactors(scope, precision, frequencies, afterInterpolating, window.correction);
    this.#precision = precision;
    this.borrowsPoints = this.#spreader.borrowsPoints || this.#inner.borrowsPoints;
    this.gridBytes = cells * CELL_BYTES[precision] + this.#inner.gridBytes;
  }

  toFrequencies(values: Reals, spectrum: Reals, { sign, meanwhile, isLast }: Pass): void {
    using scope = new Scope();
    const { cells, extents } = this.#spreader.layout;
    // A line is read whole before its transform is written, so in one dimension the two grids can be one array.
    const isShared = extents.length === 1;
    const grids = scope.complexes(
      this.#precision,
      Math.max(cells, isShared ? this.#inner.gridBytes / CELL_BYTES[this.#precision] : 0),
    );
    const grid = grids.subarray(0, 2 * cells);
    const phased = this.#pointFactors && scope.reals(this.#precision, values.length);
    if (this.#pointFactors && phased) multiplyComplex(values, this.#pointFactors, phased, sign < 0);
    this.#spreader.spread(phased ?? values, grid, meanwhile);
    if (phased) scope.free(phased);
    if (isLast) this.#pointScope.dispose();
    this.#inner.toPoints(grid, spectrum, { sign, workspace: isShared ? grids : undefined });
    multiplyComplex(spectrum, this.#frequencyFactors, spectrum, sign < 0);
  }

  toPoints(spectrum: Reals, values: Reals, { sign, meanwhile }: Pass): void {
    using scope = new Scope();
    const grid = scope.complexes(this.#precision, this.#spreader.layout.cells);
    const corrected = scope.reals(this.#precision, spectrum.length);
    multiplyComplex(spectrum, this.#frequencyFactors, corrected, sign < 0);
    this.#inner.toFrequencies(corrected, grid, { sign });
    scope.free(corrected);
    this.#spreader.interpolate(grid, values, meanwhile);
    if (this.#pointFactors) multiplyComplex(values, this.#pointFactors, values, sign < 0);
  }
}
