import { checkOptions, readChoice } from '@offgrid/core-wasm/internal';
import type { ByteSource } from '../bytes/byte-source.js';
import { decodeText } from './decode-text.js';
import { findLayout } from './layout.js';
import { splitLines } from './lines.js';
import { delimiters } from './split-cells.js';
import { Table } from './table.js';

/** Each is worked out from the file unless it is given. */
export interface TableOptions {
  /** A space stands for any run of spaces and tabs. */
  delimiter?: ',' | ';' | '\t' | '|' | ' ';
  decimal?: '.' | ',';
  /** For a file in a code page other than Windows-1252, such as `'windows-1251'`. Only the names depend on it. */
  encoding?: string;
}

/**
 * Reads a text table as people, spreadsheets and instruments save them: with any usual delimiter, decimal mark and
 * encoding, and with or without titles, comments, a header and units. What is ambiguous is an error that names the line.
 *
 * @example
 * const table = readTable(await readFile('star.csv'));
 * const [times, magnitudes] = table.read(['time', 'mag']).values;
 */
export function readTable(file: Uint8Array | ArrayBuffer | ByteSource | string, options: TableOptions = {}): Table {
  checkOptions(options, ['delimiter', 'decimal', 'encoding'], 'readTable');
  const delimiter = readChoice(options.delimiter, [undefined, ...delimiters], 'delimiter');
  const decimal = readChoice(options.decimal, [undefined, '.', ','], 'decimal');
  const lines = splitLines(decodeText(file, options.encoding));
  const layout = findLayout(lines, delimiter);
  // A decimal comma that the caller names settles what "1,5" is.
  const isOneColumn = decimal === ',' && delimiter === undefined && layout.delimiter === ',';
  const alone = isOneColumn && layout.rows.every(({ text }) => /^[^,"]*,?[^,"]*$/.test(text));
  return new Table(alone ? findLayout(lines, ' ') : layout, decimal, delimiter !== undefined);
}
