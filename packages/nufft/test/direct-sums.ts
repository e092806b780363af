// The transforms as they are written, in plain JavaScript, for the tests to compare against.
import { interleaved, seededRandom } from '../../core-wasm/test/support.js';
import type { NDArray } from '../src/index.js';

type Axes = readonly ArrayLike<number>[];

/** Σⱼ cⱼ exp(sign i sₖ·xⱼ) for each target k, interleaved. */
export function directSum(sources: Axes, values: NDArray, targets: Axes, sign: number) {
  const c = interleaved(values);
  const sums = new Float64Array(2 * targets[0].length);
  for (let k = 0; k < targets[0].length; k++) {
    for (let j = 0; j < sources[0].length; j++) {
      let phase = 0;
      for (let axis = 0; axis < sources.length; axis++) phase += sign * targets[axis][k] * sources[axis][j];
      const cos = Math.cos(phase);
      const sin = Math.sin(phase);
      sums[2 * k] += c[2 * j] * cos - c[2 * j + 1] * sin;
      sums[2 * k + 1] += c[2 * j] * sin + c[2 * j + 1] * cos;
    }
  }
  return sums;
}

/** The frequency of every mode along each axis, in row-major order. */
export function modeFrequencies(modes: readonly number[], order = 'centered') {
  const total = modes.reduce((a, b) => a * b, 1);
  return modes.map((n, axis) => {
    const stride = modes.slice(axis + 1).reduce((a, b) => a * b, 1);
    return Float64Array.from({ length: total }, (_, at) => {
      const i = Math.floor(at / stride) % n;
      return order === 'fft' ? (i < n / 2 ? i : i - n) : i - Math.floor(n / 2);
    });
  });
}

export function randomPoints(dimensions: number, count: number, seed = 1, low = -Math.PI, high = Math.PI) {
  const random = seededRandom(seed + 1000);
  return Array.from({ length: dimensions }, () =>
    Float64Array.from({ length: count }, () => low + (high - low) * random()),
  );
}

/** The entries at these indices, of each axis or of a complex array. */
export const pickPoints = (axes: Axes, indices: number[]) => axes.map((axis) => indices.map((i) => axis[i]));
export const pickValues = ({ data }: NDArray, indices: number[]) =>
  indices.flatMap((i) => [data[2 * i], data[2 * i + 1]]);
