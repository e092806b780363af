import { setImmediate } from 'node:timers/promises';
import { greyRange } from '@offgrid/io/internal';
import type { ReconstructionPlan } from '@offgrid/tomography';
import { extensionOf } from '../files/check-output.js';
import { VolumeWriter } from '../files/volume-writer.js';
import { rounded } from '../frame/format.js';
import type { Terminal } from '../frame/terminal.js';
import type { Sinograms } from './sinograms.js';

/** The share of a picture's pixels that may be beyond black, and beyond white. */
const CLIPPED = 1e-3;

export interface SliceJob {
  sinograms: Sinograms;
  plan: ReconstructionPlan;
  rows: readonly [from: number, to: number];
  output: string;
  /** Of all that is written. */
  shape: readonly number[];
  range: [number, number] | undefined;
  terminal: Terminal;
}

export function middleOf([from, to]: readonly [number, number]): number {
  return Math.floor((from + to) / 2);
}

/** Reconstructs the rows one by one, straight into the output. Gives the grey scale, if that is a PNG. */
export async function writeSlices(job: SliceJob): Promise<[number, number] | undefined> {
  const { sinograms, plan, rows, output, terminal } = job;
  const [from, to] = rows;
  const isPicture = extensionOf(output) === '.png';
  let { range } = job;
  // A series of pictures shares one scale, which the first slice, often empty, cannot set.
  if (isPicture && !range && to - from > 1) {
    range = greyRange(plan.execute(sinograms.at(middleOf(rows), middleOf(rows) + 1)).data, CLIPPED);
  }

  const progress = terminal.progress('reconstructing');
  using writer = new VolumeWriter(output, job.shape);
  for (let row = from; row < to; row++) {
    const onProgress = (fraction: number): void => progress((row - from + fraction) / (to - from));
    const slice = plan.execute(sinograms.at(row, to), { onProgress });
    if (isPicture) range ??= greyRange(slice.data, CLIPPED);
    writer.write(row, slice, { range });
    // An interrupt is handled only between tasks.
    await setImmediate();
  }
  writer.commit();
  if (range && !job.range)
    terminal.note(`black is ${rounded(range[0], 3)} and white ${rounded(range[1], 3)} (--range)`);
  return range;
}
