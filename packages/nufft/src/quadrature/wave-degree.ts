import { recentlyUsed } from '@offgrid/core-wasm/internal';

/** The highest degree that is tabulated: that which a Gauss rule of 64 nodes just fails to integrate. */
const HIGHEST = 128;

const remember = /* @__PURE__ */ recentlyUsed<number, WaveDegrees>(16);

/** How high a polynomial a wave is, to a given error. */
export class WaveDegrees {
  /** For each degree, the most cycles over an interval at which that Chebyshev term is negligible. */
  readonly #cycles: Float64Array;

  static within(error: number): WaveDegrees {
    const digits = Math.ceil(-Math.log10(error));
    return remember(digits, () => new WaveDegrees(digits));
  }

  private constructor(digits: number) {
    this.#cycles = new Float64Array(HIGHEST + 1).map((_, degree) => largestArgument(degree, digits) / Math.PI);
  }

  /** The most cycles that a polynomial of lower degree than this follows. */
  cyclesBelow(degree: number): number {
    return this.#cycles[degree];
  }

  /** The lowest degree that a wave of so many cycles does not need. */
  degreeOf(cycles: number): number {
    let [low, high] = [0, HIGHEST];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.#cycles[middle] >= cycles) high = middle;
      else low = middle;
    }
    return high;
  }

  /** The lowest harmonic that exp(i · amplitude · cos t) does not need. Its coefficients are the same Bessel functions. */
  harmonicsOf(amplitude: number): number {
    if (amplitude <= Math.PI * this.#cycles[HIGHEST]) return this.degreeOf(amplitude / Math.PI);
    // Past the table, the margin that is needed grows more slowly than the cube root.
    const last = Math.PI * this.#cycles[HIGHEST];
    return Math.ceil(amplitude + (HIGHEST - last) * Math.cbrt(amplitude / last));
  }
}

/** The Chebyshev coefficients of exp(iωt) are Jₙ(ω), and |Jₙ(n sech a)| ≤ exp(n (tanh a − a)) by Kapteyn's inequality. */
function largestArgument(order: number, digits: number): number {
  let [low, high] = [0, 50];
  for (let step = 0; step < 24; step++) {
    const a = (low + high) / 2;
    if (order * (a - Math.tanh(a)) >= digits * Math.LN10) high = a;
    else low = a;
  }
  return order / Math.cosh(high);
}
