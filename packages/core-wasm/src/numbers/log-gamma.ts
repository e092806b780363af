/** Of Stirling's series in 1 / x², from the last term to the first. */
const STIRLING_TERMS = [-691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12];
/** From here on, those terms give every digit. */
const LEAST_FOR_STIRLING = 12;
/** Below this, xˣ is well short of overflow. */
const MODERATE = 100;

/** Stirling's series, after the recurrence Γ(x + 1) = x Γ(x) has moved x to where that is exact. */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < LEAST_FOR_STIRLING; x++) product *= x;
  const series = STIRLING_TERMS.reduce((sum, term) => sum / (x * x) + term);
  // One logarithm of a moderate number loses less than a difference of large ones.
  const leading = x < MODERATE ? Math.log((x ** (x - 0.5) * Math.exp(-x)) / product) : (x - 0.5) * Math.log(x) - x;
  return leading + Math.log(2 * Math.PI) / 2 + series / x;
}
