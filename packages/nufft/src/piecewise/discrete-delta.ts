import { checkOptions, invalidArgument, readInteger, readNumber, readPositive } from '@offgrid/core-wasm/internal';
import { readDegree, requireSmoothEnough, splineValues } from './b-spline.js';

export interface DiscreteDeltaOptions {
  /** Grid point k lies at k · spacing. Default 1. */
  spacing?: number;
  /** Of the B-splines, from 0 to 27. Degree 1 gives the hat function. Default 3. */
  degree?: number;
  /** Of the delta, up to the degree. Default 0. */
  derivative?: number;
}

export interface DiscreteDelta {
  /** The grid point of the first weight. */
  first: number;
  /** One for each of degree + 1 neighbouring grid points. */
  weights: Float64Array;
}

/**
 * Dirac's delta at a point, or a derivative of it, on a uniform grid: the right-hand side that it gives in a Galerkin
 * scheme on central B-splines (Beylkin, 1995, section VII). With h the spacing, the weight of point k is
 *
 *     (1/h) ∫ δ(x − at) β(x/h − k) dx.
 *
 * @example
 * const { first, weights } = discreteDelta(0.33, { spacing: 0.1, degree: 1 }); // 7 at point 3 and 3 at point 4
 */
export function discreteDelta(at: number, options: DiscreteDeltaOptions = {}): DiscreteDelta {
  checkOptions(options, ['spacing', 'degree', 'derivative'], 'discreteDelta');
  const spacing = readPositive(options.spacing ?? 1, 'spacing');
  const degree = readDegree(options.degree);
  const derivative = readInteger(options.derivative ?? 0, 'derivative', 0);
  requireSmoothEnough(degree, derivative, 'derivative');
  if (Math.abs(readNumber(at, 'at') / spacing) > 2 ** 52) {
    throw invalidArgument(`at is ${at}, more than 2^52 steps of ${spacing} from 0; move the grid's origin`);
  }
  const values = new Float64Array(degree + 1);
  const first = splineValues(degree, at / spacing, values, derivative);
  const weights = values.map((value) => (value * (-1 / spacing) ** derivative) / spacing);
  if (weights.every(Number.isFinite)) return { first, weights };
  throw invalidArgument(`spacing is ${spacing}, so the weights overflow; use a smaller unit of length`);
}
