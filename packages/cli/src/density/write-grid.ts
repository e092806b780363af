import type { TableColumn } from '@offgrid/io';
import { PendingFiles } from '../files/pending-files.js';
import type { Grid } from './grid.js';

const ROWS_AT_ONCE = 2 ** 16;

/** Writes the grid as CSV with every digit, a row for each place. */
export function writeGrid(path: string, columns: readonly TableColumn[], { axes, values }: Grid): void {
  using files = new PendingFiles();
  const names = columns.map(({ name }, k) => cellOf(name || 'xy'[k]));
  files.append(path, Buffer.from(`${names.join(',')},density\n`));
  const { length } = axes[0];
  const placeOf = (i: number): string =>
    axes.length === 1 ? `${axes[0][i]}` : `${axes[0][Math.floor(i / length)]},${axes[1][i % length]}`;
  for (let start = 0; start < values.length; start += ROWS_AT_ONCE) {
    const rows = Array.from(
      values.subarray(start, start + ROWS_AT_ONCE),
      (value, i) => `${placeOf(start + i)},${value}\n`,
    );
    files.append(path, Buffer.from(rows.join('')));
  }
  files.commit();
}

/** A name as a cell that a spreadsheet takes for text, never for a formula. */
function cellOf(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
