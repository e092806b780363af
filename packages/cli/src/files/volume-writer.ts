import { basename, dirname, join } from 'node:path';
import type { NDArray } from '@offgrid/core-wasm';
import type { PngOptions } from '@offgrid/io';
import { extensionOf } from './check-output.js';
import { PendingFiles } from './pending-files.js';
import { bodyFor, headerFor } from './write-array.js';

/** `%d`, or `%04d` for four digits. */
const NUMBER = /%(?:0(\d))?d(?![a-z])/i;

/** The file that slice `index` goes to: one of its own if the name holds a place for a number. */
export function pathOfSlice(output: string, index: number): string {
  if (!isNumbered(output)) return output;
  const name = basename(output).replace(NUMBER, (_, digits = '0') => String(index).padStart(Number(digits), '0'));
  return join(dirname(output), name);
}

export function isNumbered(output: string): boolean {
  return NUMBER.test(basename(output));
}

export function holdsOneSlice(output: string): boolean {
  return extensionOf(output) === '.png' && !isNumbered(output);
}

/** Writes slices as they are made. Nothing takes its name until `commit`. */
export class VolumeWriter implements Disposable {
  private readonly files = new PendingFiles();
  private isStarted = false;

  /** `shape` is the whole volume's. */
  constructor(
    private readonly output: string,
    private readonly shape: readonly number[],
  ) {}

  write(index: number, slice: NDArray, options?: PngOptions): void {
    const path = pathOfSlice(this.output, index);
    if (isNumbered(this.output)) this.files.append(path, headerFor(path, slice.shape, slice.dtype));
    else if (!this.isStarted) this.files.append(path, headerFor(path, this.shape, slice.dtype));
    this.isStarted = true;
    this.files.append(path, bodyFor(path, slice, options));
  }

  commit(): void {
    this.files.commit();
  }

  [Symbol.dispose](): void {
    this.files[Symbol.dispose]();
  }
}
