import { invalidArgument, largestMagnitude, sumOfProducts } from '@offgrid/core-wasm/internal';
import { readOneEach, readPoints } from '../terms/read-terms.js';
import { selectRows } from '../terms/terms.js';

export interface Samples {
  readonly dimension: number;
  /** Row by row. */
  readonly points: Float64Array;
  /** Positive, with the sum 1. */
  readonly weights: Float64Array;
}

/** Checked samples, without those that weigh nothing. */
export function readSamples(input: unknown, givenWeights: unknown): Samples {
  const { data: points, dimension } = readPoints(input, 'samples');
  const count = points.length / dimension;
  if (count === 0) throw invalidArgument('samples is empty; give at least one point');
  if (givenWeights === undefined) return { dimension, points, weights: new Float64Array(count).fill(1 / count) };

  const given = readOneEach(givenWeights, 'weights', count, 'samples');
  const negative = given.findIndex((weight) => weight < 0);
  if (negative >= 0) throw invalidArgument(`weights[${negative}] is ${given[negative]}; a weight cannot be negative`);
  const largest = largestMagnitude(given);
  if (largest === 0) throw invalidArgument('every weight is 0; give at least one sample a weight');
  const total = given.reduce((sum, weight) => sum + weight / largest, 0);
  const weights = given.map((weight) => weight / largest / total);
  const kept = [...weights.keys()].filter((i) => weights[i] > 0);
  return { dimension, points: selectRows(points, dimension, kept), weights: selectRows(weights, 1, kept) };
}

/** Kish's effective number of samples, 1 / Σ w². */
export function effectiveCount({ weights }: Samples): number {
  return 1 / sumOfProducts(weights, weights);
}

/** The weighted mean. */
export function meanOf({ dimension: d, points, weights }: Samples): Float64Array {
  // Summing steps from one point keeps the digits of data far from 0.
  const steps = new Float64Array(d);
  for (let i = 0; i < weights.length; i++) {
    for (let k = 0; k < d; k++) steps[k] += weights[i] * (points[i * d + k] - points[k]);
  }
  return steps.map((step, k) => points[k] + step);
}

/** The unbiased weighted covariance, as NumPy's `cov` gives it with `aweights`. */
export function sampleCovariance(samples: Samples): Float64Array {
  const { dimension: d, points, weights } = samples;
  const mean = meanOf(samples);
  const [covariance, step, drift] = [new Float64Array(d * d), new Float64Array(d), new Float64Array(d)];
  // 1 − Σ w² as a sum over pairs, which does not cancel when one weight is nearly all.
  let [pairs, before] = [0, 0];
  for (let i = 0; i < weights.length; i++) {
    pairs += 2 * weights[i] * before;
    before += weights[i];
    for (let k = 0; k < d; k++) {
      const weighted = weights[i] * (step[k] = points[i * d + k] - mean[k]);
      drift[k] += weighted;
      for (let l = 0; l <= k; l++) covariance[k * d + l] += weighted * step[l];
    }
  }
  for (let k = 0; k < d; k++) {
    for (let l = 0; l <= k; l++) {
      covariance[k * d + l] = covariance[l * d + k] = (covariance[k * d + l] - drift[k] * drift[l]) / pairs;
    }
  }
  return covariance;
}
