import { quote } from '@offgrid/core-wasm/internal';
import type { Table } from '@offgrid/io';
import { decodeText, splitLines } from '@offgrid/io/internal';

/**
 * The places in a table of angles where a bad cell would go unnoticed, since a table may have a title, a footer, blank
 * lines and labels. Only a count that falls short shows that one of them was meant for an angle. `read` is the lines
 * that gave angles.
 */
export function passedOver(bytes: Uint8Array, table: Table, read: readonly number[], encoding?: string): string[] {
  const lines = splitLines(decodeText(bytes, encoding));
  const [first, last] = [read[0], read[read.length - 1]];
  const content = lines.filter(({ isComment }) => !isComment);
  const beside = [content.findLast(({ number }) => number < first), content.find(({ number }) => number > last)];
  const [above, below] = beside.map((line) => line && `line ${line.number} (${quote(line.text.trim())})`);

  const present = new Set(lines.map(({ number }) => number));
  const blank = read.filter((number) => number < last && !present.has(number + 1));
  const labels = read.length === 1 ? table.columns.filter(({ holds }) => holds !== 'numbers') : [];
  const places = [
    ...labels.map(({ number }) => `line ${first}, column ${number}`),
    // Where every other line is blank, that is the file's style.
    ...(4 * blank.length < read.length ? blank.map((number) => `line ${number + 1} (blank)`) : []),
    ...(below ? [below] : []),
  ];
  // What is above the angles is most likely their header, unless nothing else explains the count.
  return above && (places.length === 0 || /^[\s+-]*[\d.]/.test(beside[0]?.text ?? '')) ? [above, ...places] : places;
}
