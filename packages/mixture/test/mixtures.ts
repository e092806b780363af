// Random mixtures, and their values by the definition.
import { normalFrom } from '@offgrid/core-wasm/internal';
import { seededRandom } from '../../core-wasm/test/support.js';
import { GaussianMixture, type NDArray } from '../src/index.js';

export function rows(data: ArrayLike<number>, ...axes: number[]): NDArray<'float64'> {
  return {
    data: Float64Array.from(data),
    shape: [data.length / axes.reduce((a, b) => a * b, 1), ...axes],
    dtype: 'float64',
  };
}

export function fill(length: number, value: (i: number) => number) {
  return Float64Array.from({ length }, (_, i) => value(i));
}

export function normals(length: number, seed = 1) {
  const random = seededRandom(seed);
  return fill(length, () => normalFrom(random));
}

export function linspace(from: number, to: number, count: number) {
  return fill(count, (i) => from + ((to - from) * i) / (count - 1));
}

/** `variety` is how much the covariances differ from the identity. */
export function randomMixture(size: number, d: number, form: string, seed = 1, variety = 1) {
  const random = seededRandom(seed);
  const weights = fill(size, () => 2 * random() - 1);
  const means = rows(
    fill(size * d, () => 2 * random() - 1),
    d,
  );
  const variance = () => 1 + variety * (random() - 0.5);
  if (form === 'isotropic') return new GaussianMixture({ weights, means, covariances: fill(size, variance) });
  if (form === 'diagonal')
    return new GaussianMixture({ weights, means, covariances: rows(fill(size * d, variance), d) });
  const matrices = Array.from({ length: form === 'shared' ? 1 : size }, () => {
    const v = fill(d, () => variety * (2 * random() - 1));
    return [...fill(d * d, (i) => v[i % d] * v[Math.floor(i / d)] + (i % (d + 1) ? 0 : variance()))];
  });
  return new GaussianMixture({ weights, means, covariances: rows(matrices.flat(), d, d) });
}

/** A plain sum, with each matrix solved by elimination. */
export function directValues(mixture: GaussianMixture, points: ArrayLike<number>) {
  const { dimension: d, weights, means, covariances } = mixture;
  const form = covariances.shape.length;
  const step = new Float64Array(d);
  return fill(points.length / d, (p) => {
    let sum = 0;
    for (let j = 0; j < weights.length; j++) {
      for (let k = 0; k < d; k++) step[k] = points[p * d + k] - means.data[j * d + k];
      const a = form === 3 ? covariances.data.slice(j * d * d, (j + 1) * d * d) : undefined;
      let square = 0;
      for (let k = 0; k < d; k++) {
        square += (step[k] / (a ? a[k * d + k] : covariances.data[form === 1 ? j : j * d + k])) * step[k];
        for (let i = k + 1; a && i < d; i++) {
          const multiplier = a[i * d + k] / a[k * d + k];
          step[i] -= multiplier * step[k];
          for (let l = k; l < d; l++) a[i * d + l] -= multiplier * a[k * d + l];
        }
      }
      sum += weights[j] * Math.exp(-square / 2);
    }
    return sum;
  });
}

/** The largest difference, relative to the largest expected value. */
export function peakError(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  let [error, peak] = [actual.length === expected.length ? 0 : NaN, 0];
  for (let i = 0; i < expected.length; i++) {
    error = Math.max(error, Math.abs(actual[i] - expected[i]));
    peak = Math.max(peak, Math.abs(expected[i]));
  }
  return error === 0 ? 0 : error / peak;
}
