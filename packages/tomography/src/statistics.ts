import { tabulate, type Reals } from '@offgrid/core-wasm/internal';

const SAMPLES = 2048;

/** The value that this share of the values lies below. It is always one of them. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))];
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** The median of each value with up to `reach` others on either side. */
export function runningMedian(values: Reals, reach: number): Float64Array {
  return tabulate(values.length, (i) => quantile(values.subarray(Math.max(0, i - reach), i + reach + 1), 0.5));
}

/** A few thousand of the values, at places that follow no period which the data might have. */
export function sampleValues(count: number, at: (index: number) => number): Float64Array {
  if (count <= SAMPLES) return tabulate(count, at);
  return tabulate(SAMPLES, (sample) => at(Math.floor(((sample * Math.SQRT2) % 1) * count)));
}
