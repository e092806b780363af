import { Scope, kernels, tasksFor, unitRoundoff } from '@offgrid/core-wasm/internal';
import { pointsOf } from '../spread/points.js';
import { createFreeTransform, createModeTransform } from '../transform/create-transform.js';
import type { Transform } from '../transform/transform.js';
import type { FrequencyGrid } from './frequency-grid.js';
import type { Series } from './series.js';

/** Samples in a task that takes a sine for each. */
export const SAMPLE_CHUNK = 8192;
/** Fitted: a block this long repays spreading the samples again, and a longer one only leaves the cache. */
const FREQUENCIES_PER_SAMPLE = 10;
const SHORTEST_BLOCK = 2 ** 14;
/** The complex sums that a block may hold. */
const MOST_SUMS = 2 ** 24;
/** Fitted: the worst error of one sum over the transform's tolerance. It is met by a peak at the edge of a block. */
const WORST_CASE = 10;

/** The sums of native/periodogram/power.c by NUFFTs, for one block of the grid at a time. */
export interface FastSums {
  /** The frequencies in a block. */
  readonly stride: number;
  /** A bound on any sum's absolute error. */
  readonly error: number;
  /** The sums from this frequency of the grid on. The next call overwrites them. */
  blockAt(start: number): Float64Array;
}

export function prepareSums(scope: Scope, series: Series, grid: FrequencyGrid, tolerance: number): FastSums {
  const { frequency, step } = grid;
  const wanted = Math.max(SHORTEST_BLOCK, FREQUENCIES_PER_SAMPLE * series.samples);
  const blocks = Math.ceil(frequency.length / Math.min(wanted, MOST_SUMS / (3 * series.harmonics)));
  const stride = Math.ceil(frequency.length / blocks);
  const sums = scope.allocate(Float64Array, 6 * series.harmonics * stride);
  const problem = { series, stride, sums, tolerance };

  // Type 1 multiplies the rounding of its angles by the mode's number, and type 3 rounds each whole phase.
  const radians = step === undefined ? 4 * Math.PI * series.harmonics * grid.highest * series.span : stride;
  const error = WORST_CASE * tolerance + 2 * unitRoundoff.double * radians * series.weightNorm;
  const fill = step === undefined ? unevenBlocks(problem, frequency) : evenBlocks(scope, problem, frequency, step);
  const blockAt = (start: number): Float64Array => {
    fill(start);
    return sums;
  };
  return { stride, error, blockAt };
}

interface SumProblem {
  readonly series: Series;
  readonly stride: number;
  readonly sums: Float64Array;
  readonly tolerance: number;
}

/** Type 1. One transform for each harmonic serves every block: only the strengths' phases change. */
function evenBlocks(scope: Scope, problem: SumProblem, frequency: Float64Array, step: number): (start: number) => void {
  const { series, stride, tolerance } = problem;
  const transforms = Array.from({ length: 2 * series.harmonics }, (_, index) => {
    const angles = scope.allocate(Float64Array, series.count);
    const job = { series, frequency: step, harmonic: index + 1, chunk: SAMPLE_CHUNK, angles };
    kernels.double.seriesAngles(job, tasksFor(series.count, SAMPLE_CHUNK));
    const points = pointsOf([angles], 'times');
    const settings = { points, modes: [stride], precision: 'double', tolerance, order: 'centered' } as const;
    const transform = createModeTransform(scope, settings);
    if (!transform.borrowsPoints) scope.free(angles);
    return transform;
  });
  return (start) => {
    const middle = frequency[0] + step * (start + Math.floor(stride / 2));
    transforms.forEach((transform, index) => sumHarmonic(problem, transform, index + 1, middle, stride));
  };
}

/** Type 3. */
function unevenBlocks(problem: SumProblem, frequency: Float64Array): (start: number) => void {
  const { series, stride, tolerance } = problem;
  const points = pointsOf([series.times], 'times');
  return (start) => {
    const block = frequency.subarray(start, start + stride);
    for (let harmonic = 1; harmonic <= 2 * series.harmonics; harmonic++) {
      using scope = new Scope();
      const rates = scope.allocate(Float64Array, block.length);
      for (let k = 0; k < block.length; k++) rates[k] = 2 * Math.PI * harmonic * block[k];
      const frequencies = pointsOf([rates], 'frequencies');
      const transform = createFreeTransform(scope, { points, frequencies, precision: 'double', tolerance });
      sumHarmonic(problem, transform, harmonic, 0, block.length);
    }
  };
}

/** Fills one harmonic's rows. The transform's frequencies count from `origin`. */
function sumHarmonic(problem: SumProblem, transform: Transform, harmonic: number, origin: number, count: number): void {
  using scope = new Scope();
  const { series, stride, sums } = problem;
  const row = (index: number): Float64Array => sums.subarray(2 * index * stride, 2 * (index * stride + count));
  const ofWeights = scope.allocate(Float64Array, 2 * series.count);
  const ofValues = harmonic <= series.harmonics ? scope.allocate(Float64Array, 2 * series.count) : null;
  const job = { series, frequency: origin, harmonic, chunk: SAMPLE_CHUNK, ofWeights, ofValues };
  kernels.double.seriesStrengths(job, tasksFor(series.count, SAMPLE_CHUNK));
  transform.toFrequencies(ofWeights, row(series.harmonics + harmonic - 1), { sign: 1 });
  if (ofValues) transform.toFrequencies(ofValues, row(harmonic - 1), { sign: 1 });
}
