import { readTable, type Table } from '@offgrid/io';
import { readInput } from '../files/read-input.js';
import type { FlagValues, Flags, ValueFlag } from '../frame/command.js';
import { anyText, listOf, oneOf } from '../frame/parsers.js';

const delimiters = { comma: ',', semicolon: ';', tab: '\t', bar: '|', space: ' ' } as const;
const delimiterNames = Object.keys(delimiters) as (keyof typeof delimiters)[];

/** How a table is read. Each overrides what would be worked out from the file. */
export const tableFlags = {
  delimiter: {
    value: 'NAME',
    help: `what is between cells: ${delimiterNames.join(', ')}`,
    parse: oneOf(delimiterNames),
  },
  decimal: { value: 'MARK', help: 'the decimal mark: . or ,', parse: oneOf(['.', ',']) },
  encoding: { value: 'NAME', help: 'the code page of the column names, such as windows-1251', parse: anyText },
} as const satisfies Flags;

export const seriesColumnsFlag = {
  value: 'T,Y[,DY]',
  help: 'the times, values and errors, by name or from 1',
  parse: listOf(anyText, [2, 3]),
} as const satisfies ValueFlag;

/** Reads the table at `path` and hands it to `use`, whose failures then name the file too. */
export function withTable<T>(path: string, flags: FlagValues<typeof tableFlags>, use: (table: Table) => T): Promise<T> {
  return readInput(path, (bytes) => use(parseTable(bytes, flags)));
}

export function parseTable(
  bytes: Uint8Array,
  { delimiter, decimal, encoding }: Partial<FlagValues<typeof tableFlags>>,
): Table {
  return readTable(bytes, { delimiter: delimiter && delimiters[delimiter], decimal, encoding });
}
