import type { Input } from '@offgrid/core-wasm';
import {
  findRange,
  invalidArgument,
  readInteger,
  readPositive,
  readRealVector,
  requireFiniteVector,
  requireMemory,
  sumOfProducts,
  unitRoundoff,
  type Reals,
  type Scope,
} from '@offgrid/core-wasm/internal';
import type { Coordinates } from '../spread/points.js';
import type { LombScargleOptions } from './options.js';

/** The limit of native/periodogram/series.h. */
const MOST_HARMONICS = 20;

/** A time series in the module, as native/periodogram/series.h describes it, and what was taken off to make it so. */
export interface Series {
  readonly times: Float64Array;
  readonly weights: Float64Array;
  readonly values: Float64Array;
  /** With the padding. */
  readonly count: number;
  readonly harmonics: number;
  /** Without the padding. */
  readonly samples: number;
  /** The caller's time at which `times` is 0. */
  readonly epoch: number;
  readonly span: number;
  /** How far rounding may have moved one time against another. */
  readonly timeRounding: number;
  readonly timeDeviation: number;
  readonly mean: number;
  readonly deviation: number;
  /** That of the values about their mean. */
  readonly chiSquared: number;
  /** The weights' ℓ² norm, which scales errors that are independent from sample to sample. */
  readonly weightNorm: number;
}

/** Checks the caller's series, and copies it into the module with its scales and offsets taken off. */
export function loadSeries(scope: Scope, timeInput: Input, valueInput: Input, options: LombScargleOptions): Series {
  const given = readRealVector(timeInput, 'times');
  const samples = given.length;
  const harmonics = readHarmonics(options.harmonics ?? 1, samples);
  requireMemory(16 * (4 + 4 * harmonics) * samples, `a periodogram of ${samples} samples`);
  const load = (input: Input, name: string): Column => loadColumn(scope, readRealVector(input, name), samples, name);

  const times = load(given, 'times');
  const values = load(valueInput, 'values');
  const span = times.high - times.low;
  if (span === 0) throw invalidArgument(`every time is ${times.low}; a period needs samples at different times`);
  if (!(span > 1e-100 && span < 1e100)) throw invalidArgument(`the times span ${span}; rescale them to a usual unit`);
  if (values.low === values.high) {
    throw invalidArgument(`every value is ${values.low}; a constant has no period, so check that these are the values`);
  }
  const { errors = 1 } = options;
  const sigmas = load(
    typeof errors === 'number' ? new Float64Array(samples).fill(readPositive(errors, 'errors')) : errors,
    'errors',
  );
  const totalWeight = turnIntoWeights(sigmas);
  const weights = sigmas.padded;

  const epoch = chooseEpoch(times, weights);
  for (let j = 0; j < samples; j++) times.padded[j] -= epoch;
  const { mean, deviation } = standardise(values, weights);
  return {
    times: times.padded,
    weights,
    values: values.padded,
    count: weights.length,
    harmonics,
    samples,
    epoch,
    span,
    timeRounding: 4 * unitRoundoff.double * Math.max(-times.low, times.high, span),
    timeDeviation: momentsOf(times.values, weights).deviation,
    mean,
    deviation,
    chiSquared: totalWeight * (deviation / sigmas.low) ** 2,
    weightNorm: Math.sqrt(sumOfProducts(weights, weights)),
  };
}

interface Column extends Coordinates {
  /** `values`, followed by zeros. */
  readonly padded: Float64Array;
}

function loadColumn(scope: Scope, given: Reals, samples: number, name: string): Column {
  if (given.length !== samples) {
    throw invalidArgument(`times has ${samples} values and ${name} has ${given.length}; they must match`);
  }
  const padded = scope.allocate(Float64Array, 4 * Math.ceil(samples / 4)).fill(0, samples);
  padded.set(given);
  const values = padded.subarray(0, samples);
  const [low, high] = findRange(values);
  if (Number.isNaN(low)) requireFiniteVector(values, name);
  return { values, padded, low, high };
}

function readHarmonics(value: unknown, samples: number): number {
  const harmonics = readInteger(value, 'harmonics');
  if (harmonics > MOST_HARMONICS) throw invalidArgument(`harmonics is ${harmonics}; use at most ${MOST_HARMONICS}`);
  const needed = 2 * harmonics + 1;
  if (samples >= needed) return harmonics;
  const [model, wayOut] = harmonics > 1 ? [`${harmonics} harmonics`, 'fit fewer'] : ['a sinusoid', 'give more'];
  throw invalidArgument(`fitting a mean and ${model} needs at least ${needed} points, but got ${samples}; ${wayOut}`);
}

/** Overwrites the errors with weights that sum to 1, and gives Σ (least error / error)². */
function turnIntoWeights({ values: errors, low }: Column): number {
  if (low <= 0) {
    throw invalidArgument(
      `errors[${errors.indexOf(low)}] is ${low}, but a weight of 1 / error² needs an error above 0; ` +
        'drop such points, or leave errors out to weigh all alike',
    );
  }
  let total = 0;
  for (let j = 0; j < errors.length; j++) total += errors[j] = (low / errors[j]) * (low / errors[j]);
  for (let j = 0; j < errors.length; j++) errors[j] /= total;
  return total;
}

/** The heaviest sample's time, and of equals the most central. Phases that count from it are small where they crowd. */
function chooseEpoch({ values: times, low, high }: Column, weights: Float64Array): number {
  const middle = (low + high) / 2;
  let best = 0;
  for (let j = 1; j < times.length; j++) {
    if (weights[j] < weights[best]) continue;
    if (weights[j] > weights[best] || Math.abs(times[j] - middle) < Math.abs(times[best] - middle)) best = j;
  }
  return times[best];
}

function standardise({ values, low, high }: Column, weights: Float64Array): { mean: number; deviation: number } {
  // A large offset comes off first, where the subtraction is exact, and the scale keeps squares in range.
  const scale = Math.max(high / 2 - low / 2, Number.MIN_VALUE);
  const offset = sumOfProducts(values, weights);
  for (let j = 0; j < values.length; j++) values[j] = values[j] / 2 - offset / 2;
  for (let j = 0; j < values.length; j++) values[j] /= scale;
  const { mean, deviation } = momentsOf(values, weights);
  if (!(deviation > 1e-100)) {
    throw invalidArgument('the values vary only where the errors are so large that they have no weight; check errors');
  }
  for (let j = 0; j < values.length; j++) values[j] = (values[j] - mean) / deviation;
  return { mean: offset + 2 * mean * scale, deviation: 2 * deviation * scale };
}

function momentsOf(data: Reals, weights: Float64Array): { mean: number; deviation: number } {
  const mean = sumOfProducts(data, weights);
  let variance = 0;
  for (let j = 0; j < data.length; j++) variance += weights[j] * (data[j] - mean) * (data[j] - mean);
  return { mean, deviation: Math.sqrt(variance) };
}
