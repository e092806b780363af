import type { Periodogram } from '@offgrid/nufft';
import { PendingFiles } from '../files/pending-files.js';

/** The whole of a long spectrum would not fit in one string. */
const ROWS_AT_ONCE = 2 ** 16;

/** Writes the spectrum as CSV, with every digit. */
export function writeSpectrum(path: string, { frequency, power }: Periodogram): void {
  using files = new PendingFiles();
  files.append(path, Buffer.from('frequency,period,power\n'));
  for (let start = 0; start < power.length; start += ROWS_AT_ONCE) {
    const rows = Array.from(
      frequency.subarray(start, start + ROWS_AT_ONCE),
      (f, k) => `${f},${1 / f},${power[start + k]}\n`,
    );
    files.append(path, Buffer.from(rows.join('')));
  }
  files.commit();
}
