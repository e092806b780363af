import type { Periodogram } from '@offgrid/nufft';

/** The whole of a long spectrum would not fit in one string. */
const ROWS_AT_ONCE = 2 ** 16;

/** The spectrum as CSV with every digit, in parts. */
export function* spectrumCsv({ frequency, power }: Periodogram): Generator<string> {
  yield 'frequency,period,power\n';
  for (let start = 0; start < power.length; start += ROWS_AT_ONCE) {
    const part = frequency.subarray(start, start + ROWS_AT_ONCE);
    yield Array.from(part, (f, k) => `${f},${1 / f},${power[start + k]}\n`).join('');
  }
}
