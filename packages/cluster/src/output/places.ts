import { basename, dirname, join } from 'node:path';
import { isZarr, pathOfSlice } from '../files/output-names.js';
import type { Rows } from '../rows.js';
import type { Manifest } from './manifest.js';
import { SliceFiles } from './slice-files.js';

/** Where a resumable run keeps its manifest and its temporary files. Each part of a series has its own. */
export function placesOf(output: string, [from, to]: Rows): { manifest: string; scratch: string } {
  const stem = isZarr(output) ? join(output, 'offgrid') : join(dirname(output), `.${basename(output)}.${from}-${to}`);
  return { manifest: `${stem}.json`, scratch: `${stem}.partial` };
}

/** The rows of the part of a series whose manifest has this name, if it is one. */
export function rowsOfPart(output: string, name: string): Rows | undefined {
  const [, series, from, to] = /^\.(.*)\.(\d+)-(\d+)\.json$/s.exec(name) ?? [];
  return series === basename(output) ? [Number(from), Number(to)] : undefined;
}

/** The name under which a series waits while it replaces another. */
export function draftOf(output: string, rows: Rows): string {
  return join(placesOf(output, rows).scratch, basename(output));
}

export function sinkOf(output: string, manifest: Manifest, root?: string): SliceFiles {
  const { rows, shape, isReplacing } = manifest;
  const pathOf = (row: number): string =>
    isZarr(output)
      ? join(output, '0', ...(shape.length === 3 ? [String(row - rows[0])] : []), '0', '0')
      : pathOfSlice(isReplacing ? draftOf(output, rows) : output, row);
  return new SliceFiles({ output, volume: manifest, pathOf, scratch: placesOf(output, rows).scratch, root });
}

/** How many of a run's slices are on disk. */
export function slicesDone(output: string, manifest: Manifest): number {
  const { rows } = manifest;
  return rows[1] - rows[0] - sinkOf(output, manifest).missing(rows).length;
}
