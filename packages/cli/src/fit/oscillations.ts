import { fitExponentials } from '@offgrid/rational';
import type { FitChoices } from './outcome.js';

/** amplitude · exp(−rate τ) cos(2π frequency τ + phase), with τ the time since the origin. */
export interface Wave {
  readonly rate: number;
  readonly amplitude: number;
  readonly frequency: number;
  readonly phase: number;
}

export interface WaveFit {
  /** By ascending rate. */
  readonly waves: readonly Wave[];
  /** Complex exponentials, so most waves count twice. */
  readonly terms: number;
  readonly origin: number;
}

/** Times that were rounded for printing are still even. */
const JITTER = 0.01;

export function sumOfWaves({ waves, origin }: Omit<WaveFit, 'terms'>, time: number): number {
  const elapsed = time - origin;
  const valueOf = ({ rate, amplitude, frequency, phase }: Wave): number =>
    amplitude * Math.exp(-rate * elapsed) * Math.cos(2 * Math.PI * frequency * elapsed + phase);
  return waves.reduce((sum, wave) => sum + valueOf(wave), 0);
}

/** Gives nothing unless the times are evenly spaced. */
export function fitWaves(times: Float64Array, values: Float64Array, choices: FitChoices): WaveFit | undefined {
  const order = Array.from(times.keys()).sort((a, b) => times[a] - times[b]);
  const origin = times[order[0]];
  const step = (times[order[order.length - 1]] - origin) / (order.length - 1);
  if (order.some((place, k) => Math.abs(times[place] - origin - k * step) > JITTER * step)) return undefined;

  const { weights, exponents } = fitExponentials(
    order.map((place) => values[place]),
    choices,
  );
  const [terms] = weights.shape;
  const waves = Array.from({ length: terms }, (_, j) => {
    const [re, im] = weights.data.subarray(2 * j);
    const [growth, angle] = exponents.data.subarray(2 * j);
    const isPair = angle > 0 && angle < Math.PI;
    const size = { amplitude: isPair ? 2 * Math.hypot(re, im) : re, phase: isPair ? Math.atan2(im, re) : 0 };
    return { rate: -growth / step, frequency: angle / (2 * Math.PI * step), ...size };
  });
  return { waves: waves.filter(({ frequency }) => frequency >= 0).sort((a, b) => a.rate - b.rate), terms, origin };
}
