import { checkOptions, invalidArgument, quote, readChoice } from '@offgrid/core-wasm/internal';
import { naming } from '../bad-file.js';
import { readByteSource } from '../bytes/byte-source.js';
import { Hdf5File, isHdf5 } from '../hdf5/hdf5-file.js';
import { loadH5wasm } from '../hdf5/load-h5wasm.js';
import { assembleScan } from './assemble-scan.js';
import type { Contents } from './contents.js';
import { readHdf5Contents } from './hdf5-contents.js';
import { readPlainContents } from './plain-contents.js';
import { angleUnits, layouts, valueKinds, type Scan, type ScanFiles, type ScanOptions } from './scan.js';

/**
 * Opens a CT scan: Data Exchange, NXtomo, TIFF, a folder of TIFFs, or NPY. The format is told from the contents, and
 * whatever the file leaves unsaid is listed in `assumptions`.
 *
 * @example
 * using scan = await openScan(await readFile('tooth.h5'));
 * const { sinograms, flats, darks } = scan.read(0, 1);
 */
export async function openScan(files: ScanFiles, options: ScanOptions = {}): Promise<Scan> {
  checkScanOptions(options);
  const source = files instanceof Map ? undefined : readByteSource(files, 'files');
  if (!source || !isHdf5(source)) {
    if (options.dataset !== undefined) throw invalidArgument('a dataset was named, but the file is not HDF5');
    return assembleScan(withReferences(readPlainContents(files), options), options);
  }
  const file = Hdf5File.open(await loadH5wasm(), source, options.hdf5Plugin);
  try {
    return assembleScan(withReferences(readHdf5Contents(file, options), options), options, () => file.dispose());
  } catch (error) {
    file.dispose();
    throw error;
  }
}

function checkScanOptions(options: ScanOptions): void {
  const names = ['angles', 'angleUnit', 'layout', 'values', 'dataset', 'flats', 'darks', 'hdf5Plugin'] as const;
  checkOptions(options, names, 'openScan');
  const { angleUnit, layout, values, dataset, hdf5Plugin } = options;
  if (angleUnit !== undefined) readChoice(angleUnit, angleUnits, 'angleUnit');
  if (layout !== undefined) readChoice(layout, layouts, 'layout');
  if (values !== undefined) readChoice(values, valueKinds, 'values');
  if (dataset !== undefined && typeof dataset !== 'string') {
    throw invalidArgument(`dataset must be a path such as "/exchange/data", but is ${quote(dataset)}`);
  }
  if (hdf5Plugin !== undefined && typeof hdf5Plugin !== 'function') {
    throw invalidArgument(`hdf5Plugin must be a function, but is ${quote(hdf5Plugin)}`);
  }
}

/** Puts flats and darks from files of their own in the place of the scan's. */
function withReferences(contents: Contents, options: ScanOptions): Contents {
  for (const kind of ['flats', 'darks'] as const) {
    const files = options[kind];
    if (files === undefined) continue;
    contents[kind] = naming(`the ${kind}`, () => readPlainContents(files).views);
    contents.assumptions = contents.assumptions.filter(({ option }) => option !== kind);
  }
  return contents;
}
