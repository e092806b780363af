import type { Periodogram } from '@offgrid/nufft';
import { PendingFiles } from '../files/pending-files.js';
import { spectrumCsv } from './spectrum-csv.js';

export function writeSpectrum(path: string, result: Periodogram): void {
  using files = new PendingFiles();
  for (const part of spectrumCsv(result)) files.append(path, Buffer.from(part));
  files.commit();
}
