import { badFile } from '../bad-file.js';
import { SPREADSHEET_ERROR, kindOf } from './cells.js';

/** A line that is not blank. A cell in quotes may run on over several lines of the file. */
export interface Line {
  /** Counted from 1. */
  readonly number: number;
  /** Without a comment's mark. */
  readonly text: string;
  readonly isComment: boolean;
}

const COMMENT_MARK = /^\s*(?:[#%!]+|\/\/)/;
/** Bare separators, rules, code fences, Excel's hint of the separator, and DOS's end of file. */
// eslint-disable-next-line no-control-regex
const BLANK = /^[\s,;|"\x1a\0]*$|^[\s|+:,;]*[-=_]{3}[-=_\s|+:,;]*$|^```|^"?sep=.?"?$/;
const OPENS_QUOTE = /(?:^|[,;\t]) *"(?:[^"]|"")*$/;
const CLOSES_QUOTE = /^(?:[^"]|"")*" *(?:[,;\t]|$)/;
const LONGEST_CELL_LINES = 50;
/** The patterns that read a line would overflow their stack at a few times this. */
const LONGEST_LINE = 4_000_000;
const ONE_QUOTED_CELL = /^"((?:[^"]|"")*)"$/;

export function splitLines(text: string): Line[] {
  const raw = text.replaceAll('\ufeff', '').split(/\r\n|[\n\r\u0085\u2028]/);
  raw.forEach((line, at) => requireShort(line, at + 1));
  const lines: Line[] = [];
  for (let at = 0; at < raw.length; at++) {
    const number = at + 1;
    const isComment = isCommented(raw[at]);
    const last = isComment ? at : endOfRecord(raw, at);
    const line = last === at ? raw[at] : raw.slice(at, last + 1).join(' ');
    requireShort(line, number);
    const content = isComment ? line.replace(COMMENT_MARK, '') : line;
    if (!BLANK.test(content)) lines.push({ number, text: content, isComment });
    at = last;
  }
  return unwrapped(lines);
}

function requireShort(line: string, number: number): void {
  if (line.length <= LONGEST_LINE) return;
  throw badFile(`line ${number} is over the limit of ${LONGEST_LINE} characters; put each row on a line of its own`);
}

function isCommented(line: string): boolean {
  return COMMENT_MARK.test(line) && !SPREADSHEET_ERROR.test(line.trimStart());
}

/** A quote that is never closed is a stray one, and its line ends as any other does. */
function endOfRecord(raw: readonly string[], start: number): number {
  const hasOddQuotes = (line: string): boolean => line.includes('"') && line.split('"').length % 2 === 0;
  if (!hasOddQuotes(raw[start]) || !OPENS_QUOTE.test(raw[start])) return start;
  const offset = raw.slice(start + 1, start + LONGEST_CELL_LINES).findIndex(hasOddQuotes);
  return offset >= 0 && CLOSES_QUOTE.test(raw[start + 1 + offset]) ? start + 1 + offset : start;
}

/** A spreadsheet that took each line for one cell saves it in quotes. */
function unwrapped(lines: Line[]): Line[] {
  const inside = (line: Line): string | undefined => ONE_QUOTED_CELL.exec(line.text)?.[1].replaceAll('""', '"');
  const tail = lines.filter(({ isComment }) => !isComment).slice(-20);
  const wrapped = tail.map(inside).filter((content) => content !== undefined && kindOf(content) === 'text');
  if (wrapped.length <= tail.length / 2) return lines;
  return lines.map((line) => {
    const text = inside(line);
    if (text === undefined) return line;
    return { number: line.number, text: text.replace(COMMENT_MARK, ''), isComment: isCommented(text) };
  });
}

/** Some of the lines, from the start, the end and all between. */
export function sampleOf(lines: readonly Line[]): readonly Line[] {
  const each = 200;
  if (lines.length <= 3 * each) return lines;
  const step = (lines.length - 2 * each) / each;
  const between = Array.from({ length: each }, (_, i) => lines[each + Math.floor(i * step)]);
  return [...lines.slice(0, each), ...between, ...lines.slice(-each)];
}
