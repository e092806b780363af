import { invalidArgument } from '@offgrid/core-wasm/internal';
import { counted } from './words.js';

/** Detector rows from the first up to, but without, the second. */
export type Rows = readonly [from: number, to: number];

/** Whether something that was read from JSON is a span of one row or more. */
export function isRows(span: unknown): span is Rows {
  return (
    Array.isArray(span) && span.length === 2 && span.every(Number.isSafeInteger) && span[0] >= 0 && span[0] < span[1]
  );
}

/** The rows that were asked for, out of `count`. */
export function chooseRows(count: number, rows: { from?: number; to?: number } | undefined): Rows {
  const { from = 0, to = count } = rows ?? {};
  if (from < count && to <= count) return [from, to];
  throw invalidArgument(`--rows reaches past the scan, which has ${counted(count, 'row')}; keep within 0:${count}`);
}

export function middleOf([from, to]: Rows): number {
  return Math.floor((from + to) / 2);
}

export function eachRow([from, to]: Rows): number[] {
  return Array.from({ length: to - from }, (_, i) => from + i);
}

/** "row 4", "rows 0 to 31". */
export function nameRows([from, to]: Rows): string {
  return to - from === 1 ? `row ${from}` : `rows ${from} to ${to - 1}`;
}
