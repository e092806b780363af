import type { Input } from '@offgrid/core-wasm';
import {
  Owner,
  checkOptions,
  invalidArgument,
  progressOptionNames,
  quote,
  readNumber,
  readRealVector,
  requireFiniteVector,
  startProgress,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import type { GaussianTerm } from '@offgrid/rational/internal';
import { createFunction, withTree, type AdaptiveFunction } from '../functions/adaptive-function.js';
import { orderFrom, toleranceFrom } from '../functions/options.js';
import { Domain, type Box } from '../tree/domain.js';
import { applyOperator } from './apply.js';
import { cotangentKernel, greenKernel, radialKernel, type Kernel } from './kernel.js';
import { SeparatedOperator } from './separated-operator.js';

export interface OperatorOptions {
  box: Box;
  /** The relative L² error of a result. Default: 1e-6. */
  tolerance?: number;
  /** The order of the results, from 1 to 20. Default: that of each function. */
  order?: number;
}

/** constant + Σ weights[j] exp(−exponents[j] r²), as the sums of Gaussians in `@offgrid/rational` give it. */
export interface RadialKernel {
  weights: Input;
  exponents: Input;
  constant?: number;
}

/** A convolution on a box. It builds each level's matrices when a function first needs them, and keeps them. */
export interface IntegralOperator extends Disposable {
  /** ∫ K(x − y) f(y) dy over the box, for x in the box. The result is refined where it needs to be. */
  apply(f: AdaptiveFunction, options?: ProgressOptions): AdaptiveFunction;
  dispose(): void;
}

const optionNames = ['box', 'tolerance', 'order'] as const;

/**
 * (−Δ + μ²)⁻¹ in free space, for functions that are 0 outside the box. With μ = 0, the default, the kernel is −r/2,
 * −log(r)/2π or 1/4πr in one, two or three dimensions.
 *
 * @example
 * using poisson = greenOperator({ box, mu: 0, tolerance: 1e-6 });
 * using potential = poisson.apply(charge);
 */
export function greenOperator(options: OperatorOptions & { mu?: number }): IntegralOperator {
  checkOptions(options, [...optionNames, 'mu'], 'greenOperator');
  const mu = options?.mu === undefined ? 0 : readNumber(options.mu, 'mu');
  if (mu < 0) throw invalidArgument(`mu must be at least 0, but is ${mu}`);
  return createOperator(options, (domain, tolerance) => greenKernel(domain, mu, tolerance));
}

/**
 * The convolution with a radial kernel that is given as Gaussians.
 *
 * @example
 * const kernel = powerAsGaussians({ power: 2, from: 1e-8, to: 4, tolerance: 1e-7 });
 * using inverseSquare = radialOperator({ box, kernel });
 */
export function radialOperator(options: OperatorOptions & { kernel: RadialKernel }): IntegralOperator {
  checkOptions(options, [...optionNames, 'kernel'], 'radialOperator');
  return createOperator(options, (domain) => radialKernel(domain, readTerms(options.kernel)));
}

/**
 * The periodic Hilbert transform: the principal value of ∫ cot(π(x − y)/L) f(y) dy / L over a period L, by default
 * [0, 1]. It turns cosines into sines.
 *
 * @example
 * using sine = cotangentOperator({ tolerance: 1e-9 }).apply(cosine);
 */
export function cotangentOperator(options?: Partial<OperatorOptions>): IntegralOperator {
  checkOptions(options, optionNames, 'cotangentOperator');
  return createOperator({ ...options, box: options?.box ?? [[0, 1]] }, ({ dimensions }, tolerance) => {
    if (dimensions > 1)
      throw invalidArgument(`box has ${dimensions} axes, but the cotangent kernel has one; give one period`);
    return cotangentKernel(tolerance);
  });
}

function createOperator(
  options: OperatorOptions,
  kernelFor: (domain: Domain, tolerance: number) => Kernel,
): IntegralOperator {
  const domain = new Domain(options?.box);
  const [tolerance, order] = [toleranceFrom(options.tolerance), orderFrom(options.order)];
  const owner = new Owner('operator', () => new SeparatedOperator(domain, kernelFor(domain, tolerance), tolerance));
  const dispose = (): void => owner.dispose();
  const apply = (f: AdaptiveFunction, progress?: ProgressOptions): AdaptiveFunction => {
    checkOptions(progress, progressOptionNames, 'apply');
    return owner.use((operator) =>
      withTree(f, 'f', (tree) => {
        domain.requireSame(tree.domain, 'the operator and f');
        const application = { tolerance, order: order ?? tree.order, report: startProgress(progress) };
        return createFunction((scope) => applyOperator(scope, operator, tree, application));
      }),
    );
  };
  return { apply, dispose, [Symbol.dispose]: dispose };
}

function readTerms(kernel: RadialKernel): GaussianTerm[] {
  if (typeof kernel !== 'object' || kernel === null) {
    throw invalidArgument(`kernel must be { weights, exponents }, but is ${quote(kernel)}`);
  }
  checkOptions<RadialKernel & { error?: number }>(kernel, ['weights', 'exponents', 'constant', 'error'], 'kernel');
  const [weights, exponents] = (['weights', 'exponents'] as const).map((name) => {
    const data = readRealVector(kernel[name], `kernel.${name}`);
    requireFiniteVector(data, `kernel.${name}`);
    return data;
  });
  if (weights.length !== exponents.length) {
    throw invalidArgument(
      `kernel has ${weights.length} weights and ${exponents.length} exponents; give one of each for every term`,
    );
  }
  const negative = exponents.findIndex((exponent) => exponent < 0);
  if (negative >= 0)
    throw invalidArgument(`kernel.exponents[${negative}] is ${exponents[negative]}; it must be at least 0`);
  const constant = { weight: readNumber(kernel.constant ?? 0, 'kernel.constant'), exponent: 0 };
  return [constant, ...Array.from(weights, (weight, j) => ({ weight, exponent: exponents[j] }))];
}
