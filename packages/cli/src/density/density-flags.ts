import type { BandwidthRule } from '@offgrid/mixture';
import { bandwidthRules } from '@offgrid/mixture/internal';
import type { FlagValues, Flags } from '../frame/command.js';
import { counted } from '../frame/format.js';
import { anyText, finiteNumber, fraction, listOf, positiveInteger, type Parser } from '../frame/parsers.js';
import { UsageError } from '../frame/usage-error.js';
import { tableFlags } from '../tables/table-flags.js';
import type { Range } from './grid.js';

const names: Parser<string[]> = (text) => text.split(',').map((name) => name.trim());

const bandwidth: Parser<BandwidthRule | number | number[]> = (text) => {
  const rule = bandwidthRules.find((name) => name === text.toLowerCase());
  if (rule) return rule;
  const deviations = text.split(',').map(Number);
  if (deviations.every((deviation) => deviation > 0 && deviation < Infinity))
    return deviations.length > 1 ? deviations : deviations[0];
  throw new UsageError(`expected one of ${bandwidthRules.join(', ')}, or numbers greater than 0`);
};

const range: Parser<Range> = (text) => {
  const [low, high] = listOf(finiteNumber, [2], ':')(text);
  if (low < high) return [low, high];
  throw new UsageError('expected the lower end first');
};

const gridSize: Parser<number> = (text) => {
  if (positiveInteger(text) > 1) return Number(text);
  throw new UsageError('expected at least 2');
};

export const densityFlags = {
  columns: { value: 'X[,Y,…]', help: 'by name or from 1 (default: every column of numbers)', parse: names },
  weights: { value: 'COLUMN', help: 'a column of weights', parse: anyText },
  bandwidth: {
    value: 'RULE|H[,H,…]',
    help: `${bandwidthRules.join(', ')}, or the kernel's standard deviations (default: scott)`,
    parse: bandwidth,
  },
  tolerance: { value: 'T', help: 'the error allowed, relative to the peak (default: 1e-6)', parse: fraction },
  range: {
    value: 'A:B[,C:D]',
    help: 'what a plot or a grid covers (default: all the data)',
    parse: listOf(range, [1, 2]),
  },
  grid: { value: 'N', help: 'places along each axis of a plot or a grid', parse: gridSize },
  ...tableFlags,
} as const satisfies Flags;

/** Refuses flags that do not suit each other or so many columns. */
export function checkFlags(
  { bandwidth, range, grid }: FlagValues<typeof densityFlags>,
  columns: number,
  hasGrid: boolean,
): void {
  const given = `the density has ${counted(columns, 'column')}`;
  if (Array.isArray(bandwidth) && bandwidth.length !== columns) {
    throw new UsageError(`--bandwidth has ${bandwidth.length} numbers, but ${given}; give one, or one for each`);
  }
  if (!hasGrid && (range || grid)) throw new UsageError(`${range ? '--range' : '--grid'} needs -o with .svg or .csv`);
  if (hasGrid && columns > 2) {
    throw new UsageError(
      `a plot or a grid shows one or two columns, but ${given}; pick them with --columns, or save a .json model`,
    );
  }
  if (range && range.length !== columns) throw new UsageError(`--range needs an A:B for each column, and ${given}`);
}
