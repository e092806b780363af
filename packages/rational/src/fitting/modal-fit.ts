import type { Complex } from '@offgrid/core-wasm';
import { Scope, asMatrix, copyMatrixInto, multiplyMatrices, submatrix, zeroMatrix } from '@offgrid/core-wasm/internal';
import type { Jobs, Matrix } from '@offgrid/core-wasm/internal';
import { Triangle, rowBlock } from './triangle.js';

/** An exponent or a pole. A real one has a real coefficient and stays real; any other has a complex coefficient. */
export interface Mode extends Complex {
  readonly isReal: boolean;
  /** The time at which an exponential is 1. */
  readonly origin: number;
}

export type ModeColumns = Jobs['fractionColumns']['mode'];

/** Real data that are sums of the same few modes, each response with its own coefficients. */
export interface ModalProblem {
  /** A column for each response. A complex number takes two rows. */
  readonly data: Matrix;
  /** Terms such as a constant, which depend on no mode. */
  readonly fixed: Matrix;
  /** Writes these rows of a mode's columns. */
  fill(mode: ModeColumns, firstRow: number, rows: number): void;
  /** The mode after a step. It may bend or shorten a long step, to keep the mode in bounds. */
  move(mode: Mode, step: Complex): Mode;
}

export interface ModalFit {
  readonly modes: readonly Mode[];
  /** For each response: those of the modes' columns, then those of the fixed terms. */
  readonly coefficients: readonly Float64Array[];
  /** The sum of the squared residuals. */
  readonly squares: number;
}

const ROWS_AT_ONCE = 1150;

/** The real unknowns in these modes. For real data it is also their count, with both of a conjugate pair. */
export function widthOf(modes: readonly Mode[]): number {
  return modes.reduce((sum, { isReal }) => sum + (isReal ? 1 : 2), 0);
}

/** Each mode with its coefficient in one response. */
export function withCoefficients(
  modes: readonly Mode[],
  coefficients: Float64Array,
): { mode: Mode; coefficient: Complex }[] {
  let at = 0;
  return modes.map((mode) => ({
    mode,
    coefficient: { re: coefficients[at++], im: mode.isReal ? 0 : coefficients[at++] },
  }));
}

/**
 * Calls `use` for each block of rows. A block's columns are the modes', the fixed terms, the modes' derivatives if they
 * are wanted, and `spare` more.
 */
export function forEachBlock(
  problem: ModalProblem,
  modes: readonly Mode[],
  { hasSlopes = false, spare = 0 },
  use: (block: Matrix, firstRow: number) => void,
): void {
  using scope = new Scope();
  const { data, fixed } = problem;
  const width = widthOf(modes);
  const linear = width + fixed.columns;
  const whole = rowBlock(scope, Math.min(data.rows, ROWS_AT_ONCE), linear + (hasSlopes ? width : 0) + spare);
  const from = (column: number): Float64Array => whole.data.subarray(column * whole.stride);
  for (let first = 0; first < data.rows; first += ROWS_AT_ONCE) {
    const rows = Math.min(ROWS_AT_ONCE, data.rows - first);
    let column = 0;
    for (const { re, im, isReal, origin } of modes) {
      const slopes = hasSlopes ? from(linear + column) : null;
      problem.fill({ re, im, isReal, origin, values: from(column), slopes, stride: whole.stride }, first, rows);
      column += isReal ? 1 : 2;
    }
    copyMatrixInto(submatrix(fixed, first, 0, rows, fixed.columns), submatrix(whole, 0, width, rows, fixed.columns));
    use({ ...whole, rows }, first);
  }
}

/** The best coefficients for these modes, and the triangle of [modes, fixed terms, derivatives, data]. */
export function project(
  scope: Scope,
  problem: ModalProblem,
  modes: readonly Mode[],
  hasSlopes: boolean = false,
): { fit: ModalFit; triangle: Triangle } {
  const { data, fixed } = problem;
  const linear = widthOf(modes) + fixed.columns;
  const pivots = linear + (hasSlopes ? widthOf(modes) : 0);
  const triangle = new Triangle(scope, pivots, pivots + data.columns);
  forEachBlock(problem, modes, { hasSlopes, spare: data.columns }, (block, first) => {
    const { rows } = block;
    copyMatrixInto(submatrix(data, first, 0, rows, data.columns), submatrix(block, 0, pivots, rows, data.columns));
    triangle.fold(block);
  });
  triangle.regularize(linear);
  const sides = Array.from({ length: data.columns }, (_, response) => pivots + response);
  const squares = sides.reduce((sum, side) => sum + triangle.squaresOf(side, linear, pivots), triangle.leftover);
  return { fit: { modes, coefficients: sides.map((side) => triangle.solve(side, linear)), squares }, triangle };
}

export function fitCoefficients(problem: ModalProblem, modes: readonly Mode[]): ModalFit {
  using scope = new Scope();
  return project(scope, problem, modes).fit;
}

/** The data less the fit, by summing its terms. It shows what cancellation among them costs, as `squares` does not. */
export function residualsOf(scope: Scope, problem: ModalProblem, { modes, coefficients }: ModalFit): Matrix {
  const { rows, columns } = problem.data;
  const residuals = zeroMatrix(scope, rows, columns, false);
  copyMatrixInto(problem.data, residuals);
  const linear = coefficients[0].length;
  if (linear === 0) return residuals;
  const factors = asMatrix(scope.allocate(Float64Array, linear * columns), linear, columns, false);
  coefficients.forEach((column, response) => factors.data.set(column, response * linear));
  forEachBlock(problem, modes, {}, (block, first) =>
    multiplyMatrices(block, factors, submatrix(residuals, first, 0, block.rows, columns), { alpha: -1, beta: 1 }),
  );
  return residuals;
}
