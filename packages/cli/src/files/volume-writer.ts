import { bodyFor, headerFor, isNumbered, pathOfSlice } from '@offgrid/cluster/internal';
import type { NDArray } from '@offgrid/core-wasm';
import type { PngOptions } from '@offgrid/io';
import { PendingFiles } from './pending-files.js';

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
