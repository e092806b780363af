import type { Input, NDArray } from '@offgrid/core-wasm';
import {
  Scope,
  complexDTypeOf,
  copyInAsComplex,
  invalidArgument,
  isComplex,
  multiplyBy,
  readChoice,
  readInteger,
  readNumber,
  readRealVector,
  readTolerance,
  realDTypeOf,
  requireFinite,
  requireFiniteVector,
  rescale,
  resultArray,
  sizeOf,
  type Precision,
  type Progress,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { batchOf } from '../batch.js';
import { hasSinglePoints, precisionFor, readProblem, type Problem } from '../problem.js';
import { countOf, loadPoints, withinOneTurn } from '../spread/points.js';
import { copyBlock } from './copy-block.js';
import { compensateDensity } from './density-weights.js';
import { LeastSquares, requireRoomFor, type Convergence, type LeastSquaresProblem } from './least-squares.js';
import type { InverseNufftPlanOptions, InverseNufftResult } from './options.js';

/** Beside weights that sum to 1, a greater one leaves the samples no digit. */
const GREATEST_RIDGE = 1e15;

/** A least-squares problem with its points in the module. It takes the caller's arrays in and out. */
export class Inverter {
  /** The precision of the coordinates, which the values most likely share. */
  readonly precision: Precision;
  readonly #scope: Scope;
  readonly #given: Pick<Problem, 'order' | 'tolerance'>;
  readonly #problem: Omit<LeastSquaresProblem, 'precision' | 'tolerance'>;
  readonly #solvers: Partial<Record<Precision, LeastSquares>> = {};

  /** `poll` is called while the density is compensated. */
  constructor(scope: Scope, options: InverseNufftPlanOptions, poll: () => void = () => undefined) {
    const problem = readProblem({ ...options, type: 2 });
    const { spectrumShape: modes, sign, order, tolerance } = problem;
    const real = readChoice(options.real ?? false, [true, false], 'real');
    const maxIterations = readInteger(options.maxIterations ?? 500, 'maxIterations');
    const damping = readNumber(options.damping ?? 0, 'damping');
    if (damping < 0) throw invalidArgument(`damping is ${damping}; use 0 or more`);
    if (problem.points[0].length === 0) throw invalidArgument('points is empty; an inverse needs at least one sample');
    requireRoomFor(modes, 'single');

    const points = loadPoints(scope, problem.points, 'points').map((axis) => withinOneTurn(scope, axis));
    const given = options.weights;
    if (typeof given === 'string') readChoice(given, ['density'], 'weights');
    const weights = given === 'density' ? compensateDensity(points, modes, poll) : readWeights(given, countOf(points));
    const ridge = (damping / normalise(weights)) ** 2;
    if (!(ridge < GREATEST_RIDGE))
      throw invalidArgument(`damping of ${damping} outweighs every sample by far; lower it`);

    this.precision = hasSinglePoints(problem) ? 'single' : 'double';
    this.#scope = scope;
    this.#given = { order, tolerance };
    this.#problem = { points, modes, weights, ridge, sign, real, maxIterations };
  }

  /** Sets the solver up, unless that is done. */
  prepare(precision: Precision): LeastSquares {
    const problem = { ...this.#problem, precision, tolerance: readTolerance(this.#given.tolerance, precision) };
    return (this.#solvers[precision] ??= this.#scope.keep((scope) => new LeastSquares(scope, problem)));
  }

  solve(values: NDArray, report: Progress): InverseNufftResult {
    const { points, modes, real } = this.#problem;
    const batch = batchOf(values, [countOf(points)], 'values', 'points');
    requireFinite(values, 'values');
    const precision = precisionFor(values, this.precision === 'single', this.#given.tolerance);
    const solver = this.prepare(precision);
    const coefficients = resultArray([...batch, ...modes], (real ? realDTypeOf : complexDTypeOf)[precision]);

    const items = sizeOf(batch);
    const itemOf = ({ data }: NDArray, item: number): Reals =>
      data.subarray((item * data.length) / items, ((item + 1) * data.length) / items);
    let worst: Convergence = {
      iterations: 0,
      residual: 0,
      converged: true,
      history: new Float64Array(),
      conditionNumber: 1,
    };
    for (let item = 0; item < items; item++) {
      using scope = new Scope();
      const target = itemOf(coefficients, item);
      const input = scope.complexes(precision, countOf(points));
      const solution = scope.reals(precision, target.length);
      copyInAsComplex(itemOf(values, item), isComplex(values), input);
      const unit = rescale(input);
      const outcome = solver.solve(input, solution, (fraction) => report((item + fraction) / items));
      multiplyBy(unit, solution);
      const offsets = modes.map((count) => (this.#given.order === 'fft' ? Math.ceil(count / 2) : 0));
      copyBlock({ data: solution, shape: modes }, { data: target, shape: modes }, offsets, real ? 1 : 2);
      worst = worseOf(worst, outcome);
    }
    return { coefficients, ...worst };
  }
}

function readWeights(input: Input | undefined, count: number): Float64Array {
  if (input === undefined) return new Float64Array(count).fill(1);
  const weights = Float64Array.from(readRealVector(input, 'weights'));
  if (weights.length !== count) {
    throw invalidArgument(`there are ${count} points and ${weights.length} weights; they must match`);
  }
  requireFiniteVector(weights, 'weights');
  const negative = weights.findIndex((weight) => weight < 0);
  if (negative >= 0) throw invalidArgument(`weights[${negative}] is ${weights[negative]}; use 0 or more`);
  if (!weights.some((weight) => weight > 0))
    throw invalidArgument('every weight is 0; leave weights out to weigh all alike');
  return weights;
}

/** Scales the weights to sum to 1, and gives the square root of their sum before. */
function normalise(weights: Float64Array): number {
  let [greatest, total] = [0, 0];
  for (const weight of weights) if (weight > greatest) greatest = weight;
  for (let j = 0; j < weights.length; j++) total += weights[j] /= greatest;
  for (let j = 0; j < weights.length; j++) weights[j] /= total;
  return Math.sqrt(greatest) * Math.sqrt(total);
}

function worseOf(a: Convergence, b: Convergence): Convergence {
  return {
    iterations: Math.max(a.iterations, b.iterations),
    residual: Math.max(a.residual, b.residual),
    converged: a.converged && b.converged,
    history: a.iterations > b.iterations ? a.history : b.history,
    conditionNumber: Math.max(a.conditionNumber, b.conditionNumber),
  };
}
