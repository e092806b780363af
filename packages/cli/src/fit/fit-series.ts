import { invalidArgument } from '@offgrid/core-wasm/internal';
import { fitDecays, type DecayFit } from '@offgrid/rational';
import { counted, rounded } from '../frame/format.js';
import type { Terminal } from '../frame/terminal.js';
import type { LightCurve } from '../periodogram/light-curve.js';
import { fitWaves, sumOfWaves, type WaveFit } from './oscillations.js';
import { aligned, scientific, withUnit, type FitChoices, type Outcome } from './outcome.js';
import { plotSeries } from './plot-series.js';

export const modelNames = ['decays', 'oscillations'] as const;

export interface SeriesChoices {
  readonly model: (typeof modelNames)[number] | undefined;
  readonly baseline: boolean;
}

/** More decays than this are never asked for, and `fitDecays` refuses them. */
const MOST_DECAYS = 20;
/** Noise alone gives neighbouring residuals a correlation this many times 1/√n less than once in 10,000 fits. */
const TELLING_CORRELATION = 4;

/** Fits decays, unless the times are even and damped oscillations fit far better. */
export function fitSeries(
  series: LightCurve,
  choices: FitChoices,
  { model, baseline }: SeriesChoices,
  terminal: Terminal,
): Outcome {
  const { times, values, errors } = series;
  const triesDecays = model ? model === 'decays' : baseline || (choices.terms ?? 0) <= MOST_DECAYS;
  const decays = triesDecays ? fitDecays(times, values, { ...choices, baseline, errors }) : undefined;
  const isExplained = decays && (model || baseline || !hasPattern(times, decays.residuals));
  const waves = isExplained ? undefined : fitWaves(times, values, choices);
  if (waves) {
    const outcome = describeWaves(series, waves);
    const oscillates = waves.waves.some(({ frequency }) => frequency > 0);
    if (!decays || (oscillates && outcome.error < 0.9 * decays.error)) {
      if (errors) terminal.warn('oscillations are fitted with all points weighed alike, whatever their errors');
      return outcome;
    }
  }
  if (!decays)
    throw invalidArgument(
      `oscillations, and more than ${MOST_DECAYS} terms, need evenly spaced times; try offgrid periodogram`,
    );
  warnOfDoubts(series, decays, terminal);
  return describeDecays(series, decays, baseline);
}

/** Whether each residual says something about the next, of either sign. */
function hasPattern(times: Float64Array, residuals: Float64Array): boolean {
  const ordered = Array.from(times.keys())
    .sort((a, b) => times[a] - times[b])
    .map((place) => residuals[place]);
  const product = (lag: number): number => ordered.reduce((sum, x, i) => sum + x * (ordered[i + lag] ?? 0), 0);
  const bound = Math.min(0.5, TELLING_CORRELATION / Math.sqrt(ordered.length)) * product(0);
  return [1, 2].some((lag) => Math.abs(product(lag)) > bound);
}

function warnOfDoubts({ times, values }: LightCurve, fit: DecayFit, terminal: Terminal): void {
  const span = times.reduce((a, b) => Math.max(a, b)) - times.reduce((a, b) => Math.min(a, b));
  const isExact = fit.error <= 1e-9 * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (fit.rates.length === 0) terminal.warn('no decay stands out from the noise; --terms 1 fits one anyway');
  else if (fit.rates.some((rate, j) => Math.abs(rate) * span < 0.05 && Math.abs(rate) < 3 * fit.rateErrors[j])) {
    terminal.warn('one rate cannot be told from 0; --baseline fits a constant in its place');
  } else if (fit.rates.some((rate, j) => fit.rateErrors[j] > Math.abs(rate))) {
    terminal.warn('a rate is smaller than its own error; the data may not hold so many terms');
  }
  if (!isExact && times.length >= 64 && hasPattern(times, fit.residuals)) {
    terminal.warn('the residuals are not like noise, so the standard errors are too small; -o fit.svg shows them');
  }
}

function summaryOf({ times }: LightCurve, terms: string, error: number): string {
  return `${terms} fitted to ${counted(times.length, 'point')}, RMS error ${scientific(error, 3)}`;
}

function describeDecays(series: LightCurve, fit: DecayFit, hasBaseline: boolean): Outcome {
  const { times, timeUnit, skipped, columns } = series;
  const { baseline, origin, error } = fit;
  const [rates, amplitudes, rateErrors, amplitudeErrors] = [
    fit.rates,
    fit.amplitudes,
    fit.rateErrors,
    fit.amplitudeErrors,
  ].map((list) => [...list]);
  const spread = (value: number): string => (value < Infinity ? `± ${scientific(value, 2)}` : '± unknown');
  const rows = rates.map((rate, j) => [
    ...[rounded(rate, 10), spread(rateErrors[j]), rounded(1 / rate)],
    ...[rounded(amplitudes[j], 10), spread(amplitudeErrors[j])],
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
      ...{ model: 'decays', terms: rates.length, error, rates, amplitudes, rateErrors, amplitudeErrors },
      ...{ baseline, origin, points: times.length, skipped, timeUnit },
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

function describeWaves(series: LightCurve, fit: WaveFit): Outcome & { error: number } {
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
