import { badFile } from '../bad-file.js';
import { ISO_DAY, TIME_OF_DAY, isMissing, kindOf } from './cells.js';
import type { Layout } from './layout.js';
import type { Line } from './lines.js';
import { delimiters, splitCells } from './split-cells.js';

export interface Label {
  readonly name: string;
  readonly unit: string;
}

/** How far above the first row a header may stand. */
const SEARCHED_LINES = 8;
const BRACKETED = /^[([](.*)[)\]]$/;
const NAME_AND_UNIT = /^([^([]+)[([](.*)[)\]]$/;
const UNIT =
  /^(?:[kMGmµμunc]?(?:s|m|Hz|Jy|V|A|K|rad|mag|as|lambda|λ|m\/s)|d|days?|h|hours?|hrs?|min|sec|seconds|yrs?|years?|deg|degrees?|°C?|%|ppm|ppt|counts?|ADU|e-\/s|UTC|[MHB]?JD|1\/\w+|a\.u\.)$/i;

/**
 * The lines above the rows that could name the columns, likeliest first. There may be two, since a row of unfamiliar
 * units or a remark can have as many cells as the header. A table with no header has none.
 */
export function findHeaders(layout: Layout): Label[][] {
  const lines = layout.preamble.slice(-SEARCHED_LINES).reverse();
  const candidates = lines.map((line) => namesIn(line, layout));
  const [nearest, ...higher] = candidates;
  const above = higher.filter((cells) => cells !== undefined);
  // Between delimiters, a row of units may leave most of its cells empty.
  const lowest = nearest ?? (lines[0] && layout.delimiter !== ' ' ? splitCells(lines[0].text, layout.delimiter) : []);
  const labelled = (cells: string[], units: string[] = []): Label[] =>
    cells.map((cell, at) => labelOf(cell, units[at]));
  // "JD mag" below a title looks like units too, so it stays in the running.
  if (above.length > 0 && isUnitsRow(lowest) && lowest.length > 0)
    return [labelled(above[0], lowest), labelled(lowest)];
  if (!nearest && above.length === 0) refuseShortHeader(lines[0], layout);
  return [...(nearest ? [nearest] : []), ...above].slice(0, 2).map((cells) => labelled(cells));
}

function labelOf(cell: string, unitCell: string = ''): Label {
  // East Asian keyboards type wide brackets.
  const text = cell.replace(/^#+\s*(?=\S)/, '').replace(/[（）［］]/g, (wide) => wide.normalize('NFKC'));
  const [, name = text, unit = unitCell.replace(BRACKETED, '$1')] = NAME_AND_UNIT.exec(text) ?? [];
  return { name: name.trim(), unit: isMissing(unit) ? '' : unit.trim() };
}

function isUnitsRow(cells: readonly string[]): boolean {
  return cells.every((cell) => isMissing(cell) || BRACKETED.test(cell) || UNIT.test(cell));
}

/** The line's cells, one for each column, if it can be read so. A header is often spaced unlike its rows. */
function namesIn({ text, isComment }: Line, layout: Layout): string[] | undefined {
  const { delimiter, isNumeric } = layout;
  const width = isNumeric.length;
  const needed = isNumeric.lastIndexOf(true) + 1;
  const isNamed = (cells: readonly string[]): boolean => {
    const words = cells.filter((cell) => kindOf(cell) === 'text').length;
    return words > 0 && 2 * words >= cells.filter((cell) => !isMissing(cell)).length && words >= Math.min(2, width);
  };

  // What leads up to a colon introduces the names.
  const introduced = text.replace(/^\s*(?:data|columns?|fields?)\s*:/i, '');
  if (/: |=/.test(introduced) && (isComment || delimiter === ' ')) return undefined;
  const own = aligned(delimiter === ' ' ? wordsOf(introduced) : splitCells(introduced, delimiter), layout);
  if (delimiter !== ' ' && own.length >= needed && (own.length === width || !isComment)) {
    return isNamed(own) ? own : undefined;
  }
  const others = delimiters.map((other) => (other === ' ' ? wordsOf(introduced) : splitCells(introduced, other)));
  const readings = [own, introduced.trim().split(/\s{2,}/), ...others].filter(isNamed);
  return (
    readings.find((cells) => cells.length === width) ??
    (own.length >= needed && own.length < width && isNamed(own) ? own : undefined)
  );
}

/** Splits at spaces, but keeps a unit in brackets with the name before it. The bound keeps a line of open brackets quick. */
function wordsOf(text: string): string[] {
  if (text.includes('"') || /^\s*[([]/.test(text)) return splitCells(text, ' ');
  return text.match(/[^\s,;([]+(?: ?[([][^)\]]{0,200}[)\]])?|[([][^)\]]{0,200}[)\]]/g) ?? [];
}

/** A header has one name too few if a date and its time of day share one, or if the rows begin with their own names. */
function aligned(cells: string[], { examples, isNumeric, delimiter }: Layout): string[] {
  if (cells.length !== isNumeric.length - 1) return cells;
  const [row] = examples;
  const clock = row.findIndex((cell, column) => TIME_OF_DAY.test(cell) && ISO_DAY.test(row[column - 1] ?? ''));
  if (clock > 0) return cells.toSpliced(clock, 0, '');
  const isCounted = examples.length > 2 && examples.slice(0, 20).every((example, at) => example[0] === String(at + 1));
  const hasRowNames = isCounted || (delimiter !== ' ' && !isNumeric[0]);
  return hasRowNames && cells.length > 1 && isNumeric.at(-1) ? ['', ...cells] : cells;
}

/** Reading such a line as a title would lose the names, and perhaps halve every number. */
function refuseShortHeader(line: Line | undefined, { delimiter, isNumeric, rows }: Layout): void {
  if (!line || line.isComment || delimiter === ' ') return;
  const cells = splitCells(line.text, delimiter);
  const isSentence = delimiter === ',' && / \S+ |\S \S.*, |, .*\S \S/.test(line.text);
  if (cells.length < 2 || isSentence || cells.some((cell) => kindOf(cell) !== 'text')) return;
  const commas =
    delimiter === ',' ? 'if commas are also decimal marks, save the table with semicolons; otherwise ' : '';
  throw badFile(
    `line ${line.number} names ${cells.length} columns, but line ${rows[0].number} has ${isNumeric.length}; ` +
      `${commas}name every column, or put # before the line`,
  );
}
