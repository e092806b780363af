import { gaussRule, sumOfProducts } from '@offgrid/core-wasm/internal';

export const MOST_ORDER = 20;

/** A block's side. The kernels work on pairs of degrees, so an odd order has one more, of zeros. */
export const widthOf = (order: number): number => order + (order & 1);

/** For each degree k, the a and b of pₖ₊₁ = a t pₖ − b pₖ₋₁ on [−1, 1]. */
export function legendreRecurrence(count: number): Float64Array {
  return (recurrences[count] ??= new Float64Array(2 * count).map((_, at) => {
    const k = at >> 1;
    const a = Math.sqrt((2 * k + 1) * (2 * k + 3)) / (k + 1);
    return at & 1 ? k && (a * k) / Math.sqrt(4 * k * k - 1) : a;
  }));
}
const recurrences: Float64Array[] = [];

/** Fills `values` with the orthonormal Legendre polynomials of [0, 1] at x. */
export function legendre(x: number, values: Float64Array): Float64Array {
  const recurrence = legendreRecurrence(values.length);
  for (let k = 0, before = 0, p = 1; k < values.length; k++) {
    values[k] = p;
    p = recurrence[2 * k] * (2 * x - 1) * p - recurrence[2 * k + 1] * before;
    before = values[k];
  }
  return values;
}

/** Square matrices of the block's width, column by column. */
export interface Basis {
  readonly identity: Float64Array;
  /** Between coefficients and values at the Gauss nodes. */
  readonly toValues: Float64Array;
  readonly fromValues: Float64Array;
  /** From a cell to its halves. */
  readonly toLower: Float64Array;
  readonly toUpper: Float64Array;
  /** From the lower half to the cell's polynomials and to its multiwavelets. The upper half's are mirror images. */
  readonly smooth: Float64Array;
  readonly detail: Float64Array;
  readonly derivative: Float64Array;
}

const bases: Basis[] = [];

export function basisOf(order: number): Basis {
  return (bases[order] ??= makeBasis(order));
}

function makeBasis(order: number): Basis {
  const width = widthOf(order);
  const { nodes, weights } = gaussRule(width);
  const [whole, half] = [1, 0.5].map((part) => Array.from(nodes, (x) => legendre(part * x, new Float64Array(width))));
  const matrix = (entry: (row: number, column: number) => number): Float64Array =>
    new Float64Array(width * width).map((_, at) => entry(at % width, Math.floor(at / width)));
  const toLower = matrix((i, k) =>
    i > k || k >= order ? 0 : weights.reduce((sum, weight, q) => sum + weight * whole[q][i] * half[q][k], 0),
  );
  const wavelets = [0, 1].map((parity) => {
    const degrees = Array.from({ length: order }, (_, k) => k).filter((k) => k % 2 === parity);
    return complementOf(
      degrees.map((k) => toLower.slice(k * width, k * width + order)),
      order,
    );
  });
  return {
    identity: matrix((i, k) => Number(i === k)),
    toValues: matrix((q, k) => whole[q][k]),
    fromValues: matrix((k, q) => weights[q] * whole[q][k]),
    toLower,
    toUpper: matrix((i, k) => (-1) ** (i + k) * toLower[k * width + i]),
    smooth: matrix((k, i) => toLower[k * width + i] / 2),
    detail: matrix((k, i) => (wavelets[k & 1][k >> 1]?.[i] ?? 0) / 2),
    derivative: matrix((i, k) => (k > i && (i + k) & 1 ? 2 * Math.sqrt((2 * i + 1) * (2 * k + 1)) : 0)),
  };
}

/** The vectors that complete an orthonormal set. Each comes from the unit vector that the set holds least of. */
function complementOf(given: readonly Float64Array[], length: number): Float64Array[] {
  const all = [...given];
  while (all.length < length) {
    const held = Array.from({ length }, (_, i) => all.reduce((sum, vector) => sum + vector[i] ** 2, 0));
    const next = new Float64Array(length);
    next[held.indexOf(Math.min(...held))] = 1;
    for (const vector of [...all, ...all]) {
      const share = sumOfProducts(vector, next);
      for (let i = 0; i < length; i++) next[i] -= share * vector[i];
    }
    const norm = Math.hypot(...next);
    all.push(next.map((x) => x / norm));
  }
  return all.slice(given.length);
}
