import { filterNames, methodNames } from '@offgrid/tomography/internal';
import type { Flags } from '../frame/command.js';
import { anyText, finiteNumber, fraction, listOf, naturalNumber, oneOf, positiveInteger } from '../frame/parsers.js';
import { nonNegativeNumber, oddInteger, positiveNumber } from '../frame/parsers.js';
import { UsageError } from '../frame/usage-error.js';
import { scanFlags } from './scan-flags.js';

function parseCenter(text: string): number | undefined {
  if (text !== 'auto' && !Number.isFinite(parseFloat(text))) throw new UsageError('expected auto or a number');
  return text === 'auto' ? undefined : finiteNumber(text);
}

function parseRows(text: string): { from: number; to?: number } {
  const [, from, colon, to] = /^(\d*)(:?)(\d*)$/.exec(text) ?? [];
  const rows = { from: Number(from), to: colon ? (to ? Number(to) : undefined) : Number(from) + 1 };
  if (text !== '' && rows.from < (rows.to ?? Infinity)) return rows;
  throw new UsageError('expected N, or A:B with A below B; rows count from 0, and B is left out');
}

function parseRange(text: string): [number, number] {
  const [black, white] = listOf(finiteNumber, [2], ':')(text);
  if (black === white) throw new UsageError('expected two different values');
  return [black, white];
}

export const reconstructFlags = {
  rows: { value: 'A:B', help: 'detector rows from A up to B, counted from 0, or one row', parse: parseRows },
  center: { value: 'auto|N', help: 'the column of the axis, counted from 0 (default: auto)', parse: parseCenter },
  ...scanFlags,

  margin: {
    value: 'LEFT,RIGHT',
    help: 'in place of flats, how many columns at each edge see the open beam (default: found)',
    parse: listOf(naturalNumber, [2]),
  },
  removeZingers: { help: 'replace bright specks' },
  zingerThreshold: {
    value: 'T',
    help: 'the same, for specks this share of the beam (default: 0.1)',
    parse: positiveNumber,
  },
  removeRings: { help: 'remove the stripes that become rings' },
  ringWidth: { value: 'N', help: 'the same, comparing N columns (default: 5 to 21)', parse: oddInteger },
  paganin: { value: 'DELTA_BETA', help: "retrieve the phase by Paganin's method, for this δ/β", parse: positiveNumber },
  energy: { value: 'KEV', help: "for --paganin: the photons' energy", parse: positiveNumber },
  distance: { value: 'METRES', help: 'for --paganin: from the sample to the detector', parse: positiveNumber },
  pixelSize: {
    value: 'L',
    help: "a pixel's width, to give values per unit length; in metres for --paganin",
    parse: positiveNumber,
  },

  method: { value: 'M', help: `${methodNames.join(', ')} (default: fourier)`, parse: oneOf(methodNames) },
  filter: { value: 'F', help: `${filterNames.join(', ')} (default: ramp)`, parse: oneOf(filterNames) },
  iterations: { value: 'N', help: 'for cgls and tv', parse: positiveInteger },
  regularization: {
    value: 'W',
    help: 'for tv: the weight of the total variation, in the units of the image',
    parse: nonNegativeNumber,
  },
  nonNegative: { help: 'for tv: keep every pixel at or above zero' },
  size: { value: 'N', help: "the image's side (default: the field of view)", parse: positiveInteger },
  padding: {
    value: 'edge|zero',
    help: 'what lies beyond the detector (default: edge)',
    parse: oneOf(['edge', 'zero']),
  },
  keepCorners: { help: 'keep the pixels outside the field of view' },
  tolerance: { value: 'T', help: 'the relative error allowed in the transforms', parse: fraction },
  precision: {
    value: 'single|double',
    help: 'default: single, unless the file holds float64',
    parse: oneOf(['single', 'double']),
  },

  range: { value: 'BLACK:WHITE', help: "a PNG's grey scale (default: all but the outer 0.1%)", parse: parseRange },
  memory: { value: 'MB', help: 'the most for the rows that are read at a time', parse: positiveNumber },
  overwrite: { help: 'discard what an earlier run left in the output, and start again' },
  redis: { value: 'URL', help: 'hand the slabs to the workers of this Redis; see `offgrid worker`', parse: anyText },
} as const satisfies Flags;
