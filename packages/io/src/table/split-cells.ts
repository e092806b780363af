// CSV libraries take no runs of spaces, and stop at the stray quotes that titles hold, so cells are split here.

/** A space stands for any run of spaces and tabs. Of delimiters that read a table equally well, the first is taken. */
export const delimiters = ['\t', ';', '|', ',', ' '] as const;
export type Delimiter = (typeof delimiters)[number];

const QUOTED = String.raw`"((?:[^"]|"")*)"`;
const REMARK = /(?<=\d) +# .*$/;
// Among spaces, a comma or semicolon separates too, unless it may be part of a number.
const SPACED_CELL = new RegExp(String.raw`${QUOTED}(?=[ \t,;]|$)|(?:[^ \t,;]|[,;](?=\d))+`, 'g');
const cellPatterns = Object.fromEntries(
  delimiters.map((mark) => [mark, new RegExp(`(?: *${QUOTED} *|([^${mark}]*))(?:[${mark}]|($))`, 'y')]),
);

/** A line's cells, trimmed and out of their quotes, without the empty ones at its end. */
export function splitCells(line: string, delimiter: Delimiter): string[] {
  const hasQuotes = line.includes('"');
  const text = !hasQuotes && line.includes('#') ? line.replace(REMARK, '') : line;
  // A table drawn with bars has one before its first cell too.
  const cells = splitAt(delimiter === '|' ? text.replace(/^\s*\|(?=.*\|\s*$)/, '') : text, delimiter, hasQuotes);
  for (let i = 0; i < cells.length; i++) cells[i] = cells[i].trim();
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function splitAt(text: string, delimiter: Delimiter, hasQuotes: boolean): string[] {
  if (!hasQuotes) return delimiter === ' ' ? (text.match(SPACED_CELL) ?? []) : text.split(delimiter);
  const unquote = (quoted: string | undefined, bare: string): string => quoted?.replaceAll('""', '"') ?? bare;
  if (delimiter === ' ') return Array.from(text.matchAll(SPACED_CELL), ([bare, quoted]) => unquote(quoted, bare));

  const cells = [];
  const pattern = cellPatterns[delimiter];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = match[3] === undefined ? pattern.exec(text) : null) {
    cells.push(unquote(match[1], match[2]));
  }
  return cells;
}
