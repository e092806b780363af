import { quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { LOCAL_DATE, PLAIN_NUMBER, isDate, isNumber, parseDate, parseNumber, tidy, type Decimal } from './cells.js';
import type { Layout } from './layout.js';

/** One column's cells, none of them missing. */
export interface ColumnText {
  readonly cells: readonly string[];
  /** The start of a message about a cell, with its line and column. */
  where(row: number): string;
}

const SET_DECIMAL = 'say which is the decimal mark with the decimal option (--decimal)';

/** A column's numbers, or its dates as Modified Julian Dates. */
export function parseColumn(column: ColumnText, layout: Layout, decimal: Decimal | undefined): Float64Array {
  const { cells } = column;
  const values = new Float64Array(cells.length);
  const parse = parserFor(column, layout, decimal);
  for (let row = 0; row < cells.length; row++) {
    values[row] = parse(cells[row]);
    if (!Number.isFinite(values[row])) throw badFile(`${column.where(row)}: ${faultOf(cells[row], cells[0], decimal)}`);
  }
  return values;
}

function parserFor(column: ColumnText, layout: Layout, given: Decimal | undefined): (cell: string) => number {
  if (isDate(column.cells[0])) return parseDate;
  const decimal = given ?? decimalOf(column, layout);
  return (text) => {
    if (decimal === '.' && PLAIN_NUMBER.test(text)) return Number(text);
    const cell = tidy(text);
    return isNumber(cell, decimal) ? parseNumber(cell, decimal) : NaN;
  };
}

function faultOf(cell: string, first: string, decimal: Decimal | undefined): string {
  const text = quote(cell);
  if (LOCAL_DATE.test(cell)) return `${text} may have the day or the month first; write dates as 2024-12-31`;
  if (isDate(first)) return `${text} is not a date of the form 2024-12-31T23:59:59, as the column's first cell is`;
  if (isDate(cell)) return `${text} is a date among numbers; write the whole column one way`;
  if (decimal && isNumber(cell, decimal === '.' ? ',' : '.')) {
    return `${text} is not a number with the decimal mark "${decimal}"; correct it, or leave that option out`;
  }
  if (PLAIN_NUMBER.test(cell)) return `${text} is too large for double precision; rescale the column`;
  return `${text} is not a number; correct it, empty the cell, put # before the line, or pick another column`;
}

/** The decimal mark that a cell must have, or `either` if its value depends on the mark, as that of 1,234 does. */
function markOf(text: string): Decimal | 'either' | undefined {
  if (!text.includes('.') && !text.includes(',')) return undefined;
  const cell = tidy(text);
  const [point, comma] = [isNumber(cell, '.'), isNumber(cell, ',')];
  return point ? (comma ? 'either' : '.') : comma ? ',' : undefined;
}

/** The column's own cells decide if they can, and otherwise the other columns do. */
function decimalOf({ cells, where }: ColumnText, { examples, delimiter }: Layout): Decimal {
  const hasCommas = cells.some((cell) => cell.includes(','));
  const elsewhere = new Set(examples.flat().map(markOf));
  if (!hasCommas && !elsewhere.has(',')) return '.';

  const marks = cells.map(markOf);
  const [point, comma] = [marks.indexOf('.'), marks.indexOf(',')];
  if (point >= 0 && comma >= 0) {
    const [early, late] = [Math.min(point, comma), Math.max(point, comma)];
    throw badFile(
      `${where(late)}: ${quote(cells[late])} has another decimal mark than ${quote(cells[early])} above it; ` +
        'use one mark throughout',
    );
  }
  const unsure = (row: number): never => {
    const cell = tidy(cells[row]);
    const [a, b] = [parseNumber(cell, '.'), parseNumber(cell, ',')];
    throw badFile(`${where(row)}: ${quote(cells[row])} may be ${a} or ${b}; ${SET_DECIMAL}`);
  };
  const firstWith = (mark: Decimal): number => marks.findIndex((m, row) => m === 'either' && cells[row].includes(mark));

  if (point >= 0 || comma >= 0) {
    const [decimal, group] = point >= 0 ? (['.', ','] as const) : ([',', '.'] as const);
    // The other mark sets off thousands only if some cell proves that; else it may be a slip of the hand.
    const isGrouped = marks.some((mark, row) => mark === decimal && cells[row].includes(group));
    return isGrouped || firstWith(group) < 0 ? decimal : unsure(firstWith(group));
  }
  if (firstWith('.') >= 0) return elsewhere.has('.') && !hasCommas ? '.' : unsure(firstWith('.'));
  if (firstWith(',') < 0) return '.';
  if (!elsewhere.has('.') && (elsewhere.has(',') || delimiter === ';')) return ',';
  return elsewhere.has('.') && !elsewhere.has(',') && delimiter === ',' ? '.' : unsure(firstWith(','));
}
