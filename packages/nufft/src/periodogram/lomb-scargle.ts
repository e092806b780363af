import type { Input } from '@offgrid/core-wasm';
import {
  Scope,
  checkOptions,
  progressOptionNames,
  readChoice,
  readInteger,
  readTolerance,
  startProgress,
} from '@offgrid/core-wasm/internal';
import { falseAlarmProbability } from './false-alarm.js';
import { findPeaks } from './find-peaks.js';
import { fitCurve } from './fit-directly.js';
import { automaticGridOptions, frequencyGrid } from './frequency-grid.js';
import { normalizationNames, normalizerFor } from './normalization.js';
import type { LombScargleOptions, Periodogram } from './options.js';
import { loadSeries } from './series.js';
import { powerOverGrid } from './standard-power.js';

const optionNames = ['errors', 'frequencies', 'harmonics', 'normalization', 'peaks', 'tolerance'] as const;

/**
 * The Lomb–Scargle periodogram with a floating mean: at each frequency, the share of the values' weighted variance that
 * a sinusoid and a constant explain. Frequencies are in cycles per unit of time, and the defaults are Astropy's.
 *
 * @example
 * const { bestFrequency, falseAlarmProbability } = lombScargle(days, magnitudes, { errors, maxFrequency: 20 });
 */
export function lombScargle(times: Input, values: Input, options: LombScargleOptions = {}): Periodogram {
  checkOptions(options, [...optionNames, ...automaticGridOptions, ...progressOptionNames], 'lombScargle');
  const normalization = readChoice(options.normalization ?? 'standard', normalizationNames, 'normalization');
  const peakCount = readInteger(options.peaks ?? 5, 'peaks');
  const tolerance = readTolerance(options.tolerance, 'double');
  const report = startProgress(options);

  using scope = new Scope();
  const series = loadSeries(scope, times, values, options);
  const grid = frequencyGrid(series, options);
  const power = powerOverGrid(series, grid, tolerance, report);

  const normalize = normalizerFor(normalization, series);
  const peaks = findPeaks(series, grid, power, peakCount).map(({ x, y }) => ({
    frequency: x,
    period: 1 / x,
    power: normalize(y),
    falseAlarmProbability: falseAlarmProbability(series, y, grid.highest, normalization),
  }));
  if (normalization !== 'standard') for (let k = 0; k < power.length; k++) power[k] = normalize(power[k]);
  const [best] = peaks;
  return {
    frequency: grid.frequency,
    power,
    bestFrequency: best.frequency,
    falseAlarmProbability: best.falseAlarmProbability,
    peaks,
    fit: fitCurve(series, best.frequency),
  };
}
