import type { Input } from '@offgrid/core-wasm';
import type { ProgressOptions } from '@offgrid/core-wasm/internal';

/** With P the share of the variance that the fit explains: P, P / (1 − P), −ln(1 − P), and half the drop in χ². */
export type Normalization = 'standard' | 'model' | 'log' | 'psd';

export interface LombScargleOptions extends ProgressOptions {
  /** Each value's standard deviation, or one for all. The weights are 1 / error². */
  errors?: Input | number;
  /** In cycles per unit of time. Default: half the grid's step. */
  minFrequency?: number;
  /** Default: `nyquistFactor` times half the mean sampling rate. */
  maxFrequency?: number;
  /** The grid's step is 1 / (samplesPerPeak × the times' span). Default 5. */
  samplesPerPeak?: number;
  /** Default 5. */
  nyquistFactor?: number;
  /** A grid of your own, in any order and with any spacing, in place of the four options above. */
  frequencies?: Input;
  /** How many multiples of each frequency are fitted together, from 1 (the default) to 20. */
  harmonics?: number;
  /** Default `'standard'`. */
  normalization?: Normalization;
  /** How many of the highest peaks to refine and list. Default 5. */
  peaks?: number;
  /** The absolute error allowed in the standard power at each frequency. Default 1e-9. */
  tolerance?: number;
}

/** A local maximum of the power, found between the grid's frequencies. */
export interface PeriodogramPeak {
  frequency: number;
  period: number;
  power: number;
  /** The chance that white noise gives a peak this high anywhere below the grid's highest frequency. */
  falseAlarmProbability: number;
}

/** The curve offset + Σₕ amplitudes[h − 1] cos(2π h f (t − epoch) + phases[h − 1]). */
export interface HarmonicFit {
  epoch: number;
  offset: number;
  amplitudes: Float64Array;
  phases: Float64Array;
}

export interface Periodogram {
  /** In cycles per unit of time. */
  frequency: Float64Array;
  power: Float64Array;
  /** That of the highest peak, refined. */
  bestFrequency: number;
  /** That of the highest peak. */
  falseAlarmProbability: number;
  /** The highest peaks, best first. */
  peaks: PeriodogramPeak[];
  /** The curve that fits best at `bestFrequency`. */
  fit: HarmonicFit;
}
