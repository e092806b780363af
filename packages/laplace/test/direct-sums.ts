// Sums as they are written, in plain JavaScript, with the sum of the terms' magnitudes beside each.
import { expect } from 'vitest';
import { complex, type NDArray } from '@offgrid/core-wasm';
import { interleaved, seededRandom } from '../../core-wasm/test/support.js';

export interface Reference {
  values: Float64Array;
  magnitude: number;
}

/** The product and its rounding error (Dekker). */
function exactProduct(a: number, b: number) {
  const head = (x: number) => x * 134217729 - (x * 134217729 - x);
  const [ah, bh] = [head(a), head(b)];
  return [a * b, ah * bh - a * b + ah * (b - bh) + (a - ah) * bh + (a - ah) * (b - bh)];
}

/** `term` gives an entry's logarithmic size, and then the pairs whose products add up to its phase. */
function sum(outputs: number, data: NDArray, term: (output: number, input: number) => number[]): Reference {
  const c = interleaved(data);
  const values = new Float64Array(2 * outputs);
  const live = Array.from({ length: c.length / 2 }, (_, j) => j).filter((j) => c[2 * j] || c[2 * j + 1]);
  let magnitude = 0;
  for (let k = 0; k < outputs; k++) {
    let total = 0;
    for (const j of live) {
      const parts = term(k, j);
      let [re, im] = [Math.exp(parts[0]), 0];
      if (re === 0) continue;
      total += re * Math.hypot(c[2 * j], c[2 * j + 1]);
      for (let at = 1; at < parts.length; at += 2) {
        const [angle, rest] = exactProduct(parts[at], parts[at + 1]);
        const [cos, sin] = [Math.cos(angle) - rest * Math.sin(angle), Math.sin(angle) + rest * Math.cos(angle)];
        [re, im] = [re * cos - im * sin, re * sin + im * cos];
      }
      values[2 * k] += re * c[2 * j] - im * c[2 * j + 1];
      values[2 * k + 1] += re * c[2 * j + 1] + im * c[2 * j];
    }
    magnitude = Math.max(magnitude, total);
  }
  return { values, magnitude };
}

export function directModes(
  type: 1 | 2,
  exponents: NDArray[],
  data: NDArray,
  modes: number[],
  first = modes.map((n) => -(n >> 1)),
) {
  const [s, r] = exponents.map(interleaved);
  const columns = modes[1] ?? 1;
  const term = (j: number, k: number) => {
    const [row, column] = [first[0] + Math.floor(k / columns), first[1] + (k % columns)];
    return r
      ? [s[2 * j] * row + r[2 * j] * column, s[2 * j + 1], row, r[2 * j + 1], column]
      : [s[2 * j] * row, s[2 * j + 1], row];
  };
  return type === 1 ? sum(modes[0] * columns, data, (k, j) => term(j, k)) : sum(s.length / 2, data, term);
}

export function directFree(nodes: NDArray, data: NDArray, exponents: NDArray) {
  const [s, t] = [exponents, nodes].map(interleaved);
  return sum(s.length / 2, data, (k, j) => [
    s[2 * k] * t[2 * j] - s[2 * k + 1] * t[2 * j + 1],
    s[2 * k + 1],
    t[2 * j],
    s[2 * k],
    t[2 * j + 1],
  ]);
}

/** At the first `count` targets. */
export function directGauss(
  sources: Float64Array[],
  data: NDArray,
  targets: Float64Array[],
  alphas: NDArray,
  count = targets[0].length,
) {
  const alpha = interleaved(alphas);
  return sum(count, data, (k, j) => {
    let square = 0;
    for (let axis = 0; axis < sources.length; axis++) square += (targets[axis][k] - sources[axis][j]) ** 2;
    const at = alpha.length > 2 ? 2 * k : 0;
    return alpha[at + 1] ? [-alpha[at] * square, -alpha[at + 1], square] : [-alpha[at] * square];
  });
}

export function largestError({ data }: NDArray, { values }: Reference) {
  expect(data.length).toBeGreaterThanOrEqual(values.length);
  let error = 0;
  for (let i = 0; i < values.length; i += 2)
    error = Math.max(error, Math.hypot(data[i] - values[i], data[i + 1] - values[i + 1]));
  return error;
}

/** What the tolerance bounds. */
export function errorOf(result: NDArray, reference: Reference) {
  const error = largestError(result, reference);
  return error === 0 ? 0 : error / reference.magnitude;
}

export function uniform(count: number, low: number, high: number, seed: number) {
  const random = seededRandom(seed);
  return Float64Array.from({ length: count }, () => low + (high - low) * random());
}

/** Evenly spread in logarithm between two numbers of one sign. */
export function decades(count: number, from: number, to: number, seed: number) {
  return uniform(count, 0, 1, seed).map((t) => from * (to / from) ** t);
}

/** Rates of at most `rate` in size, and frequencies over a whole turn. */
export function strip(count: number, rate: number, seed: number) {
  return complex(uniform(count, -rate, rate, seed), uniform(count, -Math.PI, Math.PI, seed + 100));
}

export function realArray(data: Float64Array): NDArray {
  return { data, shape: [data.length], dtype: 'float64' };
}

/** One term alone, which gets no help from cancellation between errors. */
export function impulse(shape: number[], index: number): NDArray {
  const data = new Float64Array(shape.reduce((a, b) => a * b));
  data[index] = 1;
  return { data, shape, dtype: 'float64' };
}
