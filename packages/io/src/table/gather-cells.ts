import { badFile } from '../bad-file.js';
import { ISO_DAY, TIME_OF_DAY, isMissing, kindOf } from './cells.js';
import type { Layout } from './layout.js';
import { splitCells } from './split-cells.js';

export interface GatheredCells {
  /** For each wanted column, its cell in each row that has them all. */
  readonly cells: string[][];
  readonly lines: number[];
  readonly skipped: number[];
}

/** `wanted` counts from 0. `width` is that of the header or of a usual row, whichever is more. */
export function gatherCells(layout: Layout, wanted: readonly number[], width: number): GatheredCells {
  const { delimiter, isNumeric, preamble, rows } = layout;
  const gathered: GatheredCells = { cells: wanted.map(() => []), lines: [], skipped: [] };
  // Files that were joined end to end repeat their header.
  const headings = new Set(preamble.map(({ text }) => text));
  const reach = Math.max(...wanted);
  for (const { text, number } of rows) {
    const row = splitCells(text, delimiter);
    if (kindOf(row[reach]) !== 'value' && headings.has(text)) continue;
    if (row.length > width && kindOf(row[width]) === 'value' && isNumeric[width - 1]) {
      const cause = delimiter === ',' ? ', perhaps because a number holds a comma' : '';
      throw badFile(`line ${number} has ${row.length} cells and other rows have ${width}${cause}; correct that line`);
    }
    const mayHaveShifted = delimiter === ' ' && row.length < isNumeric.length && !keepsItsPlaces(row, isNumeric, reach);
    if (mayHaveShifted && kindOf(row[wanted[0]]) === 'text' && row.every((cell) => kindOf(cell) === 'text')) {
      throw badFile(`line ${number} has words among the rows; put # before it, or keep one table to a file`);
    }
    const picked = wanted.map((column) => withTimeOfDay(row, column));
    if (mayHaveShifted || (picked.some(isMissing) && !picked.some((cell) => kindOf(cell) === 'text'))) {
      gathered.skipped.push(number);
      continue;
    }
    picked.forEach((cell, index) => gathered.cells[index].push(cell));
    gathered.lines.push(number);
  }
  return gathered;
}

/** A date takes its time from the next cell, if that is one. */
function withTimeOfDay(row: readonly string[], column: number): string {
  const [cell = '', next = ''] = [row[column], row[column + 1]];
  return cell.length === 10 && ISO_DAY.test(cell) && TIME_OF_DAY.test(next) ? `${cell} ${next}` : cell;
}

/**
 * Between spaces an empty cell leaves no trace. The cells up to `reach` are surely in their places if a word after them
 * is in its own, or if only words are lacking.
 */
function keepsItsPlaces(row: readonly string[], isNumeric: readonly boolean[], reach: number): boolean {
  const kinds = row.map((cell) => kindOf(cell));
  if (kinds.some((kind, column) => kind === 'text' && isNumeric[column])) return false;
  return kinds.includes('text', reach) || !isNumeric.includes(true, row.length);
}
