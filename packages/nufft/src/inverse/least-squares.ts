import {
  Scope,
  clear,
  combine,
  dot,
  formatShape,
  precisionOf,
  requireMemory,
  sizeOf,
  weighComplex,
  type Precision,
  type Progress,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { TOLERANCE_FLOOR } from '../problem.js';
import { CELL_BYTES } from '../spread/grid-layout.js';
import type { Points } from '../spread/points.js';
import { ModeTransform } from '../transform/mode-transform.js';
import type { Sign } from '../transform/transform.js';
import { conjugateGradients } from './conjugate-gradients.js';
import { NormalOperator, paddedLength } from './normal-operator.js';
import type { InverseNufftResult } from './options.js';

export type Convergence = Omit<InverseNufftResult, 'coefficients'>;

export interface LeastSquaresProblem {
  readonly points: Points;
  readonly modes: readonly number[];
  /** They sum to 1. */
  readonly weights: Float64Array;
  /** The damping's square, on the scale of those weights. */
  readonly ridge: number;
  readonly sign: Sign;
  readonly real: boolean;
  readonly precision: Precision;
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** The transforms are this much more accurate than the solution must be, since conditioning magnifies their error. */
const HEADROOM = 1000;
/** Each gains the digits that the first solution had, so more would seldom help. */
const MOST_CORRECTIONS = 2;

/** Refuses modes whose normal operator cannot be set up: that takes the padded kernel beside its eigenvalues. */
export function requireRoomFor(modes: readonly number[], precision: Precision): void {
  const bytes = CELL_BYTES[precision] * (1.5 * sizeOf(modes.map(paddedLength)) + 5 * sizeOf(modes));
  requireMemory(bytes, `the inverse for ${formatShape(modes)} modes`);
}

/** Minimises Σⱼ wⱼ |(A f)ⱼ − cⱼ|² + ridge ‖f‖² over f in centred order, for a type 2 transform A. */
export class LeastSquares {
  readonly #problem: LeastSquaresProblem;
  readonly #noise: number;
  readonly #weights: Reals;
  readonly #transform: ModeTransform;
  readonly #normal: NormalOperator;

  constructor(scope: Scope, problem: LeastSquaresProblem) {
    const { points, modes, precision } = problem;
    requireRoomFor(modes, precision);
    this.#problem = problem;
    this.#noise = Math.max(problem.tolerance / HEADROOM, TOLERANCE_FLOOR[precision]);
    this.#weights = scope.copyReals(precision, problem.weights);
    this.#transform = ModeTransform.create(scope, { points, modes, precision, tolerance: this.#noise });
    this.#normal = new NormalOperator(scope, { ...problem, transform: this.#transform, weights: this.#weights });
  }

  /**
   * The normal equations square the condition number. Where that could show, the solution is corrected from its true
   * misfit, which makes it as accurate as the transform's own conditioning allows.
   */
  solve(values: Reals, solution: Reals, report: Progress): Convergence {
    using scope = new Scope();
    const { sign, real, ridge, tolerance, maxIterations } = this.#problem;
    const precision = precisionOf(values);
    const [gradient, step] = [0, 1].map(() => scope.reals(precision, solution.length));
    const misfit = scope.copyReals(precision, values);
    const weighted = scope.reals(precision, values.length);
    const weighMisfit = (): number => {
      weighComplex(misfit, this.#weights, weighted);
      return dot(misfit, weighted);
    };
    const initialSquare = weighMisfit();

    const history: number[] = [];
    // The extreme eigenvalues that any round has revealed.
    let [least, greatest] = [Infinity, 0];
    let initialGradient = 0;
    let progress = 0;
    let square = 0;
    let converged = false;
    const onIteration = (norm: number): void => {
      const count = history.push(norm / initialGradient);
      const digits = Math.log(norm / initialGradient) / Math.log(tolerance);
      progress = Math.min(0.99, Math.max(progress, digits, count / maxIterations));
      report(progress);
    };
    clear(solution);
    for (let round = 0; round <= MOST_CORRECTIONS && history.length < maxIterations; round++) {
      this.#transform.toFrequencies(weighted, gradient, { sign: -sign as Sign, real });
      combine(gradient, 1, gradient, -ridge, solution);
      if (round === 0) initialGradient = Math.sqrt(dot(gradient, gradient));
      const offset = Math.sqrt(dot(solution, solution));
      const limits = { tolerance: tolerance / 2, noise: this.#noise, maxIterations: maxIterations - history.length };
      const outcome = conjugateGradients(this.#normal, gradient, step, { ...limits, offset, least, onIteration });
      [least, greatest] = [outcome.least, Math.max(greatest, outcome.greatest)];
      converged = outcome.ending !== 'limit';

      combine(solution, 1, solution, 1, step);
      this.#transform.toPoints(solution, misfit, { sign, real });
      combine(misfit, 1, values, -1, misfit);
      square = weighMisfit();
      const stepError = (this.#noise * greatest * Math.sqrt(dot(step, step))) / least;
      if (stepError <= 0.5 * tolerance * Math.sqrt(dot(solution, solution))) break;
    }
    report(1);
    return {
      iterations: history.length,
      residual: initialSquare > 0 ? Math.sqrt(square / initialSquare) : 0,
      converged,
      history: Float64Array.from(history),
      conditionNumber: Math.max(1, Math.sqrt(greatest / least)),
    };
  }
}
