import { release } from '../buffers.js';
import type { Sink, StagedSlice } from '../output/output.js';
import type { Rows } from '../rows.js';
import type { Findings } from '../scan/tally.js';
import type { MakeBatch } from './recipe.js';
import { SLAB_ROWS } from './schedule.js';

export interface BatchJob {
  rows: Rows;
  /** Whether all the rows must be read even if few are missing, as Paganin's filter needs for the same bytes. */
  isIndivisible: boolean;
  make: MakeBatch;
  sink: Sink;
  /** Takes the share of the missing slices that is made. It may throw, to stop a maker on this thread. */
  onProgress(fraction: number): void;
}

/**
 * Makes those of the rows that the output lacks, so doing it twice does no harm. Each slice is written as it comes, and
 * a slab's slices take their names together. A failure leaves no temporary file.
 */
export async function writeBatch({ rows, isIndivisible, make, sink, onProgress }: BatchJob): Promise<Findings> {
  const wanted = sink.missing(rows);
  if (wanted.length === 0) return { mended: {}, warnings: [] };
  const last = wanted[wanted.length - 1];
  const staged: Promise<StagedSlice>[] = [];
  const commits: Promise<void>[] = [];
  let isOver = false;

  // A failed write need not wait for the rest of the batch to be made.
  let fail!: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => (fail = reject));
  const commit = async (slab: Promise<StagedSlice>[]): Promise<void> => {
    for (const slice of await Promise.all(slab)) await slice.commit();
  };
  const slice = (row: number, body: Uint8Array): Promise<void> | undefined => {
    if (isOver) return undefined;
    const written = sink.stage(row, body);
    staged.push(written);
    if (staged.length % SLAB_ROWS === 0 || row === last) {
      commits.push(commit(staged.slice(commits.length * SLAB_ROWS)));
      commits[commits.length - 1].catch(fail);
    }
    const done = written.then(() => release([body.buffer]));
    done.catch(fail);
    return done;
  };
  const progress = (slices: number): void => {
    if (!isOver) onProgress(slices / wanted.length);
  };

  try {
    const making = make({ rows: isIndivisible ? rows : [wanted[0], last + 1], wanted }, { slice, progress });
    const findings = await Promise.race([making, failure]);
    await Promise.all(commits);
    return findings;
  } catch (error) {
    isOver = true;
    await Promise.allSettled(commits);
    await Promise.allSettled(staged.map(async (written) => (await written).discard()));
    throw error;
  }
}
