// The functions that share the exponential's poles.
import type { Complex } from '@offgrid/core-wasm';
import { minus, modulus, over, scaled, times } from '../fitting/numbers.js';
import { exponential } from './lattice.js';

/** Past this order, φ is below 1 / 16! everywhere, and no tolerance tells it from zero. */
export const HIGHEST_PHI = 16;

/** z ↦ exp(fraction · z), to a rounding or two however far up z lies. */
export function partOfStep(fraction: number): (z: Complex) => Complex {
  // The leading bits' product with a pole is exact.
  const high = Math.round(fraction * 2 ** 20) / 2 ** 20;
  return (z) => times(exponential(scaled(z, high)), exponential(scaled(z, fraction - high)));
}

/** z ↦ φₖ(z) = Σⱼ zʲ / (j + k)!. */
export function phiFunction(order: number): (z: Complex) => Complex {
  return (z) => {
    let [value, factorial] = [exponential(z), 1];
    if (modulus(z) > order) {
      for (let k = 1; k <= order; factorial *= k++) value = over(minus(value, { re: 1 / factorial, im: 0 }), z);
      return value;
    }
    // Near zero that recurrence would cancel.
    value = { re: 1, im: 0 };
    for (let j = order + 60; j > order; j--) value = minus({ re: 1, im: 0 }, times(value, scaled(z, -1 / j)));
    for (let k = 2; k <= order; k++) factorial *= k;
    return scaled(value, 1 / factorial);
  };
}
