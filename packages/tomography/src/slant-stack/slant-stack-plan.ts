import { OffgridError, type Input } from '@offgrid/core-wasm';
import {
  Owner,
  Scope,
  checkOptions,
  formatShape,
  invalidArgument,
  multiplyBy,
  precisionOf,
  readInteger,
  readRealInput,
  readTolerance,
  rescale,
  sameShape,
  unitRoundoff,
  type Progress,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { conjugateGradients } from '../conjugate-gradients.js';
import { readImage, type RealArray } from '../geometry/stacks.js';
import { executeOptionNames, mapSlices, type ExecuteOptions } from '../map-slices.js';
import { PerPrecision } from '../per-precision.js';
import { SlantOperator } from './slant-operator.js';

export interface InverseSlantStackOptions extends ExecuteOptions {
  /** The relative ℓ² error allowed. Default: 1e-9, or 1e-5 in single precision. */
  tolerance?: number;
}

/** Far more than it takes to reach the rounding floor. */
const MOST_ITERATIONS = 60;
/** The normal matrix's condition number grows slowly with the size, and stays below this. */
const CONDITION = 5;

/** Checks that an argument is `[2, n, 2n]`, or a stack of such. */
export function readSlantStack(input: unknown): RealArray {
  const stack = readRealInput(input, 'stack');
  const { shape } = stack;
  const n = shape.at(-2) ?? 0;
  if (shape.length <= 4 && !shape.includes(0) && sameShape(shape.slice(-3), [2, n, 2 * n])) return stack;
  throw invalidArgument(`stack has shape ${formatShape(shape)}; it must be [2, n, 2n], as slantStack gives it`);
}

/**
 * The slant stack of one size, with its adjoint and its inverse, set up once for many images.
 *
 * @example
 * using plan = new SlantStackPlan({ size: 256 });
 * const same = plan.inverse(plan.execute(image));
 */
export class SlantStackPlan implements Disposable {
  readonly #size: number;
  readonly #owner: Owner<PerPrecision<SlantOperator>>;

  constructor(options: { size: number }) {
    checkOptions(options, ['size'], 'SlantStackPlan');
    const size = (this.#size = readInteger(options?.size, 'size'));
    this.#owner = new Owner(
      'SlantStackPlan',
      (scope) => new PerPrecision(scope, (kept, precision) => new SlantOperator(kept, size, precision)),
    );
  }

  /** As `slantStack`. */
  execute(image: Input, options?: ExecuteOptions): RealArray {
    checkOptions(options, executeOptionNames, 'slantStack');
    return this.#map(readImage(image), 'image', options, (operator, from, spectra, to) => {
      operator.toSpectra(from, spectra);
      operator.toStack(spectra, to);
    });
  }

  /** As `slantStackAdjoint`. */
  adjoint(stack: Input, options?: ExecuteOptions): RealArray {
    checkOptions(options, executeOptionNames, 'slantStackAdjoint');
    return this.#map(readSlantStack(stack), 'stack', options, (operator, from, spectra, to) => {
      operator.fromStack(from, spectra, 'transpose');
      operator.fromSpectra(spectra, to);
    });
  }

  /** As `inverseSlantStack`. */
  inverse(stack: Input, options?: InverseSlantStackOptions): RealArray {
    checkOptions(options, ['tolerance', ...executeOptionNames], 'inverseSlantStack');
    const input = readSlantStack(stack);
    const precision = precisionOf(input.data);
    const tolerance = Math.max(readTolerance(options?.tolerance, precision) / CONDITION, 8 * unitRoundoff[precision]);
    return this.#map(input, 'stack', options, (operator, from, spectra, to, report) => {
      const unit = rescale(from);
      operator.fromStack(from, spectra, 'inverse');
      fitSpectra(operator, spectra, to, tolerance, report);
      multiplyBy(unit, to);
    });
  }

  /** Frees the plan's memory now, and not when it is collected. A second call does nothing. */
  dispose(): void {
    this.#owner.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #map(
    input: RealArray,
    name: 'image' | 'stack',
    options: ExecuteOptions | undefined,
    map: (operator: SlantOperator, from: Reals, spectra: Reals, to: Reals, report: Progress) => void,
  ): RealArray {
    return this.#owner.use((operators) => {
      const n = this.#size;
      const given = input.shape.at(-2);
      if (given !== n) throw invalidArgument(`${name} has size ${given}, but the plan was made for ${n}`);
      const slices = name === 'image' ? { rank: 2, shape: [2, n, 2 * n] } : { rank: 3, shape: [n, n] };
      return operators.use(input, (operator) => {
        using scope = new Scope();
        const spectra = scope.reals(precisionOf(input.data), operator.spectraLength);
        const job = { input, name, options, ...slices };
        return mapSlices(job, (from, to, report) => map(operator, from, spectra, to, report));
      });
    });
  }
}

/** Least squares, preconditioned by the ramp, which leaves the normal matrix close to the identity. */
function fitSpectra(operator: SlantOperator, spectra: Reals, image: Reals, tolerance: number, report: Progress): void {
  using scope = new Scope();
  const copy = scope.reals(precisionOf(spectra), spectra.length);
  const forward = (from: Reals, to: Reals): void => {
    operator.toSpectra(from, to);
    operator.whiten(to);
  };
  const back = (from: Reals, to: Reals): void => {
    copy.set(from);
    operator.whiten(copy);
    operator.fromSpectra(copy, to);
  };
  operator.whiten(spectra);
  const left = conjugateGradients({ forward, back, iterations: MOST_ITERATIONS, tolerance }, spectra, image, report);
  if (left <= tolerance) return;
  throw new OffgridError(
    'not-converged',
    `inverseSlantStack reached only ${left.toPrecision(2)} in ${MOST_ITERATIONS} iterations; raise the tolerance`,
  );
}
