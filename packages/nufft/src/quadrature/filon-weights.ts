import { gaussRule } from '@offgrid/core-wasm/internal';

/** For each count, (2n + 1) wq Pₙ(2 tq − 1), with a row for each node q. */
const tables: Float64Array[] = [];
/** Scratch for jₙ(ω), which bounds the count. */
const bessel = new Float64Array(65);

/**
 * Complex weights at the Gauss nodes, with Σ W[q] g(t[q]) = ∫₀¹ g(t) exp(−2πi · cycles · (t − ½)) dt for every polynomial
 * g of degree below `count`, however many the cycles. They follow from ∫₋₁¹ Pₙ(s) exp(−iωs) ds = 2 (−i)ⁿ jₙ(ω).
 */
export function filonWeights(count: number, cycles: number, weights: Float64Array): void {
  const table = (tables[count] ??= legendreTable(count));
  sphericalBessel(count, Math.PI * Math.abs(cycles));
  for (let n = 0; n < count; n++) if (n & 2) bessel[n] = -bessel[n];
  // Nodes q and count − 1 − q have conjugate weights.
  for (let q = 0; 2 * q < count; q++) {
    let re = 0;
    let im = 0;
    for (let n = 0; n < count; n += 2) re += table[q * count + n] * bessel[n];
    for (let n = 1; n < count; n += 2) im += table[q * count + n] * bessel[n];
    const opposite = count - 1 - q;
    weights[2 * q] = weights[2 * opposite] = re;
    weights[2 * opposite + 1] = cycles < 0 ? -im : im;
    weights[2 * q + 1] = cycles < 0 ? im : -im;
  }
}

function legendreTable(count: number): Float64Array {
  const { nodes, weights } = gaussRule(count);
  const table = new Float64Array(count * count);
  nodes.forEach((node, q) => {
    for (let n = 0, before = 0, p = 1; n < count; n++) {
      table[q * count + n] = (2 * n + 1) * weights[q] * p;
      [before, p] = [p, ((2 * n + 1) * (2 * node - 1) * p - n * before) / (n + 1)];
    }
  });
  return table;
}

/** Upward while the order is below x, where that is stable; beyond, by ratios that come from a continued fraction. */
function sphericalBessel(count: number, x: number): void {
  const turning = Math.min(count - 1, Math.floor(x));
  bessel[0] = x === 0 ? 1 : Math.sin(x) / x;
  if (turning > 0) bessel[1] = (bessel[0] - Math.cos(x)) / x;
  for (let n = 2; n <= turning; n++) bessel[n] = ((2 * n - 1) / x) * bessel[n - 1] - bessel[n - 2];
  if (turning === count - 1) return;
  for (let n = count + 12 + Math.ceil(x), ratio = 0; n > turning; n--) {
    ratio = x / (2 * n + 1 - x * ratio);
    if (n < count) bessel[n] = ratio;
  }
  for (let n = turning + 1; n < count; n++) bessel[n] *= bessel[n - 1];
}
