import { formatShape, invalidArgument, quote, readChoice, readPositive } from '@offgrid/core-wasm/internal';
import { readCovariances, readPoints, requireCovariances, requireDimension } from '../terms/read-terms.js';
import { factorInto } from '../terms/small-matrices.js';
import { plugInFactor } from './plug-in.js';
import { effectiveCount, sampleCovariance, type Samples } from './samples.js';

export const bandwidthRules = ['scott', 'silverman', 'plug-in'] as const;
export type BandwidthRule = (typeof bandwidthRules)[number];

/** A column is taken to be fixed by the others if they leave less than this share of its variance. */
const COLLINEAR = 1e-12;
const WAY_OUT = "give the bandwidth as a number, the kernel's standard deviation";

/** Why no rule can find a bandwidth. `column` counts from 0. */
export interface Degeneracy {
  readonly cause: 'few' | 'constant' | 'range' | 'collinear';
  readonly column: number;
}

/** The kernel's covariance as 1, d or d × d numbers. */
export function kernelCovariance(samples: Samples, bandwidth: unknown = 'scott'): Float64Array {
  const { dimension: d } = samples;
  if (typeof bandwidth === 'string') return byRule(samples, readChoice(bandwidth, bandwidthRules, 'bandwidth'));
  if (typeof bandwidth !== 'object' || bandwidth === null) return squares([readPositive(bandwidth, 'bandwidth')], d);

  const { data, dimension } = readPoints(bandwidth, 'bandwidth');
  const isMatrix =
    typeof (bandwidth as unknown[])[0] === 'object' || (bandwidth as { shape?: unknown[] }).shape?.length === 2;
  if (data.length !== d * dimension || dimension !== (isMatrix ? d : 1)) {
    const shape = formatShape(isMatrix ? [data.length / dimension, dimension] : [data.length]);
    throw invalidArgument(
      `bandwidth has the shape ${shape}; give a number, ${d} standard deviations, a [${d}, ${d}] covariance, ` +
        `or one of ${bandwidthRules.map(quote).join(', ')}`,
    );
  }
  if (isMatrix) return readCovariances({ data, shape: [1, d, d], dtype: 'float64' }, 'bandwidth', 1, d).covariances;
  return squares(
    Array.from(data, (deviation, k) => readPositive(deviation, `bandwidth[${k}]`)),
    d,
  );
}

export function findDegeneracy(
  samples: Samples,
  covariance: Float64Array = sampleCovariance(samples),
): Degeneracy | undefined {
  const { dimension: d, points, weights } = samples;
  if (weights.length <= d) return { cause: 'few', column: 0 };
  for (let column = 0; column < d; column++) {
    if (weights.every((_, i) => points[i * d + column] === points[column])) return { cause: 'constant', column };
    const variance = covariance[column * (d + 1)];
    if (!(variance > 1e-290 && variance < 1e300)) return { cause: 'range', column };
  }
  const column = factorInto(covariance, d, new Float64Array(d * d), COLLINEAR);
  return column < 0 ? undefined : { cause: 'collinear', column };
}

function byRule(samples: Samples, rule: BandwidthRule): Float64Array {
  const { dimension: d } = samples;
  requireDimension(d, 'full');
  const covariance = sampleCovariance(samples);
  const degeneracy = findDegeneracy(samples, covariance);
  if (degeneracy) throw invalidArgument(explain(degeneracy, samples));
  const count = effectiveCount(samples);
  const factor =
    rule === 'plug-in'
      ? plugInFactor(samples, covariance)
      : (rule === 'scott' ? count : (count * (d + 2)) / 4) ** (-1 / (d + 4));
  const kernel = covariance.map((entry) => entry * factor * factor);
  requireCovariances({ covariances: kernel, dimension: d, form: d > 1 ? 'full' : 'isotropic' }, 'the bandwidth');
  return kernel;
}

function explain({ cause, column }: Degeneracy, { dimension, points, weights }: Samples): string {
  const subject = dimension === 1 ? 'samples' : `column ${column} of samples`;
  const wayOut = dimension === 1 ? WAY_OUT : `leave it out, or ${WAY_OUT}`;
  return {
    few: `a rule for the bandwidth needs at least ${dimension + 1} samples, but has ${weights.length}; ${WAY_OUT}`,
    constant: `${subject} is constant (every value is ${points[column]}), so no rule can find a bandwidth; ${wayOut}`,
    range: `the variance of ${subject} is too large or too small for double precision; use other units`,
    collinear: `${subject} is a linear function of those before it, so the covariance is not positive definite; ${wayOut}`,
  }[cause];
}

function squares(deviations: number[], dimension: number): Float64Array {
  const wild = deviations.find((deviation) => deviation < 1e-150 || deviation > 1e150);
  if (wild) throw invalidArgument(`a bandwidth of ${wild} is outside 1e-150 to 1e150; use other units`);
  requireDimension(dimension, 'diagonal');
  return Float64Array.from(deviations, (deviation) => deviation * deviation);
}
