import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { openScan, type Assumption, type Scan, type ScanOptions } from '@offgrid/io';
import type { DiskFiles } from '../files/disk-files.js';
import { namingFile } from '../files/file-error.js';
import { readAngleFile } from './read-angle-file.js';
import type { ScanFlags } from './scan-flags.js';

/** Opens a scan on disk as the flags say. Its assumptions take in those about a file of angles. */
export async function openScanAt(disk: DiskFiles, path: string, flags: ScanFlags): Promise<Scan> {
  const { angles, angleUnit, layout, values, dataset } = flags;
  const files = disk.open(path);
  const [flats, darks] = [flags.flats, flags.darks].map((given) => (given === undefined ? given : disk.open(given)));
  const assumptions: Assumption[] = [];
  let angleOptions: ScanOptions = { angleUnit };
  if (typeof angles === 'object') angleOptions = { angles, angleUnit: angleUnit ?? 'degrees' };
  if (typeof angles === 'string') {
    angleOptions = await readAngleFile(angles, flags, assumptions);
    disk.used.add(angles);
  }
  const options = { ...angleOptions, layout, values, dataset, flats, darks, hdf5Plugin };
  const scan = await namingFile(path, () => openScan(files, options));
  return { ...scan, assumptions: [...assumptions, ...scan.assumptions] };
}

function hdf5Plugin(fileName: string): Uint8Array {
  return readFileSync(createRequire(import.meta.url).resolve(`h5wasm-plugins/plugins/${fileName}`));
}
