/** Stirling's series, after a recurrence has moved x to where six terms of it are exact. */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < 12; x++) product *= x;
  const series = [-691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12].reduce((sum, c) => sum / (x * x) + c);
  // One logarithm of a moderate number loses less than a difference of large ones.
  const leading = x < 100 ? Math.log((x ** (x - 0.5) * Math.exp(-x)) / product) : (x - 0.5) * Math.log(x) - x;
  return leading + Math.log(2 * Math.PI) / 2 + series / x;
}
