import { invalidArgument, quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { isDate, isNumber, kindOf, type Decimal } from './cells.js';
import { gatherCells } from './gather-cells.js';
import { findHeaders, type Label } from './header.js';
import type { Layout } from './layout.js';
import { parseColumn } from './parse-column.js';

export interface TableColumn {
  /** Counted from 1. */
  readonly number: number;
  /** Without its unit. It is empty if the table has no header. */
  readonly name: string;
  /** From brackets after the name, or from a row of units. It is empty if neither says. */
  readonly unit: string;
  readonly holds: 'numbers' | 'dates' | 'text';
}

/** A column, its name in any letter case, or its number from 1. */
export type ColumnChoice = TableColumn | string | number;

export interface TableValues {
  /** A vector for each column asked for. Dates are Modified Julian Dates. */
  readonly values: Float64Array[];
  /** The line of the file that each row came from. */
  readonly lines: number[];
  /** The lines that were left out because one of these columns had no value there. */
  readonly skipped: number[];
}

/** Letter case, spaces and punctuation do not tell names apart. */
function keyOf(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** A table whose columns are known. Only those that are asked for are parsed, so the others may hold anything. */
export class Table {
  readonly columns: readonly TableColumn[];
  /** With the rows that lack a value. */
  readonly rowCount: number;
  readonly #layout: Layout;
  readonly #decimal: Decimal | undefined;
  /** The columns under each line that could be the header. */
  readonly #namings: readonly TableColumn[][];
  readonly #mayBeOneColumn: boolean;

  /** Use `readTable`. */
  constructor(layout: Layout, decimal: Decimal | undefined, isDelimiterGiven: boolean) {
    const { isNumeric, examples, delimiter, rows } = layout;
    const headers = findHeaders(layout);
    const width = Math.max(isNumeric.length, headers[0]?.length ?? 0);
    const columnsUnder = (labels: readonly Label[]): TableColumn[] =>
      Array.from({ length: width }, (_, index) => {
        const hasDates = isNumeric[index] && examples.some((row) => isDate(row[index]));
        // A column of partly misspelt numbers should be found, so that reading it can name the first bad cell.
        const hasNumbers =
          isNumeric[index] || 5 * examples.filter((row) => kindOf(row[index]) === 'value').length > examples.length;
        const holds = hasDates ? 'dates' : hasNumbers ? 'numbers' : 'text';
        return { number: index + 1, name: labels[index]?.name ?? '', unit: labels[index]?.unit ?? '', holds };
      });
    this.#namings = (headers.length > 0 ? headers : [[]]).map(columnsUnder);
    this.#layout = layout;
    this.#decimal = decimal;
    const isUnsettled = delimiter === ',' && headers.length === 0 && !isDelimiterGiven && decimal === undefined;
    this.#mayBeOneColumn = isUnsettled && rows.every(({ text }) => isNumber(text.trim(), ','));
    this.columns = this.#namings[0];
    this.rowCount = rows.length;
  }

  /**
   * The column of numbers or dates that has the first of these names to occur, if any does. A pattern is tried on the
   * name in lower case, with only its letters and digits. Two columns that match one name are an error.
   *
   * @example
   * const time = table.find(['time', /^[hbm]?jd/]);
   */
  find(names: readonly (string | RegExp)[]): TableColumn | undefined {
    for (const columns of this.#namings) {
      for (const name of names) {
        // With the flag g, `test` would go on from where the last match ended.
        const matches = (key: string): boolean =>
          typeof name === 'string' ? key === keyOf(name) : key.search(name) >= 0;
        const found = this.#onlyOne(columns.filter((column) => column.holds !== 'text' && matches(keyOf(column.name))));
        if (found) return found;
      }
    }
    return undefined;
  }

  /** The column of this name or number. It throws, listing the columns, if there is none. */
  column(choice: ColumnChoice): TableColumn {
    const found = typeof choice === 'string' ? this.#named(choice) : undefined;
    const number = typeof choice === 'object' ? choice?.number : Number(choice);
    const column = found ?? this.columns[number - 1];
    if (column) return typeof choice === 'object' ? choice : column;
    throw badFile(`there is no column ${quote(choice)}; ${this.#listing()}`);
  }

  /**
   * The values of these columns, in every row that has them all.
   *
   * @example
   * const { values: [times, magnitudes], skipped } = table.read(['MJD', 2]);
   */
  read(choices: readonly ColumnChoice[]): TableValues {
    if (!Array.isArray(choices) || choices.length === 0) {
      throw invalidArgument(`columns must be a list of names or numbers, but is ${quote(choices)}`);
    }
    const columns = choices.map((choice) => this.column(choice));
    const wanted = columns.map(({ number }) => number - 1);
    if (this.#mayBeOneColumn && !wanted.includes(1)) {
      const [{ number, text }] = this.#layout.rows;
      throw badFile(
        `line ${number}: ${quote(text)} may be two numbers, or one with a decimal comma; ` +
          'add a header, or say which is the decimal mark with the decimal option (--decimal)',
      );
    }
    const { cells, lines, skipped } = gatherCells(this.#layout, wanted, this.columns.length);
    if (lines.length === 0) {
      throw badFile(`no row has a value in each of ${columns.map(describeColumn).join(', ')}; pick other columns`);
    }
    const values = columns.map((column, index) => {
      const where = (row: number): string => `line ${lines[row]}, ${describeColumn(column)}`;
      return parseColumn({ cells: cells[index], where }, this.#layout, this.#decimal);
    });
    return { values, lines, skipped };
  }

  /** The name as it is written comes first, so that t and T can be told apart. */
  #named(name: string): TableColumn | undefined {
    const key = keyOf(name);
    const tests = [
      (column: TableColumn) => column.name === name,
      (column: TableColumn) => column.name.toLowerCase() === name.toLowerCase(),
      (column: TableColumn) => key !== '' && [column.name, column.name + column.unit].map(keyOf).includes(key),
    ];
    // A number counts columns, even where a name is that number.
    if (/^\d*$/.test(name)) return undefined;
    for (const columns of this.#namings) {
      for (const test of tests) if (columns.some(test)) return this.#onlyOne(columns.filter(test));
    }
    return undefined;
  }

  #onlyOne(matches: readonly TableColumn[]): TableColumn | undefined {
    if (matches.length < 2) return matches[0];
    throw badFile(`${matches.map(describeColumn).join(' and ')} have like names; pick the columns by number`);
  }

  #listing(): string {
    const { columns } = this;
    if (columns.every(({ name }) => name === ''))
      return `the table has no header, so count from 1 to ${columns.length}`;
    const shown = columns.slice(0, 30).map(({ number, name }) => `${number} ${quote(name)}`);
    return `the columns are ${shown.join(', ')}${columns.length > shown.length ? ', …' : ''}`;
  }
}

/** A column as messages name it. */
export function describeColumn({ number, name }: TableColumn): string {
  return name === '' ? `column ${number}` : `column ${number} (${quote(name)})`;
}
