// The data of Yang's chapters 5 and 6.
import type { NDArray } from '@offgrid/core-wasm';
import { normalFrom, rangeOf, sumOfProducts, tabulate } from '@offgrid/core-wasm/internal';
import { seededRandom } from '../random.js';

export function rowsOf(data: Float64Array, dimension: number): NDArray<'float64'> {
  return { data, shape: [data.length / dimension, dimension], dtype: 'float64' };
}

export function normals(count: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  return tabulate(count, () => normalFrom(random));
}

export function evenlySpaced(from: number, to: number, count: number): Float64Array {
  return tabulate(count, (i) => from + ((to - from) * i) / (count - 1));
}

/** Section 5.1: standard normal clusters at 0 and 4. */
export function clustersOnLine(count: number, seed: number): Float64Array {
  return normals(count, seed).map((x, i) => x + 4 * (i % 2));
}

/** Section 5.2: a cluster at the origin with variances 2 and ½, and a standard one at (3, 3). */
export function clustersInPlane(count: number, seed: number): Float64Array {
  return normals(2 * count, seed).map((x, i) => [x * Math.SQRT2, x / Math.SQRT2, x + 3, x + 3][i % 4]);
}

/** Points of the plane, padded with zeros to d coordinates and turned at random. */
export function embed(plane: Float64Array, d: number, seed: number): NDArray<'float64'> {
  const unit = (vector: Float64Array): Float64Array => vector.map((part) => part / Math.hypot(...vector));
  const drawn = normals(2 * d, seed);
  const [u, other] = [unit(drawn.subarray(0, d)), drawn.subarray(d)];
  const v = unit(other.map((part, k) => part - sumOfProducts(u, other) * u[k]));
  const data = tabulate((plane.length / 2) * d, (i) => {
    const [row, k] = [Math.floor(i / d), i % d];
    return plane[2 * row] * u[k] + plane[2 * row + 1] * v[k];
  });
  return rowsOf(data, d);
}

/** The points scaled into a ball around (shift, 0, …). */
export function intoBall(
  { data, shape: [count, d] }: NDArray<'float64'>,
  radius: number,
  shift: number,
): NDArray<'float64'> {
  const [, farthest] = rangeOf(tabulate(count, (i) => Math.hypot(...data.subarray(i * d, (i + 1) * d))));
  return rowsOf(
    data.map((x, i) => (x * radius) / farthest + (i % d ? 0 : shift)),
    d,
  );
}
