import type { OffgridError } from '@offgrid/core-wasm';
import type { Table, TableColumn } from '@offgrid/io';
import { badFile, describeColumn } from '@offgrid/io/internal';

const LISTED_COLUMNS = 20;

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
