import { basename, dirname, extname, join } from 'node:path';
import { middleOf, type Rows } from '../rows.js';

export const volumeExtensions = ['.png', '.tif', '.tiff', '.npy', '.zarr'] as const;

/** `%d`, or `%04d` for four digits. */
const NUMBER = /%(?:0(\d))?d(?![a-z])/i;

export function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}

export function isZarr(output: string): boolean {
  return extensionOf(output) === '.zarr';
}

export function isNumbered(output: string): boolean {
  return !isZarr(output) && NUMBER.test(basename(output));
}

export function holdsOneSlice(output: string): boolean {
  return extensionOf(output) === '.png' && !isNumbered(output);
}

/** Whether slabs take their places one by one, so that a run can be resumed and shared. */
export function isResumable(output: string): boolean {
  return isZarr(output) || (isNumbered(output) && extensionOf(output).startsWith('.tif'));
}

/** The file that slice `index` goes to: one of its own if the name holds a place for a number. */
export function pathOfSlice(output: string, index: number): string {
  if (!isNumbered(output)) return output;
  const name = basename(output).replace(NUMBER, (_, digits = '0') => String(index).padStart(Number(digits), '0'));
  return join(dirname(output), name);
}

/** Those of the chosen rows that the output has room for. */
export function rowsHeldBy(output: string, chosen: Rows): Rows {
  return holdsOneSlice(output) ? [middleOf(chosen), middleOf(chosen) + 1] : chosen;
}
