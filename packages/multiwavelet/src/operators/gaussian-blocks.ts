// The matrices of a one-dimensional Gaussian between Legendre polynomials on unit cells: equation (18) of the paper.
import { gaussRule } from '@offgrid/core-wasm/internal';
import { legendre } from '../tree/basis.js';

/** A Gaussian is taken for 0 where it has fallen by the exponential of this. */
const FALL = 40;
const correlations: Float64Array[] = [];

/** For each column j and row i, the Legendre series of Φᵢⱼ(z) = ∫ φᵢ(z + y) φⱼ(y) dy on 0 ≤ z ≤ 1. */
function correlationsOf(size: number): Float64Array {
  if (correlations[size]) return correlations[size];
  const [outer, inner] = [gaussRule(2 * size), gaussRule(size)];
  const series = new Float64Array(2 * size ** 3);
  const [shifted, plain, basis] = [size, size, 2 * size].map((length) => new Float64Array(length));
  outer.nodes.forEach((z, q) => {
    const values = new Float64Array(size * size);
    inner.nodes.forEach((node, r) => {
      legendre(z + (1 - z) * node, shifted);
      legendre((1 - z) * node, plain);
      const weight = (1 - z) * inner.weights[r] * outer.weights[q];
      for (let j = 0; j < size; j++)
        for (let i = 0; i < size; i++) values[j * size + i] += weight * shifted[i] * plain[j];
    });
    legendre(z, basis);
    for (let at = 0; at < values.length; at++)
      for (let k = 0; k < 2 * size; k++) series[2 * size * at + k] += values[at] * basis[k];
  });
  return (correlations[size] = series);
}

/** Adds `factor` times the Legendre moments of exp(−a x²), or of x times it, on offset ≤ x ≤ offset + 1. */
export function addMoments(
  moments: Float64Array,
  factor: number,
  a: number,
  offset: number,
  isOdd: boolean,
): Float64Array {
  if (a * offset * offset > FALL) return moments;
  const end = Math.min(1, Math.sqrt(offset * offset + FALL / a) - offset);
  const { nodes, weights } = gaussRule(moments.length / 2 + 24);
  const basis = new Float64Array(moments.length);
  for (let q = 0; q < nodes.length; q++) {
    const x = offset + end * nodes[q];
    const weight = factor * end * weights[q] * Math.exp(-a * x * x) * (isOdd ? x : 1);
    legendre(end * nodes[q], basis);
    for (let k = 0; k < basis.length; k++) moments[k] += weight * basis[k];
  }
  return moments;
}

/**
 * The matrix, column by column, from the cell that lies `offset` to the left. `moments[l]` are the kernel's on the unit
 * interval from l, and there are twice as many as the matrix has rows.
 */
export function blockFrom(moments: readonly Float64Array[], offset: number, isOdd: boolean): Float64Array {
  const own = moments[offset];
  const size = own.length / 2;
  const series = correlationsOf(size);
  const before = offset > 0 ? moments[offset - 1].map((m, k) => (k & 1 ? -m : m)) : own.map((m) => (isOdd ? -m : m));
  const byParity = [own.map((m, k) => m + before[k]), own.map((m, k) => m - before[k])];
  const block = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    for (let i = 0; i <= j; i++) {
      const [sums, start] = [byParity[(i + j) & 1], 2 * size * (j * size + i)];
      let entry = 0;
      for (let k = 0; k <= i + j + 1; k++) entry += series[start + k] * sums[k];
      block[j * size + i] = entry;
      block[i * size + j] = (i + j) & 1 ? -entry : entry;
    }
  }
  return block;
}

export function squaresOf(values: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let at = from; at < to; at++) sum += values[at] * values[at];
  return sum;
}
