import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { openScan, type Scan } from '@offgrid/io';
import type { DiskFiles } from '../files/disk-files.js';
import { namingFile } from '../files/file-error.js';
import type { Settings } from './settings.js';

export function openScanOnDisk(disk: DiskFiles, path: string, settings: Settings): Promise<Scan> {
  const { angles, angleUnit, layout, values, dataset } = settings;
  const files = disk.open(path);
  const [flats, darks] = [settings.flats, settings.darks].map((given) =>
    given === undefined ? given : disk.open(given),
  );
  const options = { angles, angleUnit, layout, values, dataset, flats, darks, hdf5Plugin };
  return namingFile(path, () => openScan(files, options));
}

function hdf5Plugin(fileName: string): Uint8Array {
  return readFileSync(createRequire(import.meta.url).resolve(`h5wasm-plugins/plugins/${fileName}`));
}
