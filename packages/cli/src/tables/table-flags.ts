import { readTable, type Table, type TableColumn, type TableValues } from '@offgrid/io';
import { describeColumn } from '@offgrid/io/internal';
import { readInput } from '../files/read-input.js';
import type { FlagValues, Flags } from '../frame/command.js';
import { counted } from '../frame/format.js';
import { anyText, oneOf } from '../frame/parsers.js';
import type { Terminal } from '../frame/terminal.js';

const delimiters = { comma: ',', semicolon: ';', tab: '\t', bar: '|', space: ' ' } as const;
const delimiterNames = Object.keys(delimiters) as (keyof typeof delimiters)[];
const LISTED_LINES = 5;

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

/** Reads the columns, and says which was taken for which role and what was left out. */
export function readColumns(
  table: Table,
  columns: readonly TableColumn[],
  roles: readonly string[],
  terminal: Terminal,
): TableValues {
  const read = table.read(columns);
  terminal.note(columns.map((column, index) => `${roles[index]}: ${describeColumn(column)}`).join('; '));
  const { skipped } = read;
  if (skipped.length > 0) {
    const lines = skipped.slice(0, LISTED_LINES).join(', ') + (skipped.length > LISTED_LINES ? ', …' : '');
    const where = `${skipped.length > 1 ? 'lines' : 'line'} ${lines}`;
    terminal.warn(`skipped ${counted(skipped.length, 'row')} with a missing value (${where})`);
  }
  return read;
}
