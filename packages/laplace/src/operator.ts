import type { NDArray } from '@offgrid/core-wasm';
import { Scope, precisionOf, type ComplexDType, type Precision } from '@offgrid/core-wasm/internal';
import type { Call } from '@offgrid/nufft/internal';
import { applyToBatch, resultPrecision } from './apply-batch.js';
import type { LaplaceTransform } from './blocks/block-sum.js';
import { largestOf, radiusOf } from './cloud.js';
import { createFreeLaplace, createModeLaplace, type ComplexColumns } from './create-transform.js';
import { SINGLE_FLOOR, workingTolerance } from './limits.js';
import type { Problem } from './problem.js';
import { loadComplex } from './read-complex.js';

/** A problem with its exponents in the module. It serves functions and plans alike. */
export class Operator {
  /** The precision that the results will most likely have. */
  readonly precision: Precision;
  readonly #scope: Scope;
  readonly #problem: Omit<Problem, 'exponents' | 'nodes'>;
  readonly #exponents: readonly ComplexColumns[];
  readonly #nodes: ComplexColumns | undefined;
  /** exp(s t) is symmetric, and the side that is longer along the real axis serves better as the nodes. */
  readonly #isSwapped: boolean = false;
  readonly #transforms: Partial<Record<Precision, LaplaceTransform>> = {};

  constructor(scope: Scope, { exponents, nodes, ...problem }: Problem) {
    const isSingle = [...exponents, ...(nodes ? [nodes] : [])].every(({ data }) => precisionOf(data) === 'single');
    this.precision = isSingle && (problem.tolerance ?? 1) >= SINGLE_FLOOR ? 'single' : 'double';
    this.#scope = scope;
    this.#problem = problem;
    this.#exponents = exponents.map((axis, index) =>
      loadComplex(scope, axis, nodes ? 'exponents' : `exponents[${index}]`),
    );
    if (!nodes) return;
    const [s, t] = [this.#exponents[0], (this.#nodes = loadComplex(scope, nodes, 'nodes'))];
    this.#isSwapped = largestOf(t.im) > 0 && radiusOf(s.re) * radiusOf(t.im) >= radiusOf(s.im) * radiusOf(t.re);
  }

  /** Sets the transform up for results of this precision, unless that is done. */
  prepare(precision: Precision): LaplaceTransform {
    const { nodeShape: modes, first } = this.#problem;
    const accuracy = { precision, tolerance: workingTolerance(this.#problem.tolerance, precision) };
    const [exponents, nodes] = [this.#exponents, this.#nodes];
    return (this.#transforms[precision] ??= this.#scope.keep((scope) => {
      if (!nodes) return createModeLaplace(scope, { exponents, modes, first, ...accuracy });
      const [s, t] = this.#isSwapped ? [nodes, exponents[0]] : [exponents[0], nodes];
      return createFreeLaplace(scope, s, t, accuracy);
    }));
  }

  apply(call: Call, adjoint: boolean): NDArray<ComplexDType> {
    const { type, nodeShape, tolerance } = this.#problem;
    const toNodes = (type === 1) !== adjoint;
    const exponentShape = [this.#exponents[0].re.values.length];
    const precision = resultPrecision(call.data, tolerance);
    const direction = toNodes === this.#isSwapped ? 'toExponents' : 'toNodes';
    return applyToBatch(call, {
      inputShape: toNodes ? exponentShape : nodeShape,
      inputsAre: toNodes ? 'exponents' : type === 3 ? 'nodes' : 'modes',
      outputShape: toNodes ? nodeShape : exponentShape,
      precision,
      apply: (input, output, report) =>
        this.prepare(precision)[direction](input, output, { conjugate: adjoint, report }),
    });
  }
}

/** Sets a transform up, applies it once, and frees it. */
export function applyOnce(problem: Problem, call: Call): NDArray<ComplexDType> {
  using scope = new Scope();
  return new Operator(scope, problem).apply(call, false);
}
