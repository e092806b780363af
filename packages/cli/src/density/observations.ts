import type { NDArray } from '@offgrid/core-wasm';
import { tabulate } from '@offgrid/core-wasm/internal';
import type { Table, TableColumn } from '@offgrid/io';
import { badFile, describeColumn } from '@offgrid/io/internal';
import { findDegeneracy, readSamples } from '@offgrid/mixture/internal';
import { counted } from '../frame/format.js';
import type { Notes } from '../frame/terminal.js';
import { namedColumns, numericColumns, readColumns } from '../tables/choose-columns.js';

export interface Observations {
  readonly columns: TableColumn[];
  /** A vector for each column. */
  readonly values: Float64Array[];
  /** The same, as `[count, d]`. */
  readonly samples: NDArray<'float64'>;
  readonly weights: Float64Array | undefined;
  readonly skipped: number;
}

export function readObservations(
  table: Table,
  choices: { columns: string[] | undefined; weights: string | undefined },
  notes: Notes,
): Observations {
  const weighing = choices.weights === undefined ? [] : [table.column(choices.weights)];
  const isWeights = ({ number }: TableColumn): boolean => number === weighing[0]?.number;
  const columns = choices.columns ? namedColumns(table, choices.columns) : measurements(table, isWeights, notes);
  if (columns.some(isWeights)) {
    throw badFile(`--columns and --weights both name ${describeColumn(weighing[0])}; give different columns`);
  }

  const d = columns.length;
  const roles = [...columns.map((_, k) => (d === 1 ? 'values' : `axis ${k + 1}`)), 'weights'];
  const read = readColumns(table, [...columns, ...weighing], roles, notes);
  const values = read.values.slice(0, d);
  const weights = read.values.at(d);
  if (weights) requireWeights(weights, read.lines, weighing[0]);
  const count = read.lines.length;
  const data = tabulate(count * d, (i) => values[i % d][Math.floor(i / d)]);
  return {
    columns,
    values,
    samples: { data, shape: [count, d], dtype: 'float64' },
    weights,
    skipped: read.skipped.length,
  };
}

/** Throws, in the table's own terms, unless a rule can find a bandwidth. */
export function requireSpread({ columns, samples, weights }: Observations): void {
  const read = readSamples(samples, weights);
  const degeneracy = findDegeneracy(read);
  if (!degeneracy) return;
  const column = describeColumn(columns[degeneracy.column]);
  const wayOut = `${columns.length > 1 ? 'leave it out with --columns, or ' : ''}give --bandwidth as a number`;
  const messages = {
    few: `a rule for the bandwidth needs ${columns.length + 1} rows, but has ${counted(read.weights.length, 'row')}; give --bandwidth as a number`,
    constant: `${column} is constant (every value is ${read.points[degeneracy.column]}), so no rule can find a bandwidth; ${wayOut}`,
    collinear: `${column} is a linear function of those before it, so the covariance is not positive definite; ${wayOut}`,
    range: `the variance of ${column} is too large or too small for double precision; use other units`,
  };
  throw badFile(messages[degeneracy.cause]);
}

/** Every column of numbers but the weights, and the row numbers that R and pandas put first. */
function measurements(table: Table, isWeights: (column: TableColumn) => boolean, notes: Notes): TableColumn[] {
  const numeric = numericColumns(table).filter((column) => !isWeights(column));
  if (numeric.length === 0) throw badFile('the table has no column of numbers to estimate a density of');
  if (numeric.length === 1) return numeric;
  // A second column is read too, since the first alone could be half of a number with a decimal comma.
  const {
    values: [first],
    skipped,
  } = table.read(numeric.slice(0, 2));
  const ascends = first.every((value, row) => Number.isInteger(value) && (row === 0 || value > first[row - 1]));
  const countsRows =
    ascends && first.length > 3 && first[0] >= 0 && first[first.length - 1] <= first.length + skipped.length;
  if (!countsRows) return numeric;
  notes.note(`${describeColumn(numeric[0])} only counts the rows, so it is left out; --columns picks others`);
  return numeric.slice(1);
}

function requireWeights(weights: Float64Array, lines: readonly number[], column: TableColumn): void {
  const row = weights.findIndex((weight) => weight < 0);
  if (row >= 0)
    throw badFile(
      `line ${lines[row]}, ${describeColumn(column)}: a weight of ${weights[row]} is negative; use 0 to leave a row out`,
    );
  if (weights.every((weight) => weight === 0))
    throw badFile(`every weight in ${describeColumn(column)} is 0; pick another column`);
}
