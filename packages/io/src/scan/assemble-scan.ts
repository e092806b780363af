import { OffgridError } from '@offgrid/core-wasm';
import { checkOptions, formatShape, invalidArgument, quote, readChoice } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import type { Span } from '../stack.js';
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
    format,
    dataset,
    layout,
    rows,
    views,
    detectors,
    values,
    assumptions,
    stored: { shape, type, compression },
    flats: flats ? dimensionsOf(flats, flats.layout)[1] : 0,
    darks: darks ? dimensionsOf(darks, darks.layout)[1] : 0,
    angles: isListed ? angles : spreadRange(angles, views),
    anglesFrom: options.angles !== undefined ? 'options' : contents.angles ? 'file' : 'default',
    rowsPerBlock: Math.min(rows, packed[layout === 'projections' ? 1 : 0]),
    read(from, to, readOptions) {
      if (isDisposed) throw new OffgridError('disposed', 'the scan was closed by dispose(); open it again');
      checkOptions(readOptions, ['dtype', 'views'], 'read');
      const usual = type === 'float64' ? 'float64' : 'float32';
      const dtype = readChoice(readOptions?.dtype ?? usual, ['float32', 'float64'], 'dtype');
      const chosenViews = readSpan(readOptions?.views ?? [0, views], views, 'views');
      return {
        sinograms: readRows({ ...contents.views, layout }, readSpan([from, to], rows, 'rows'), dtype, chosenViews),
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

function readSpan(span: Span, length: number, name: string): Span {
  const isPair = Array.isArray(span) && span.length === 2 && span.every(Number.isInteger);
  if (isPair && span[0] >= 0 && span[0] < span[1] && span[1] <= length) return span;
  throw invalidArgument(`the ${name} asked for are ${quote(span)}; give from and to, with 0 ≤ from < to ≤ ${length}`);
}
