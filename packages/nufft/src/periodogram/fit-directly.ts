import { Scope, kernels, memoryLeft, threadCount } from '@offgrid/core-wasm/internal';
import type { HarmonicFit } from './options.js';
import type { Series } from './series.js';

/** The standard power at each frequency, by a fit that no conditioning upsets. Each costs O(samples × harmonics²). */
export function fitPowers(series: Series, frequencies: readonly number[]): Float64Array {
  using scope = new Scope();
  return runFits(scope, series, frequencies, null).slice();
}

/** The best curve at one frequency, in the caller's units. */
export function fitCurve(series: Series, frequency: number): HarmonicFit {
  using scope = new Scope();
  const { harmonics, epoch, mean, deviation } = series;
  const model = scope.allocate(Float64Array, 2 * (2 * harmonics + 1));
  runFits(scope, series, [frequency], model);
  const amplitudes = new Float64Array(harmonics);
  const phases = new Float64Array(harmonics);
  for (let h = 1; h <= harmonics; h++) {
    // The curve is the real part, in which z⁻ʰ acts as zʰ with the conjugate coefficient.
    const [up, down] = [2 * (harmonics + h), 2 * (harmonics - h)];
    const [re, im] = [model[up] + model[down], model[up + 1] - model[down + 1]];
    amplitudes[h - 1] = deviation * Math.hypot(re, im);
    phases[h - 1] = Math.atan2(im, re);
  }
  return { epoch, offset: mean + deviation * model[2 * harmonics], amplitudes, phases };
}

function runFits(
  scope: Scope,
  series: Series,
  frequencies: readonly number[],
  coefficients: Float64Array | null,
): Float64Array {
  const power = scope.allocate(Float64Array, frequencies.length);
  const all = scope.copy(Float64Array, frequencies);
  const basisLength = 2 * (2 * series.harmonics + 2) * series.count;
  // A lone task runs on thread 0, so one at a time they need only one basis.
  const isParallel = all.length > 1 && 8 * basisLength * threadCount() < memoryLeft() / 2;
  const scratch = scope.allocate(Float64Array, basisLength * (isParallel ? threadCount() : 1));
  const tasks = isParallel ? all.length : 1;
  for (let first = 0; first < all.length; first += tasks) {
    const ends = { frequencies: all.subarray(first), power: power.subarray(first) };
    kernels.double.fitSeries({ series, timeRounding: series.timeRounding, coefficients, scratch, ...ends }, tasks);
  }
  return power;
}
