import type { OffgridError } from '@offgrid/core-wasm';
import type { Table, TableColumn, TableValues } from '@offgrid/io';
import { badFile, describeColumn } from '@offgrid/io/internal';
import { counted } from '../frame/format.js';
import type { Notes } from '../frame/terminal.js';

const LISTED_COLUMNS = 20;
const LISTED_LINES = 5;

export function numericColumns({ columns }: Table): TableColumn[] {
  return columns.filter(({ holds }) => holds !== 'text');
}

export function hasNames({ columns }: Table): boolean {
  return columns.some(({ name }) => name !== '');
}

/** The columns that `--columns` names. No column can serve twice. */
export function namedColumns(table: Table, choices: readonly string[]): TableColumn[] {
  const columns = choices.map((choice) => table.column(choice));
  const repeated = columns.find(({ number }, index) => columns.findIndex((other) => other.number === number) < index);
  if (repeated) throw badFile(`--columns names ${describeColumn(repeated)} twice; give different columns`);
  return columns;
}

/** The failure for a table whose columns must be picked by hand. `pattern` is the value of `--columns`. */
export function askForColumns(table: Table, doubt: string, pattern: string): OffgridError {
  const numeric = numericColumns(table);
  const listed = numeric.slice(0, LISTED_COLUMNS).map(describeColumn).join(', ');
  return badFile(`${doubt}; give --columns ${pattern} from ${listed}${numeric.length > LISTED_COLUMNS ? ', …' : ''}`);
}

/** Reads the columns, and says which was taken for which role and what was left out. */
export function readColumns(
  table: Table,
  columns: readonly TableColumn[],
  roles: readonly string[],
  notes: Notes,
): TableValues {
  const read = table.read(columns);
  notes.note(columns.map((column, index) => `${roles[index]}: ${describeColumn(column)}`).join('; '));
  const { skipped } = read;
  if (skipped.length > 0) {
    const lines = skipped.slice(0, LISTED_LINES).join(', ') + (skipped.length > LISTED_LINES ? ', …' : '');
    const where = `${skipped.length > 1 ? 'lines' : 'line'} ${lines}`;
    notes.warn(`skipped ${counted(skipped.length, 'row')} with a missing value (${where})`);
  }
  return read;
}
