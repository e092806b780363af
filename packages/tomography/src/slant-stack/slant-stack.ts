import type { Input } from '@offgrid/core-wasm';
import { readImage, widthOf, type RealArray } from '../geometry/stacks.js';
import type { ExecuteOptions } from '../map-slices.js';
import { SlantStackPlan, readSlantStack, type InverseSlantStackOptions } from './slant-stack-plan.js';

/**
 * The discrete Radon transform of Bal and Moireau: line integrals of an n × n image at evenly spaced slopes, exact for
 * its trigonometric interpolant, in O(n² log n).
 *
 * The result is `[2, n, 2n]`. With s = 2 (l − ⌊n/2⌋) / n and t = i − n, element `[0, l, i]` belongs to the line
 * y = s x + t, and `[1, l, i]` to that line turned a quarter turn anticlockwise, x = −s y − t.
 *
 * @example
 * const stack = slantStack(image);
 */
export function slantStack(image: Input, options?: ExecuteOptions): RealArray {
  const input = readImage(image);
  using plan = new SlantStackPlan({ size: widthOf(input) });
  return plan.execute(input, options);
}

/**
 * The exact adjoint of `slantStack`.
 *
 * @example
 * const smeared = slantStackAdjoint(stack);
 */
export function slantStackAdjoint(stack: Input, options?: ExecuteOptions): RealArray {
  const input = readSlantStack(stack);
  using plan = new SlantStackPlan({ size: widthOf(input) / 2 });
  return plan.adjoint(input, options);
}

/**
 * The image that has this slant stack, by preconditioned conjugate gradients. If none has, it is the best fit in the
 * norm that the ramp weights.
 *
 * @example
 * const same = inverseSlantStack(slantStack(image));
 */
export function inverseSlantStack(stack: Input, options?: InverseSlantStackOptions): RealArray {
  const input = readSlantStack(stack);
  using plan = new SlantStackPlan({ size: widthOf(input) / 2 });
  return plan.inverse(input, options);
}
