import { rangeOf } from '@offgrid/core-wasm/internal';
import type { Table, TableColumn } from '@offgrid/io';
import { badFile, describeColumn } from '@offgrid/io/internal';
import type { Notes } from '../frame/terminal.js';
import { askForColumns, hasNames, namedColumns, numericColumns, readColumns } from '../tables/choose-columns.js';

export interface LightCurve {
  times: Float64Array;
  values: Float64Array;
  errors: Float64Array | undefined;
  columns: TableColumn[];
  /** Empty if the table does not say. */
  timeUnit: string;
  skipped: number;
}

const JULIAN_DATE = /^(?:[hbrm]{1,2}|bk|bt|t)?jd(?!.*err)/;
const timeNames = [
  'time',
  't',
  'times',
  'bjd',
  'hjd',
  'mjd',
  'jd',
  JULIAN_DATE,
  'obstime',
  'timestamp',
  'datetime',
  'date',
  'epoch',
  'day',
  'days',
  'year',
];
const valueNames = [
  'mag',
  'magnitude',
  /^[ubvrigzjhk]mag$|^mag[ubvrigzjhk]$/,
  'pdcsap_flux',
  'flux',
  'sap_flux',
  'rv',
  'vrad',
  'mnvel',
  'vel',
  'velocity',
  'value',
  'values',
  'y',
  'signal',
  'rate',
  'counts',
  'brightness',
  'intensity',
];
const errorWords = [
  'err',
  'error',
  'errors',
  'sigma',
  'sig',
  'unc',
  'uncertainty',
  'std',
  'stddev',
  'σ',
  'fehler',
  'erreur',
];
const PATTERN = 'TIME,VALUE or TIME,VALUE,ERROR';

/** The columns that seem to hold the times, the values and perhaps the errors. */
export function guessColumns(table: Table, notes: Notes): TableColumn[] {
  if (numericColumns(table).length < 2) {
    throw badFile('the table has one column of numbers, but a series needs times and values');
  }
  return hasNames(table) ? byName(table, notes) : byPosition(table);
}

export function readLightCurve(table: Table, choices: string[] | undefined, notes: Notes): LightCurve {
  const columns = choices ? namedColumns(table, choices) : guessColumns(table, notes);
  const { values: vectors, lines, skipped } = readColumns(table, columns, ['times', 'values', 'errors'], notes);
  const [times, values, errors] = vectors as [Float64Array, Float64Array, Float64Array?];
  if (!errors) notes.note('no column of errors, so all points weigh alike');

  const unweighable = errors?.findIndex((error) => error <= 0) ?? -1;
  if (errors && unweighable >= 0) {
    throw badFile(
      `line ${lines[unweighable]}, ${describeColumn(columns[2])}: an error of ${errors[unweighable]} gives no weight; ` +
        `empty the cell to skip that row, or give --columns ${columns[0].number},${columns[1].number} to weigh all alike`,
    );
  }
  if (times.length < 3) throw badFile(`a series needs at least 3 points, but the table has ${times.length}`);
  if (times.every((time) => time === times[0])) {
    throw askForColumns(table, `every time in ${describeColumn(columns[0])} is ${times[0]}`, PATTERN);
  }
  return { times, values, errors, columns, timeUnit: timeUnitOf(columns[0]), skipped: skipped.length };
}

/** From the first time to the last. */
export function spanOf(times: Float64Array): number {
  const [first, last] = rangeOf(times);
  return last - first;
}

function timeUnitOf({ name, unit, holds }: TableColumn): string {
  if (holds === 'dates' || JULIAN_DATE.test(name.toLowerCase()) || /jd/i.test(unit)) return 'd';
  // UTC and its like name a clock, not a unit.
  return /^(?:utc?|tdb|tt)$/i.test(unit) ? '' : unit;
}

function byName(table: Table, notes: Notes): TableColumn[] {
  const numeric = numericColumns(table);
  const others = (...taken: (TableColumn | undefined)[]): TableColumn[] =>
    numeric.filter(({ number }) => !taken.some((column) => column?.number === number));
  const onlyOne = (columns: TableColumn[]): TableColumn | undefined => (columns.length === 1 ? columns[0] : undefined);

  const time = table.find(timeNames) ?? onlyOne(numeric.filter(({ holds }) => holds === 'dates'));
  const known = table.find(valueNames);
  const own = known && table.find([...errorWords, 'e', 'd'].flatMap((word) => [known.name + word, word + known.name]));
  // Among many columns, a name that merely mentions an error may belong to another quantity.
  const loosely = others(time, known).length <= (known ? 1 : 2) ? [/err|sigma|uncert/] : [];
  const error = own ?? table.find([...errorWords, 'dy', 'yerr', 'errvel', 'merr', ...loosely]);
  const value = known ?? (time && onlyOne(others(time, error)));

  if (!time && !known && numeric.length === 3 && error) return [...others(error), error];
  if (!time && !known && numeric.length <= 3) {
    const columns = byPosition(table);
    notes.warn('no column has a usual name, so they are taken in order; --columns picks others');
    return columns;
  }
  const axis = time ?? (value && onlyOne(others(value, error)));
  if (!axis || !value)
    throw askForColumns(table, `it is unclear which column holds the ${axis ? 'values' : 'times'}`, PATTERN);
  return error ? [axis, value, error] : [axis, value];
}

/** Times, values and errors come in that order, unless the numbers themselves speak against it. */
function byPosition(table: Table): TableColumn[] {
  const numeric = numericColumns(table);
  const columns = numeric.slice(0, 3);
  const [first, ...rest] = table.read(columns).values;
  const ascends = (values: Float64Array): boolean => values.every((value, j) => j === 0 || value > values[j - 1]);
  const countsRows = first.every((value, j) => value === first[0] + j) && first[0] <= 1 && first[0] >= 0;
  if (first.length >= 8 && rest.some(ascends) && (countsRows ? rest.length > 1 : !ascends(first))) {
    throw askForColumns(table, 'the first column does not look like the times', PATTERN);
  }
  return columns;
}
