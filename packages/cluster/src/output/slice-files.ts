import { lstatSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { bodyBytes, headerFor } from '../files/encode-array.js';
import { withFile, writing } from '../files/file-error.js';
import { isResumable } from '../files/output-names.js';
import { confine } from '../files/root.js';
import { temporaryIn, writeParts } from '../files/write-parts.js';
import { eachRow, type Rows } from '../rows.js';
import type { Sink, StagedSlice, Volume } from './output.js';

export interface SliceLayout {
  output: string;
  volume: Volume;
  pathOf(row: number): string;
  /** For temporary files. Whoever begins the run makes it, so a worker that outlives the run can write nothing. */
  scratch: string;
  root?: string;
}

/** A file for each slice. The files are the only record of what is done, so there is no second one to disagree. */
export class SliceFiles implements Sink {
  private readonly header: Uint8Array;
  private readonly bytes: number;

  constructor(private readonly layout: SliceLayout) {
    const { output, volume } = layout;
    const size = volume.shape[volume.shape.length - 1];
    this.header = headerFor(output, [size, size], volume.dtype);
    this.bytes = this.header.length + bodyBytes(output, size, volume.dtype);
  }

  missing(rows: Rows): number[] {
    return eachRow(rows).filter((row) => {
      const path = this.placeOf(row);
      const stats = withFile('read', path, () => lstatSync(path, { throwIfNoEntry: false }));
      return !stats?.isFile() || stats.size !== this.bytes;
    });
  }

  async stage(row: number, body: Uint8Array): Promise<StagedSlice> {
    const { output, pathOf, scratch, root } = this.layout;
    const temporary = temporaryIn(confine(root, scratch));
    const discard = (): Promise<void> => rm(temporary, { force: true });
    const name = isResumable(output) ? pathOf(row) : output;
    try {
      await writing(name, () => writeParts(temporary, [this.header, body], { isDurable: isResumable(output) }));
    } catch (error) {
      await discard();
      throw error;
    }
    const commit = async (): Promise<void> => {
      const path = this.placeOf(row);
      await mkdir(dirname(path), { recursive: true });
      await rename(temporary, path);
    };
    return { commit: () => writing(name, commit), discard };
  }

  /** A link in the file's own place is replaced by the renaming, not followed, so only its folder needs confining. */
  private placeOf(row: number): string {
    const path = this.layout.pathOf(row);
    return join(confine(this.layout.root, dirname(path)), basename(path));
  }
}
