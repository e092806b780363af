import { OffgridError } from '@offgrid/core-wasm';
import type { Sink } from '../output/output.js';
import { nameRows } from '../rows.js';
import type { Tally } from '../scan/tally.js';
import type { PendingBatch, ReportBatch } from './batch-progress.js';
import type { MakeBatch } from './recipe.js';
import { writeBatch } from './write-batch.js';

export interface LocalRun {
  batches: readonly PendingBatch[];
  isIndivisible: boolean;
  sink: Sink;
  make: MakeBatch;
  /** How many batches are in hand at once. A batch stays in hand until it is on disk, which bounds the memory. */
  capacity: number;
  /** Makes the batches in hand fail at once. */
  stop(): void;
  tally: Tally;
  report: ReportBatch;
  signal: AbortSignal | undefined;
}

/** Works through the batches in order. The first failure stops them all, and is thrown once nothing is being written. */
export async function runLocally(run: LocalRun): Promise<void> {
  const { batches, isIndivisible, sink, make, tally, report, signal } = run;
  const failures: unknown[] = [];
  const fail = (error: unknown): void => {
    failures.push(error);
    run.stop();
  };
  const abort = (): void => fail(abortedBy(signal));
  const waiting = batches.values();

  const work = async (): Promise<void> => {
    for (const batch of waiting) {
      const onProgress = (fraction: number): void => {
        try {
          report(batch, fraction);
        } catch (error) {
          fail(error);
        }
        if (failures.length > 0) throw failures[0];
      };
      try {
        onProgress(0);
        tally.add(await writeBatch({ rows: batch.rows, isIndivisible, make, sink, onProgress }));
        onProgress(1);
      } catch (cause) {
        const isNamed = batches.length > 1 && cause instanceof OffgridError;
        return fail(
          isNamed ? new OffgridError(cause.code, `${nameRows(batch.rows)} failed: ${cause.message}`, { cause }) : cause,
        );
      }
    }
  };
  signal?.addEventListener('abort', abort);
  await Promise.all(Array.from({ length: run.capacity }, work));
  signal?.removeEventListener('abort', abort);
  if (failures.length > 0) throw failures[0];
}

export function abortedBy(signal: AbortSignal | undefined): OffgridError {
  return new OffgridError('aborted', 'the run was stopped by its signal', { cause: signal?.reason });
}
