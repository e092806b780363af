import type { NDArray } from '@offgrid/core-wasm';
import {
  Scope,
  copyInAsComplex,
  isComplex,
  readTolerance,
  requireFinite,
  sizeOf,
  startProgress,
  touchPages,
  type ComplexDType,
  type Precision,
} from '@offgrid/core-wasm/internal';
import { batchOf, resultOfBatch, type Call } from './batch.js';
import { TOLERANCE_FLOOR, hasSinglePoints, precisionFor, type Problem } from './problem.js';
import { loadPoints, type Points } from './spread/points.js';
import { phaseRounding } from './transform/choose-grids.js';
import { createFreeTransform, createModeTransform } from './transform/create-transform.js';
import type { Sign, Transform } from './transform/transform.js';

/** A problem with its points in the module. It takes the caller's arrays in and out, for functions and plans alike. */
export class Operator {
  /** The precision of the coordinates, which the data most likely shares. */
  readonly precision: Precision;
  readonly #scope: Scope;
  readonly #problem: Omit<Problem, 'points' | 'frequencies'>;
  readonly #points: Points;
  readonly #frequencies: Points | undefined;
  readonly #isReused: boolean;
  readonly #transforms: Partial<Record<Precision, Transform>> = {};

  /** An operator that is reused keeps its points, in case data of the other precision comes. */
  constructor(scope: Scope, problem: Problem, isReused: boolean) {
    const { points, frequencies, ...settings } = problem;
    this.precision = hasSinglePoints(problem) ? 'single' : 'double';
    this.#scope = scope;
    this.#problem = settings;
    this.#points = loadPoints(scope, points, 'points');
    this.#frequencies = frequencies && loadPoints(scope, frequencies, 'frequencies');
    this.#isReused = isReused;
  }

  /** The error that can be promised: the tolerance, or the rounding floor if that is higher. */
  attainable(precision: Precision): number {
    const phases = this.#frequencies ? phaseRounding(this.#points, this.#frequencies) : 0;
    return Math.max(readTolerance(this.#problem.tolerance, precision), TOLERANCE_FLOOR[precision], phases);
  }

  /** Sets the transform up, unless that is done. */
  prepare(precision: Precision): Transform {
    return (this.#transforms[precision] ??= this.#create(precision));
  }

  apply(call: Call, adjoint: boolean): NDArray<ComplexDType> {
    const { data, name, options = {} } = call;
    const report = startProgress(options);
    const { type, spectrumShape, tolerance } = this.#problem;
    const toPoints = (type === 2) !== adjoint;
    const sign = (adjoint ? -this.#problem.sign : this.#problem.sign) as Sign;
    const pointShape = [this.#points[0].values.length];
    const [inputShape, outputShape] = toPoints ? [spectrumShape, pointShape] : [pointShape, spectrumShape];
    const batch = batchOf(data, inputShape, name, toPoints ? (type === 3 ? 'frequencies' : 'modes') : 'points');

    const precision = precisionFor(data, this.precision === 'single', tolerance);
    const transform = this.prepare(precision);
    const result = resultOfBatch(call, batch, outputShape, precision);
    const items = sizeOf(batch);

    const [inputLength, outputLength] = [data.data.length / items, result.data.length / items];
    for (let item = 0; item < items; item++) {
      using scope = new Scope();
      const target = result.data.subarray(item * outputLength, (item + 1) * outputLength);
      const staging = scope.complexes(precision, Math.max(sizeOf(inputShape), sizeOf(outputShape)));
      const input = staging.subarray(0, 2 * sizeOf(inputShape));
      const output = staging.subarray(0, outputLength);
      copyInAsComplex(data.data.subarray(item * inputLength, (item + 1) * inputLength), isComplex(data), input);
      const isLast = !this.#isReused && item === items - 1;
      const pass = { sign, isLast, meanwhile: options.out ? undefined : touchPages(target) };
      if (toPoints) transform.toPoints(input, output, pass);
      else transform.toFrequencies(input, output, pass);
      // One value that is not finite spoils every output, so the input need only be searched then.
      if (outputLength > 0 && !Number.isFinite(output[0] + output[1])) requireFinite(data, name);
      target.set(output);
      report((item + 1) / items);
    }
    return result;
  }

  #create(precision: Precision): Transform {
    const { spectrumShape: modes, order } = this.#problem;
    const frequencies = this.#frequencies;
    const common = { points: this.#points, precision, tolerance: readTolerance(this.#problem.tolerance, precision) };
    const transform = this.#scope.keep((scope) =>
      frequencies
        ? createFreeTransform(scope, { ...common, frequencies })
        : createModeTransform(scope, { ...common, modes, order }),
    );
    if (!this.#isReused && !transform.borrowsPoints) {
      for (const { values } of [...this.#points, ...(frequencies ?? [])]) this.#scope.free(values);
    }
    return transform;
  }
}

/** Sets a transform up, applies it once, and frees it. */
export function applyOnce(problem: Problem, call: Call): NDArray<ComplexDType> {
  using scope = new Scope();
  return new Operator(scope, problem, false).apply(call, false);
}
