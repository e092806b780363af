import type { Complex, Input, NDArray } from '@offgrid/core-wasm';
import { checkOptions, invalidArgument, progressOptionNames, quote, readChoice } from '@offgrid/core-wasm/internal';
import { isComplex, readInput, readPositive, readTolerance, requireFinite } from '@offgrid/core-wasm/internal';
import { startProgress, type ProgressOptions } from '@offgrid/core-wasm/internal';
import { latticeFor, partOfStep, phiFunction, readPhiOrder, readTimes, requireRange } from '@offgrid/rational/internal';
import { interleave, scaleOf } from '@offgrid/rational/internal';
import { fingerprintOf } from '../fingerprint.js';
import { readReport, unresolvedOptionNames, type Report, type UnresolvedOptions } from '../unresolved.js';
import { Resolvents, type ShiftedSolver } from './resolvents.js';

export interface EvolutionOperatorOptions extends UnresolvedOptions {
  /**
   * Gives a function that solves (L − shift) x = b. It is called at most once for each shift, so factor the matrix
   * here. `b` is complex, has the state's shape, and may be overwritten.
   */
  solver: ShiftedSolver;
  /** The largest |λ| among the eigenvalues of L that the data holds. L's own spectrum may reach much further. */
  bandwidth: number;
  step: number;
  /** The relative error of one step, if the solves are right to rounding. 1e-9 by default. */
  tolerance?: number;
  /** Says that L is real. A real state then stays real, and needs half the solves. */
  real?: boolean;
}

type Result = NDArray<'float64'> | NDArray<'complex128'>;

/** What rounding allows. */
const FLOOR = 1e-13;

/**
 * exp(step · L) for any skew-Hermitian L, as a sum of shifted solves. No step is too long to be stable.
 *
 * @example
 * const operator = new EvolutionOperator({ solver: (shift) => (b) => solveShifted(shift, b), bandwidth: 50, step: 3 });
 * const later = operator.advance(state);
 */
export class EvolutionOperator {
  readonly step: number;
  readonly bandwidth: number;
  /** The tolerance asked for, or the rounding floor if that is higher. */
  readonly tolerance: number;
  readonly #resolvents: Resolvents;
  readonly #report: Report;
  readonly #inspects: boolean;
  readonly #made = new WeakMap<object, number>();

  constructor(options: EvolutionOperatorOptions) {
    checkOptions(
      options,
      ['solver', 'bandwidth', 'step', 'tolerance', 'real', ...unresolvedOptionNames],
      'EvolutionOperator',
    );
    if (typeof options?.solver !== 'function') {
      throw invalidArgument(`solver must be a function, (shift) => (b) => x, but is ${quote(options?.solver)}`);
    }
    this.step = readPositive(options.step, 'step');
    this.bandwidth = readPositive(options.bandwidth, 'bandwidth');
    this.tolerance = Math.max(FLOOR, readTolerance(options.tolerance, 'double'));
    this.#report = readReport(options);
    this.#inspects = options.maxUnresolved !== Infinity;
    const lattice = latticeFor(requireRange(this.step * this.bandwidth, 'step × bandwidth'), this.tolerance / 2);
    const isReal = readChoice(options.real ?? false, [true, false], 'real');
    this.#resolvents = new Resolvents(options.solver, lattice, this.step, isReal);
  }

  /** exp(step · L) state. */
  advance(state: Input, options?: ProgressOptions): Result {
    return this.#apply(state, [partOfStep(1)], true, options, 'advance')[0];
  }

  /** exp(t L) state for each of these t from 0 to the step, from one set of solves. */
  sample(state: Input, times: Input, options?: ProgressOptions): Result[] {
    return this.#apply(state, readTimes(times, this.step).map(partOfStep), false, options, 'sample');
  }

  /** φ₀(step · L) state to φₖ(step · L) state for k = `order`, from one set of solves. φ₀ is the exponential. */
  phi(state: Input, order: number, options?: ProgressOptions): Result[] {
    const functions = Array.from({ length: readPhiOrder(order, 'order') + 1 }, (_, k) => phiFunction(k));
    return this.#apply(state, functions, false, options, 'phi');
  }

  #apply(
    state: Input,
    functions: ((z: Complex) => Complex)[],
    isWholeStep: boolean,
    options: ProgressOptions | undefined,
    caller: string,
  ): Result[] {
    checkOptions(options, progressOptionNames, caller);
    const start = readInput(state, 'state');
    requireFinite(start, 'state');
    // What this operator made lies within its band already.
    const inspects = this.#inspects && this.#made.get(start.data) !== fingerprintOf(start.data);
    const wanted = inspects ? [...functions, partOfStep(0)] : functions;
    const results = this.#resolvents.apply(start, wanted, isWholeStep && !inspects ? 1 : 2, startProgress(options));
    if (inspects) {
      this.#report(
        relativeChange(start, results.pop() as Result),
        this.tolerance,
        `the step cannot resolve the frequencies above ${this.bandwidth} in the state, and would damp them`,
        'check that the solver solves (L − shift) x = b for a skew-Hermitian L, and raise bandwidth',
      );
    }
    for (const { data } of results) this.#made.set(data, fingerprintOf(data));
    return results;
  }
}

function relativeChange(before: NDArray, after: NDArray): number {
  const [from, to] =
    isComplex(before) === isComplex(after) ? [before.data, after.data] : [interleave(before), after.data];
  const scale = scaleOf(from);
  let [change, size] = [0, 0];
  for (let i = 0; i < from.length; i++) {
    change += ((to[i] - from[i]) / scale) ** 2;
    size += (from[i] / scale) ** 2;
  }
  return size === 0 ? 0 : Math.sqrt(change / size);
}
