import { mkdtemp, rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { bodyBytes, headerFor } from '../files/encode-array.js';
import { writing } from '../files/file-error.js';
import { isNumbered, pathOfSlice } from '../files/output-names.js';
import { remove, writeParts } from '../files/write-parts.js';
import { eachRow } from '../rows.js';
import type { Output, Sink, Volume } from './output.js';
import { SliceFiles } from './slice-files.js';

/** One file, or a series of PNG or NPY files. It is made in a hidden folder, and appears whole or not at all. */
export async function openWholeOutput(output: string, volume: Volume): Promise<Output> {
  const prefix = join(dirname(output), `.${basename(output).slice(0, 50)}.partial-`);
  const scratch = await writing(output, () => mkdtemp(prefix));
  const draft = join(scratch, basename(output));
  const abandon = (): Promise<void> => remove(scratch);
  const finish = async (): Promise<void> => {
    await moveSlices(draft, output, isNumbered(output) ? eachRow(volume.rows) : [0]);
    await remove(scratch);
  };
  try {
    const sink = isNumbered(output)
      ? new SliceFiles({ output, volume, scratch, pathOf: (row) => pathOfSlice(draft, row) })
      : await startFile(output, draft, volume);
    return { sink, finish, abandon };
  } catch (error) {
    await abandon();
    throw error;
  }
}

export async function moveSlices(draft: string, output: string, rows: readonly number[]): Promise<void> {
  for (const row of rows) {
    const path = pathOfSlice(output, row);
    await writing(path, () => rename(pathOfSlice(draft, row), path));
  }
}

/** Every slice has a known place in the file, so none waits for those before it. */
async function startFile(output: string, draft: string, { rows, shape, dtype }: Volume): Promise<Sink> {
  const header = headerFor(output, shape, dtype);
  const sliceBytes = bodyBytes(output, shape[shape.length - 1], dtype);
  const nothing = async (): Promise<void> => undefined;
  await writing(output, () => writeParts(draft, [header], {}));
  return {
    missing: eachRow,
    async stage(row, body) {
      const position = header.length + (row - rows[0]) * sliceBytes;
      await writing(output, () => writeParts(draft, [body], { flags: 'r+', position }));
      return { commit: nothing, discard: nothing };
    },
  };
}
