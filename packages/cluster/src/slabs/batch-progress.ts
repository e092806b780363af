import type { Rows } from '../rows.js';

/** A batch that the output lacks, wholly or in part. */
export interface PendingBatch {
  rows: Rows;
  missing: number;
}

export type ReportBatch = (batch: PendingBatch, fraction: number) => void;

/** Turns the progress of each batch into that of the volume, with the slices that were there already. It never goes back. */
export function batchProgress(
  batches: readonly PendingBatch[],
  total: number,
  report: (share: number) => void,
): ReportBatch {
  const reached = new Map<PendingBatch, number>();
  let done = batches.reduce((left, { missing }) => left - missing, total);
  return (batch, fraction) => {
    const before = reached.get(batch) ?? 0;
    if (fraction > before) {
      reached.set(batch, fraction);
      done += (fraction - before) * batch.missing;
    }
    report(Math.min(1, done / total));
  };
}
