import { badFile } from '../bad-file.js';
import { TIME_OF_DAY, kindOf } from './cells.js';
import { sampleOf, type Line } from './lines.js';
import { delimiters, splitCells, type Delimiter } from './split-cells.js';

/** What a table's rows look like, and where they are. */
export interface Layout {
  readonly delimiter: Delimiter;
  /** For each column of a usual row, whether it holds numbers or dates. */
  readonly isNumeric: readonly boolean[];
  /** Some rows of the usual width. */
  readonly examples: readonly string[][];
  /** The lines above the first row, comments among them. */
  readonly preamble: readonly Line[];
  readonly rows: readonly Line[];
}

type Shape = Pick<Layout, 'delimiter' | 'isNumeric' | 'examples'>;

const SUMMARY = /^[\s,;|"]*(?:(?:grand )?totals?|sum|summe|mean|average|avg|median|min|max|count|std(?:ev|dev)?)\b/i;

export function findLayout(lines: readonly Line[], delimiter: Delimiter | undefined): Layout {
  const content = lines.filter(({ isComment }) => !isComment);
  const sample = sampleOf(content);
  const shape = shapeOf(sample, delimiter ?? chooseDelimiter(sample));
  const first = firstRow(content, shape);
  if (first < 0) {
    const what = lines.length === 0 ? 'the file is empty' : 'the file holds no rows of numbers';
    throw badFile(
      `${what}; a table needs a line for each sample, with commas, semicolons, tabs or spaces between values`,
    );
  }
  // Words and totals below the last row are a footer.
  const isRow = (line: Line): boolean => censusOf(line, shape).values > 0 && !SUMMARY.test(line.text);
  const last = Math.max(first, content.findLastIndex(isRow));
  const preamble = lines.slice(0, lines.indexOf(content[first]));
  return { ...shape, preamble, rows: content.slice(first, last + 1) };
}

/** The delimiter that puts the most digits into cells that are values; of equals, the one with the evenest rows. */
function chooseDelimiter(sample: readonly Line[]): Delimiter {
  const scores = delimiters.map((delimiter) => {
    const rows = sample.map(({ text }) => splitCells(text, delimiter));
    const width = usualWidth(rows);
    const isRead = (cell: string): boolean => kindOf(cell) === 'value' || TIME_OF_DAY.test(cell);
    // A title's numbers fall between spaces whatever the delimiter is, so only lines that are mostly values count.
    const digits = rows.map((cells) => {
      const read = cells.filter(isRead);
      return cells.length === width || 2 * read.length > cells.length ? read.join('').replace(/\D/g, '').length : 0;
    });
    const even = rows.filter((cells) => cells.length === width).length;
    return { delimiter, width, digits: digits.reduce((a, b) => a + b, 0), even };
  });
  const most = Math.max(...scores.map(({ digits }) => digits));
  const good = scores.filter(
    ({ digits, width, delimiter }) => digits >= 0.9 * most && (width > 1 || delimiter === ' '),
  );
  const [best = scores[0], second] = good;
  if (second?.delimiter !== ' ' || second.even <= best.even) return best.delimiter;
  // Commas may be the decimal marks of a single column, and runs of tabs may only align.
  if (best.delimiter === ',') return second.width === 1 ? ' ' : ',';
  return best.delimiter === '\t' && isAlignedByTabs(sample, second.width) ? ' ' : best.delimiter;
}

/** Whether some row has all its values and yet another count of tabs, which empty cells cannot explain. */
function isAlignedByTabs(sample: readonly Line[], width: number): boolean {
  const whole = sample.filter(({ text }) => {
    const cells = splitCells(text, ' ');
    return cells.length === width && cells.every((cell) => kindOf(cell) === 'value');
  });
  return new Set(whole.map(({ text }) => splitCells(text, '\t').length)).size > 1;
}

/** The commonest width, with each line counted by the share of its cells that are values. */
function usualWidth(rows: readonly string[][]): number {
  const votes = new Map<number, number>([[0, 0]]);
  for (const cells of rows) {
    const values = cells.filter((cell) => kindOf(cell) === 'value').length;
    if (values > 0) votes.set(cells.length, (votes.get(cells.length) ?? 0) + values / cells.length);
  }
  return [...votes].reduce((a, b) => (b[1] > a[1] || (b[1] === a[1] && b[0] > a[0]) ? b : a))[0];
}

function shapeOf(sample: readonly Line[], delimiter: Delimiter): Shape {
  const rows = sample.map(({ text }) => splitCells(text, delimiter));
  const width = usualWidth(rows);
  const examples = rows.filter((cells) => cells.length === width && cells.some((cell) => kindOf(cell) === 'value'));
  const isNumeric = Array.from({ length: width }, (_, column) => {
    const kinds = examples.map((cells) => kindOf(cells[column])).filter((kind) => kind !== 'missing');
    return kinds.length > 0 && 2 * kinds.filter((kind) => kind === 'value').length >= kinds.length;
  });
  return { delimiter, isNumeric, examples };
}

/** What a line has in the numeric columns. */
function censusOf({ text }: Line, { delimiter, isNumeric }: Shape): { values: number; words: number; width: number } {
  const cells = splitCells(text, delimiter);
  const kinds = cells.filter((_, column) => isNumeric[column]).map((cell) => kindOf(cell));
  const count = (wanted: string): number => kinds.filter((kind) => kind === wanted).length;
  return { values: count('value'), words: count('text'), width: cells.length };
}

/** The first whole row that another follows, and then any damaged rows above it, which must not pass for a title. */
function firstRow(content: readonly Line[], shape: Shape): number {
  const census = (at: number): ReturnType<typeof censusOf> => censusOf(content[at], shape);
  const needed = shape.isNumeric.lastIndexOf(true) + 1;
  const isWhole = (at: number): boolean => {
    const { values, words, width } = census(at);
    return values > 0 && words === 0 && width >= needed;
  };
  const isHeader = (at: number): boolean => at >= 0 && census(at).values === 0 && census(at).width >= needed;
  const isDamaged = (at: number): boolean => {
    const { values, words, width } = census(at);
    if (values === 0) return false;
    return (values > words && 2 * width > needed) || (values >= words && isHeader(at - 1));
  };
  let first = content.findIndex((_, at) => isWhole(at) && at + 1 < content.length && census(at + 1).values > 0);
  if (first < 0) first = content.findIndex((_, at) => isWhole(at));
  while (first > 0 && isDamaged(first - 1)) first--;
  return first;
}
