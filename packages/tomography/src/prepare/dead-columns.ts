import { Scope, kernels, precisionOf, tasksFor, type Reals } from '@offgrid/core-wasm/internal';
import { quantile } from '../statistics.js';

// Each column is judged against the median of this many on either side. The three ratios are fitted.
const NEIGHBOURS = 9;
/** A column that changes less than this from view to view is stuck. */
const LEAST_ACTIVITY = 0.1;
/** A column is erratic if it strays this far from those beside it, and not merely by a constant. */
const MOST_MISFIT = 6;
const UNUSUAL_ACTIVITY = 1.25;

/** Replaces the stuck and the erratic columns of a sinogram in the module by a line between their good neighbours. */
export function mendDeadColumns(sinogram: Reals, count: number): void {
  const isDead = findDeadColumns(sinogram, count);
  for (let begin = isDead.indexOf(true); begin >= 0;) {
    const end = isDead.indexOf(false, begin);
    const [left, right] = [begin - 1, end];
    for (let row = 0; row < sinogram.length; row += count) {
      const slope = (sinogram[row + right] - sinogram[row + left]) / (end - begin + 1);
      for (let d = begin; d < end; d++) sinogram[row + d] = sinogram[row + left] + slope * (d - begin + 1);
    }
    begin = isDead.indexOf(true, end);
  }
}

/** The first and last columns have only one side, and always pass. */
function findDeadColumns(sinogram: Reals, count: number): boolean[] {
  using scope = new Scope();
  const precision = precisionOf(sinogram);
  const [activity, misfit] = [0, 1].map(() => scope.reals(precision, count));
  const job = { sinogram, activity, misfit, views: sinogram.length / count, count, chunk: 32 };
  kernels[precision].surveyColumns(job, tasksFor(count, job.chunk));

  return Array.from(activity, (value, column) => {
    // A column must differ from both sides, or it may be where the sample begins.
    const sidesOf = (values: Reals): number[] =>
      [
        values.subarray(Math.max(0, column - NEIGHBOURS), column),
        values.subarray(column + 1, column + 1 + NEIGHBOURS),
      ].map((side) => quantile(side, 0.5));
    const [calm, lively] = sidesOf(activity).sort((a, b) => a - b);
    const isUnusual = value > UNUSUAL_ACTIVITY * lively || UNUSUAL_ACTIVITY * value < calm;
    // With no noise the usual misfit is zero, so the usual change sets a floor under it.
    const usualMisfit = Math.max(...sidesOf(misfit), lively / 4);
    const isInside = column > 0 && column < count - 1;
    return isInside && (value < LEAST_ACTIVITY * calm || (isUnusual && misfit[column] > MOST_MISFIT * usualMisfit));
  });
}
