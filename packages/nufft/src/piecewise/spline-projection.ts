import { fft, ifft, type Input } from '@offgrid/core-wasm';
import {
  checkOptions,
  invalidArgument,
  progressOptionNames,
  readInteger,
  readRealInput,
  readTolerance,
  requireFinite,
  requireMemory,
  startProgress,
} from '@offgrid/core-wasm/internal';
import { readDegree, requireSmoothEnough, splineValues } from './b-spline.js';
import { DEGREE } from './panel.js';
import { readPieces, type CheckedPiece, type Delta, type Piece } from './pieces.js';
import type { PiecewiseOptions } from './piecewise-transform.js';
import { PANELS_PER_REPORT, firstPanels, refinePanels } from './refine-panels.js';

export interface SplineOptions extends PiecewiseOptions {
  /** Of the B-splines, from 0 to 27. Default 3. */
  degree?: number;
}

/** With N cells, β the central B-spline, and k from 0 to N − 1. */
export interface SplineProjection {
  /** N ∫ f(x) β(Nx − k) dx: the function as the grid points k/N see it. */
  readonly averages: Float64Array;
  /** The projection is Σ coefficients[k] β(Nx − k). */
  readonly coefficients: Float64Array;
  /** The projection at any points. */
  evaluate(x: Input): Float64Array;
}

/** Bytes for each cell: its panel, and the FFTs. */
const BYTES_PER_CELL = 400;

/**
 * The orthogonal projection of a real function with jumps, singular ends and deltas on the splines of period 1 with
 * `cells` equal cells (Beylkin, 1995, section VII). It takes the pieces of `piecewiseTransform`.
 *
 * @example
 * const { averages } = splineProjection([{ at: 0.3 }, { from: 0.5, to: 0.8, f: () => 1 }], 64, { degree: 1 });
 */
export function splineProjection(
  pieces: readonly (Piece | Delta)[],
  cells: number,
  options: SplineOptions = {},
): SplineProjection {
  checkOptions(options, ['degree', 'tolerance', ...progressOptionNames], 'splineProjection');
  const degree = readDegree(options.degree);
  const tolerance = readTolerance(options.tolerance, 'double');
  const report = startProgress(options);
  const checked = readPieces(pieces);
  requireMemory(BYTES_PER_CELL * readInteger(cells, 'cells'), `a projection on ${cells} cells`);

  const averages = new Float64Array(cells);
  const values = new Float64Array(degree + 1);
  const add = (name: string, x: number, re: number, im: number, derivative: number): void => {
    if (im !== 0) throw invalidArgument(`${name} is complex; project its real and imaginary parts one at a time`);
    const first = splineValues(degree, x * cells, values, derivative);
    for (let j = 0; j <= degree; j++) averages[wrap(first + j, cells)] += cells * re * values[j];
  };
  for (const { at, weight, derivative, name } of checked.deltas) {
    requireSmoothEnough(degree, derivative, `${name}.derivative`);
    add(name, at, weight.re * (-cells) ** derivative, weight.im, derivative);
  }
  const first = checked.pieces.flatMap((piece) => firstPanels(piece, 1, knotsInside(piece, cells, degree)));
  const panels = refinePanels(first, Math.max(tolerance / (10 * cells), 1e-17), (fraction) => report(fraction / 2));
  panels.forEach((panel, index) => {
    if (index % PANELS_PER_REPORT === 0) report(0.5 + index / (2 * panels.length));
    panel.visitNodes(Math.ceil((DEGREE + degree + 1) / 2), (x, re, im) => add(panel.piece.name, x, re, im, 0));
  });

  const coefficients = solveGram(averages, degree);
  report(1);
  return { averages, coefficients, evaluate: (x) => evaluateSpline(coefficients, degree, x) };
}

function wrap(index: number, cells: number): number {
  return ((index % cells) + cells) % cells;
}

/** Knots lie at the grid points for an odd degree, and midway for an even one. */
function knotsInside({ from, to }: CheckedPiece, cells: number, degree: number): number[] {
  const knots = [];
  for (let u = Math.floor(from * cells) + (degree % 2 ? 0 : 0.5); u / cells < to; u++) {
    if (u / cells > from) knots.push(u / cells);
  }
  return knots;
}

/** The Gram matrix is circulant. Its eigenvalues are Beylkin's a(ξ) = Σₗ β̂(ξ + l)², a cosine series in β of degree 2m + 1. */
function solveGram(averages: Float64Array, degree: number): Float64Array {
  const cells = averages.length;
  const products = new Float64Array(2 * degree + 2);
  const first = splineValues(2 * degree + 1, 0, products);
  const spectrum = fft(averages);
  for (let k = 0; k < cells; k++) {
    const eigenvalue = products.reduce(
      (sum, value, j) => sum + value * Math.cos((2 * Math.PI * k * (first + j)) / cells),
      0,
    );
    spectrum.data[2 * k] /= eigenvalue;
    spectrum.data[2 * k + 1] /= eigenvalue;
  }
  const { data } = ifft(spectrum);
  return averages.map((_, k) => data[2 * k]);
}

function evaluateSpline(coefficients: Float64Array, degree: number, x: Input): Float64Array {
  const points = readRealInput(x, 'x');
  requireFinite(points, 'x');
  const cells = coefficients.length;
  const values = new Float64Array(degree + 1);
  return Float64Array.from(points.data, (point) => {
    const first = splineValues(degree, (point - Math.floor(point)) * cells, values);
    return values.reduce((sum, value, j) => sum + value * coefficients[wrap(first + j, cells)], 0);
  });
}
