import { Scope, kernels, precisionOf, tasksFor, type Reals } from '@offgrid/core-wasm/internal';
import { runningMedian } from '../tables.js';

// Each column is judged against the median of this many on either side. The three ratios are fitted.
const NEIGHBOURS = 15;
/** A column that changes less than this from view to view is stuck. */
const LEAST_ACTIVITY = 0.1;
/** A column is erratic if it strays this far from those beside it, and not merely by a constant. */
const MOST_MISFIT = 4;
const UNUSUAL_ACTIVITY = 1.25;

/** Replaces the stuck and the erratic columns of a sinogram in the module by a line between their good neighbours. */
export function mendDeadColumns(sinogram: Reals, count: number): void {
  const isDead = findDeadColumns(sinogram, count);
  for (let begin = isDead.indexOf(true); begin >= 0;) {
    const next = isDead.indexOf(false, begin);
    const end = next < 0 ? count : next;
    const [left, right] = [begin > 0 ? begin - 1 : end, end < count ? end : begin - 1];
    if (right < 0) return;
    for (let row = 0; row < sinogram.length; row += count) {
      const slope = (sinogram[row + right] - sinogram[row + left]) / (end - begin + 1);
      for (let d = begin; d < end; d++) sinogram[row + d] = sinogram[row + left] + slope * (d - begin + 1);
    }
    begin = isDead.indexOf(true, end);
  }
}

function findDeadColumns(sinogram: Reals, count: number): boolean[] {
  using scope = new Scope();
  const precision = precisionOf(sinogram);
  const [activity, misfit] = [0, 1].map(() => scope.reals(precision, count));
  const job = { sinogram, activity, misfit, views: sinogram.length / count, count, chunk: 32 };
  kernels[precision].surveyColumns(job, tasksFor(count, job.chunk));

  const [usualActivity, usualMisfit] = [activity, misfit].map((values) => runningMedian(values, NEIGHBOURS));
  return Array.from(activity, (value, column) => {
    const ratio = value / usualActivity[column];
    const isUnusual = Math.max(ratio, 1 / ratio) > UNUSUAL_ACTIVITY;
    // With no noise the usual misfit is zero, so the usual change sets a floor under it.
    const bound = MOST_MISFIT * Math.max(usualMisfit[column], usualActivity[column] / 4);
    return ratio < LEAST_ACTIVITY || (isUnusual && misfit[column] > bound);
  });
}
