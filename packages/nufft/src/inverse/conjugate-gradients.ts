import { Scope, clear, combine, dot, precisionOf, type Reals } from '@offgrid/core-wasm/internal';
import type { NormalOperator } from './normal-operator.js';
import { RitzValues } from './ritz-values.js';

export interface Goal {
  /** The error allowed, relative to the solution's norm plus `offset`. */
  readonly tolerance: number;
  /** The norm of what the solution will be added to. */
  readonly offset: number;
  /** A least eigenvalue that is already known, or Infinity. */
  readonly least: number;
  /** The operator's relative error. A residual that this could explain means nothing. */
  readonly noise: number;
  readonly maxIterations: number;
  onIteration(residualNorm: number): void;
}

export interface Outcome {
  readonly ending: 'tolerance' | 'noise' | 'limit';
  /** Estimates of the extreme eigenvalues. */
  readonly least: number;
  readonly greatest: number;
}

/**
 * Solves T x = b from x = 0, so that of many solutions it finds the least. `residual` starts as b and is overwritten.
 *
 * The error is at most the residual over T's least eigenvalue, and that is what must meet the tolerance.
 */
export function conjugateGradients(operator: NormalOperator, residual: Reals, x: Reals, goal: Goal): Outcome {
  using scope = new Scope();
  const direction = scope.copyReals(precisionOf(x), residual);
  const image = scope.reals(precisionOf(x), x.length);
  const ritz = new RitzValues();
  const end = (ending: Outcome['ending']): Outcome =>
    ritz.greatestEntry > 0
      ? { ending, least: Math.min(goal.least, ritz.least()), greatest: ritz.greatest() }
      : { ending, least: goal.least, greatest: 0 };

  clear(x);
  let square = dot(residual, residual);
  if (square === 0) return end('tolerance');
  for (let iteration = 0; iteration < goal.maxIterations; iteration++) {
    operator.apply(direction, image);
    const curvature = dot(direction, image);
    // The samples say nothing along this direction, and a step along it would be rounding divided by rounding.
    if (!(curvature > goal.noise * ritz.greatestEntry * dot(direction, direction))) return end('noise');
    const alpha = square / curvature;
    combine(x, 1, x, alpha, direction);
    combine(residual, 1, residual, -alpha, image);
    const beta = dot(residual, residual) / square;
    square *= beta;
    ritz.add(alpha, beta);

    const [left, norm] = [Math.sqrt(square), Math.sqrt(dot(x, x))];
    goal.onIteration(left);
    const allowed = goal.tolerance * (norm + goal.offset);
    // The first test only spares the search for the least eigenvalue.
    if (left <= allowed * ritz.greatestEntry && left <= allowed * Math.min(goal.least, ritz.least())) {
      return end('tolerance');
    }
    if (left <= goal.noise * ritz.greatestEntry * norm) return end('noise');
    combine(direction, 1, residual, beta, direction);
  }
  return end('limit');
}
