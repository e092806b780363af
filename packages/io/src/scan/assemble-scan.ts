import { OffgridError } from '@offgrid/core-wasm';
import { checkOptions, formatShape, invalidArgument, readChoice, readInteger } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { chooseAngles, spreadRange } from './choose-angles.js';
import { chooseLayout } from './choose-layout.js';
import type { Contents } from './contents.js';
import { arrangeReference, dimensionsOf, readRows } from './frames.js';
import type { Assumption, Scan, ScanOptions, ScanValues } from './scan.js';

/** Joins what a file says with the options, and assumes the rest. */
export function assembleScan(contents: Contents, options: ScanOptions, close?: () => void): Scan {
  const { format, dataset, assumptions } = contents;
  const { shape, type, compression, packed = [1, 1] } = contents.views.stack;
  if (shape.length < 2) throw badFile(`the array has shape ${formatShape(shape)}; a sinogram has 2 axes`);
  const angles = chooseAngles(contents, options, assumptions);
  const isListed = angles instanceof Float64Array;
  const layout = chooseLayout(contents, options.layout, isListed ? angles.length : undefined, assumptions);
  const [rows, views, detectors] = dimensionsOf(contents.views, layout);
  const values = options.values ?? chooseValues(contents, assumptions);
  const [flats, darks] = (['flats', 'darks'] as const).map((kind) => {
    const frames = values === 'counts' ? contents[kind] : undefined;
    return frames && arrangeReference(frames, kind, rows, detectors);
  });

  let isDisposed = false;
  const dispose = (): void => {
    if (!isDisposed) close?.();
    isDisposed = true;
  };
  return {
    ...{ format, dataset, layout, rows, views, detectors, values, assumptions },
    stored: { shape, type, compression },
    flats: flats ? dimensionsOf(flats, flats.layout)[1] : 0,
    darks: darks ? dimensionsOf(darks, darks.layout)[1] : 0,
    angles: isListed ? angles : spreadRange(angles, views),
    rowsPerBlock: Math.min(rows, packed[layout === 'projections' ? 1 : 0]),
    read(from, to, readOptions) {
      if (isDisposed) throw new OffgridError('disposed', 'the scan was closed by dispose(); open it again');
      checkOptions(readOptions, ['dtype'], 'read');
      const usual = type === 'float64' ? 'float64' : 'float32';
      const dtype = readChoice(readOptions?.dtype ?? usual, ['float32', 'float64'], 'dtype');
      if (readInteger(to, 'to', readInteger(from, 'from', 0) + 1) > rows) {
        throw invalidArgument(`rows ${from} to ${to} are not all in the scan, which has ${rows}`);
      }
      return {
        sinograms: readRows({ ...contents.views, layout }, [from, to], dtype),
        flats: flats && readRows(flats, [from, to], dtype),
        darks: darks && readRows(darks, [from, to], dtype),
      };
    },
    dispose,
    [Symbol.dispose]: dispose,
  };
}

function chooseValues({ values, flats, darks, views }: Contents, assumptions: Assumption[]): ScanValues {
  if (values || flats || darks) return values ?? 'counts';
  const isFloat = views.stack.type.startsWith('float');
  const message = isFloat ? 'the values are line integrals, being floats' : 'the values are counts, being integers';
  assumptions.push({ option: 'values', message });
  return isFloat ? 'line-integrals' : 'counts';
}
