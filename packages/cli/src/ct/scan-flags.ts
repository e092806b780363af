import type { AngleRange } from '@offgrid/io';
import { angleUnits, layouts, valueKinds } from '@offgrid/io/internal';
import type { FlagValues, Flags } from '../frame/command.js';
import { anyText, finiteNumber, oneOf } from '../frame/parsers.js';
import { UsageError } from '../frame/usage-error.js';
import { tableFlags } from '../tables/table-flags.js';

/** A range, or else the path of a file. */
function parseAngles(text: string): AngleRange | string {
  if (!/^[-+]?[\d.]*(e[-+]?\d+)?:/i.test(text)) return text;
  const [from, to, ...rest] = text.split(':');
  if (rest.length > 0 && rest.join(':') !== 'inclusive') throw new UsageError('expected A:B or A:B:inclusive');
  const range = { from: finiteNumber(from), to: finiteNumber(to), inclusive: rest.length > 0 };
  if (range.from === range.to) throw new UsageError('expected a range that is not empty, such as 0:180');
  return range;
}

/** How a scan is read. Each overrides what the file says, or what would be assumed. */
export const scanFlags = {
  angles: {
    value: 'A:B|FILE',
    help: 'degrees from A up to B, A:B:inclusive to keep B, or a text or NPY file of angles',
    parse: parseAngles,
  },
  angleUnit: { value: 'UNIT', help: `the angles' unit: ${angleUnits.join(' or ')}`, parse: oneOf(angleUnits) },
  angleColumn: { value: 'COLUMN', help: 'the column of a file of angles, by name or from 1', parse: anyText },
  ...tableFlags,
  layout: {
    value: 'LAYOUT',
    help: 'sinograms [slices, angles, detectors], projections [angles, slices, detectors] or transposed [slices, detectors, angles]',
    parse: oneOf(layouts),
  },
  values: { value: 'KIND', help: `what the values are: ${valueKinds.join(', ')}`, parse: oneOf(valueKinds) },
  dataset: { value: 'PATH', help: 'the frames within an HDF5 file', parse: anyText },
  flats: { value: 'FILE', help: 'open-beam frames: a TIFF, a folder of them, or NPY', parse: anyText },
  darks: { value: 'FILE', help: 'dark frames, likewise', parse: anyText },
} as const satisfies Flags;

export type ScanFlags = FlagValues<typeof scanFlags>;
