import { CHUNK, Scope, allocateResult, clamp, kernels, tasksFor, type Progress } from '@offgrid/core-wasm/internal';
import { SAMPLE_CHUNK, prepareSums } from './fast-sums.js';
import { fitPowers } from './fit-directly.js';
import type { FrequencyGrid } from './frequency-grid.js';
import type { Series } from './series.js';

/** What the kernel writes where the normal equations cannot be trusted. */
const UNSURE = -1;
/** The sums are this much more accurate than the power must be, so that few frequencies need a direct fit. */
const HEADROOM = 1000;
/** A looser transform is hardly faster, and sends more frequencies to the direct fit. */
const LOOSEST_SUMS = 1e-8;
const TIGHTEST_SUMS = 1e-14;
/** A sinusoid of variance 1 has coefficients of squared norm 2. A limit near that would mark every strong peak. */
const LEAST_NORM_LIMIT = 10;
/** Samples × harmonics² that are fitted directly between two reports of progress: about a tenth of a second. */
const DIRECT_BATCH = 1e7;

/** The standard power over the grid, in O(samples + frequencies × log) apart from the ill-conditioned frequencies. */
export function powerOverGrid(series: Series, grid: FrequencyGrid, tolerance: number, report: Progress): Float64Array {
  using scope = new Scope();
  const { frequency } = grid;
  const power = allocateResult(Float64Array, frequency.length, 'the power');
  const sumTolerance = clamp(tolerance / HEADROOM, TIGHTEST_SUMS, LOOSEST_SUMS);
  const { stride, error, blockAt } = prepareSums(scope, series, grid, sumTolerance);
  const batch = Math.ceil(DIRECT_BATCH / (series.count * series.harmonics ** 2));

  for (let start = 0; start < power.length; start += stride) {
    const block = power.subarray(start, start + stride);
    solveNormalEquations(series, { sums: blockAt(start), stride, error }, tolerance, block);
    for (let at = block.indexOf(UNSURE); at >= 0;) {
      const unsure: number[] = [];
      for (; at >= 0 && unsure.length < batch; at = block.indexOf(UNSURE, at + 1)) unsure.push(start + at);
      const fitted = fitPowers(
        series,
        unsure.map((index) => frequency[index]),
      );
      unsure.forEach((index, i) => (power[index] = fitted[i]));
      if (at >= 0) report((start + at) / power.length);
    }
    report((start + block.length) / power.length);
  }
  return power;
}

/** The standard power at one frequency, in O(samples), to nearly full precision. */
export function powerAt(series: Series, frequency: number): number {
  using scope = new Scope();
  const length = 6 * series.harmonics;
  const tasks = tasksFor(series.count, SAMPLE_CHUNK);
  const sums = scope.allocate(Float64Array, tasks * length);
  kernels.double.seriesSums({ series, frequency, chunk: SAMPLE_CHUNK, partialSums: sums }, tasks);
  for (let i = length; i < sums.length; i++) sums[i % length] += sums[i];
  const power = new Float64Array(1);
  solveNormalEquations(series, { sums, stride: 1, error: 1e-14 }, 1e-12, power);
  return power[0] === UNSURE ? fitPowers(series, [frequency])[0] : power[0];
}

function solveNormalEquations(
  { harmonics }: Series,
  { sums, stride, error }: { sums: Float64Array; stride: number; error: number },
  tolerance: number,
  result: Float64Array,
): void {
  using scope = new Scope();
  const count = result.length;
  const power = scope.allocate(Float64Array, count + 1);
  const chunk = 2 * Math.ceil(CHUNK / (2 * harmonics ** 2));
  const limits = { leastPivot: HEADROOM * error, mostNorm: Math.max(LEAST_NORM_LIMIT, tolerance / (3 * error)) };
  kernels.double.powerFromSums({ sums, power, harmonics, stride, count, chunk, ...limits }, tasksFor(count, chunk));
  result.set(power.subarray(0, count));
}
