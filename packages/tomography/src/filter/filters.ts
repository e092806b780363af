import { Scope, tabulate, transformLines } from '@offgrid/core-wasm/internal';
import { halfCount } from '../projection/half-spectrum.js';

export const filterNames = ['ramp', 'shepp-logan', 'cosine', 'hamming', 'hann', 'parzen', 'none'] as const;
export type Filter = (typeof filterNames)[number];

/** What each filter multiplies the ramp by, at the share u of the Nyquist frequency. */
export const filterWindows: Record<Exclude<Filter, 'none'>, (u: number) => number> = {
  ramp: () => 1,
  'shepp-logan': (u) => (u === 0 ? 1 : Math.sin((Math.PI * u) / 2) / ((Math.PI * u) / 2)),
  cosine: (u) => Math.cos((Math.PI * u) / 2),
  hamming: (u) => 0.54 + 0.46 * Math.cos(Math.PI * u),
  hann: (u) => 0.5 + 0.5 * Math.cos(Math.PI * u),
  parzen: (u) => (u <= 0.5 ? 1 - 6 * u * u * (1 - u) : 2 * (1 - u) ** 3),
};

/** The filter's gain at each frequency k / period from 0 up. */
export function filterResponse(filter: Filter, period: number): Float64Array {
  if (filter === 'none') return new Float64Array(halfCount(period)).fill(1);
  return evenResponse(rampAt, period).map((gain, k) => gain * filterWindows[filter]((2 * k) / period));
}

/**
 * The band-limited ramp in space (Ramachandran and Lakshminarayanan). Sampling |σ| in frequency instead would wrap the
 * kernel's slow tails around the period, and offset the whole image.
 */
export function rampAt(distance: number): number {
  if (distance === 0) return 0.25;
  return distance % 2 ? -1 / (Math.PI * distance) ** 2 : 0;
}

/** The half spectrum of an even kernel, cut off at half the period. */
export function evenResponse(kernelAt: (distance: number) => number, period: number): Float64Array {
  using scope = new Scope();
  const count = halfCount(period);
  const samples = tabulate(period, (i) => kernelAt(Math.min(i, period - i)));
  const source = { data: scope.copy(Float64Array, samples), real: true };
  const spectrum = scope.complexes('double', count);
  transformLines({ length: period, sign: -1, source, target: { data: spectrum, count } });
  return tabulate(count, (k) => spectrum[2 * k]);
}
