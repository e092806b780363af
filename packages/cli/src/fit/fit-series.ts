import { invalidArgument, largestMagnitude } from '@offgrid/core-wasm/internal';
import { fitDecays, type DecayFit } from '@offgrid/rational';
import { MOST_DECAYS } from '@offgrid/rational/internal';
import type { Terminal } from '../frame/terminal.js';
import { spanOf, type LightCurve } from '../periodogram/light-curve.js';
import { describeDecays, describeWaves } from './describe-series.js';
import { fitWaves } from './oscillations.js';
import type { FitChoices, Outcome } from './outcome.js';

export const modelNames = ['decays', 'oscillations'] as const;

export interface SeriesChoices {
  readonly model: (typeof modelNames)[number] | undefined;
  readonly baseline: boolean;
}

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
  const span = spanOf(times);
  const isExact = fit.error <= 1e-9 * largestMagnitude(values);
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
