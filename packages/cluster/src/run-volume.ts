import { startProgress } from '@offgrid/core-wasm/internal';
import { isResumable, isZarr } from './files/output-names.js';
import type { Manifest } from './output/manifest.js';
import { openSeries } from './output/open-series.js';
import { openZarr } from './output/open-zarr.js';
import type { Output, Sink } from './output/output.js';
import { openWholeOutput } from './output/whole-output.js';
import { prepareRun, type PreparedRun, type VolumeJob } from './prepare-run.js';
import type { Rows } from './rows.js';
import { requireUnchanged } from './scan/fingerprint.js';
import { batchProgress, type PendingBatch, type ReportBatch } from './slabs/batch-progress.js';
import { recipeOf, type MakeBatch } from './slabs/recipe.js';
import { runLocally } from './slabs/run-locally.js';
import { batchesOf } from './slabs/schedule.js';
import { Pipeline } from './threads/pipeline.js';
import { counted } from './words.js';

export interface VolumeResult {
  /** The detector column of the axis, as given or found. */
  center: number;
  /** `[slices, size, size]`, or `[size, size]` for a single sinogram or PNG. */
  shape: readonly number[];
  /** The detector rows that the output holds. */
  rows: Rows;
  /** How many slices an earlier run had made. */
  reused: number;
  /** The values of black and white, in a PNG. */
  range: [number, number] | undefined;
}

/** Makes whatever the output lacks, here or through a queue. */
export async function runVolume(job: VolumeJob): Promise<VolumeResult> {
  const { observer, signal, redis } = job;
  const progress = startProgress({ onProgress: (fraction) => observer.progress(fraction), signal });
  // Only a run that has a queue loads BullMQ. It connects first, as finding the centre can take a while.
  using submitter =
    redis === undefined ? undefined : await (await import('./queue/submitter.js')).connectSubmitter(redis);
  using run = prepareRun(job);
  const { manifest, schedule, tally } = run;
  const { rows, shape, settings, input } = manifest;

  observer.onWriting?.();
  const output = await openOutput(job, manifest);
  try {
    const { sink } = output;
    const batches = batchesOf(rows, schedule.batchRows)
      .map((batch) => ({ rows: batch, missing: sink.missing(batch).length }))
      .filter(({ missing }) => missing > 0);
    const total = rows[1] - rows[0];
    const reused = batches.reduce((left, { missing }) => left - missing, total);
    if (reused > 0) observer.note(`an earlier run made ${reused} of the ${counted(total, 'slice')}`);

    const report = batchProgress(batches, total, progress);
    if (submitter)
      await submitter.run({ ...job, manifest, readsAhead: schedule.readsAhead, batches, sink, tally, report });
    else await runHere(job, run, sink, batches, report);
    requireUnchanged(job.path, input.fingerprint, job.inputs);
    progress(1);
    await output.finish();
    tally.report(job.scan.detectors);
    return { center: settings.center as number, shape, rows, reused, range: settings.range };
  } catch (error) {
    // What stopped the run says more than a failure to tidy up after it.
    await output.abandon().catch(() => undefined);
    throw error;
  }
}

function openOutput({ output, overwrite = false, redis, observer }: VolumeJob, manifest: Manifest): Promise<Output> {
  if (!isResumable(output)) return openWholeOutput(output, manifest);
  const warn = (message: string): void => observer.warn(message);
  return (isZarr(output) ? openZarr : openSeries)({ output, manifest, overwrite, isShared: redis !== undefined, warn });
}

async function runHere(
  { output, threads, signal }: VolumeJob,
  { manifest, schedule, maker, tally }: PreparedRun,
  sink: Sink,
  batches: readonly PendingBatch[],
  report: ReportBatch,
): Promise<void> {
  const recipe = recipeOf(manifest, { output, readsAhead: schedule.readsAhead });
  const makers = Math.min(schedule.makers, batches.length);
  const pipeline = makers > 0 ? new Pipeline({ makers, readers: schedule.readers, threads }) : undefined;
  const make: MakeBatch = pipeline?.makerOf(recipe) ?? ((batch, receiver) => maker.make(recipe, batch, receiver));
  const capacity = pipeline ? makers + schedule.readers : 1;
  const isIndivisible = manifest.phaseRows !== undefined;
  const stop = (): void => void pipeline?.stop();
  try {
    await runLocally({ batches, isIndivisible, sink, make, capacity, stop, tally, report, signal });
  } finally {
    await pipeline?.stop();
  }
}
