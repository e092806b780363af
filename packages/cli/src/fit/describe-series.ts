import { counted } from '@offgrid/core-wasm/internal';
import type { DecayFit } from '@offgrid/rational';
import { aligned, rounded, scientific, withUnit } from '../frame/format.js';
import type { LightCurve } from '../periodogram/light-curve.js';
import { sumOfWaves, type WaveFit } from './oscillations.js';
import type { Outcome } from './outcome.js';
import { plotSeries } from './plot-series.js';

function summaryOf({ times }: LightCurve, terms: string, error: number): string {
  return `${terms} fitted to ${counted(times.length, 'point')}, RMS error ${scientific(error, 3)}`;
}

export function describeDecays(series: LightCurve, fit: DecayFit, hasBaseline: boolean): Outcome {
  const { times, timeUnit, skipped, columns } = series;
  const { baseline, origin, error } = fit;
  const [rates, rateErrors] = [[...fit.rates], [...fit.rateErrors]];
  const [amplitudes, amplitudeErrors] = [[...fit.amplitudes], [...fit.amplitudeErrors]];
  const spread = (value: number): string => (value < Infinity ? `± ${scientific(value, 2)}` : '± unknown');
  const rows = rates.map((rate, j) => [
    rounded(rate, 10),
    spread(rateErrors[j]),
    rounded(1 / rate),
    rounded(amplitudes[j], 10),
    spread(amplitudeErrors[j]),
  ]);
  const header = [
    withUnit('rate', timeUnit && `1/${timeUnit}`),
    '',
    withUnit('lifetime', timeUnit),
    withUnit('amplitude', columns[1].unit),
    '',
  ];
  const waves = rates.map((rate, j) => ({ rate, amplitude: amplitudes[j], frequency: 0, phase: 0 }));
  const summary = summaryOf(series, counted(rates.length, 'decay'), error);
  return {
    json: {
      model: 'decays',
      terms: rates.length,
      error,
      rates,
      amplitudes,
      rateErrors,
      amplitudeErrors,
      baseline,
      origin,
      points: times.length,
      skipped,
      timeUnit,
    },
    lines: [
      summary,
      ...(rows.length > 0 ? aligned([header, ...rows]) : []),
      ...(hasBaseline ? [`baseline ${rounded(baseline, 10)}`] : []),
      ...(origin === 0 ? [] : [`the amplitudes are those at time ${origin}`]),
    ],
    plot: (name) => plotSeries(name, summary, series, (time) => baseline + sumOfWaves({ waves, origin }, time)),
  };
}

export function describeWaves(series: LightCurve, fit: WaveFit): Outcome & { error: number } {
  const { times, values, timeUnit, skipped, columns } = series;
  const { waves, terms, origin } = fit;
  const error = Math.sqrt(
    times.reduce((sum, time, i) => sum + (values[i] - sumOfWaves(fit, time)) ** 2, 0) / times.length,
  );
  const keys = ['rate', 'frequency', 'amplitude', 'phase'] as const;
  const [rates, frequencies, amplitudes, phases] = keys.map((key) => waves.map((wave) => wave[key]));
  const units = [timeUnit && `1/${timeUnit}`, timeUnit && `1/${timeUnit}`, columns[1].unit, 'rad'];
  const rows = waves.map((wave) => keys.map((key) => rounded(wave[key], 10)));
  const summary = summaryOf(series, counted(terms, 'exponential'), error);
  return {
    error,
    json: {
      model: 'oscillations',
      terms,
      error,
      rates,
      amplitudes,
      frequencies,
      phases,
      origin,
      points: times.length,
      skipped,
      timeUnit,
    },
    lines: [
      summary,
      ...aligned([keys.map((key, k) => withUnit(key, units[k])), ...rows]),
      `each row is amplitude · exp(−rate t) cos(2π frequency t + phase)${origin === 0 ? '' : `, with t counted from ${origin}`}`,
    ],
    plot: (name) => plotSeries(name, summary, series, (time) => sumOfWaves(fit, time)),
  };
}
