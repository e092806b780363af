// One step of a pivoted Cholesky factorisation that also keeps track of some right-hand sides.
#include "core/vector.h"

typedef struct {
  // Each atom has `stride` numbers in `factor`, of which `depth` are filled, and `sides` numbers in `moments`.
  double *factor, *moments, *norms;
  // The pivot's column of the Gram matrix, and its moments over `root`, which is the root of its norm.
  const double *column, *step;
  // What each atom would now add to the squared norm of the fit.
  double *gains;
  u32 count, chunk, stride, depth, sides, pivot;
  double root;
} EliminateJob;

// Makes every atom orthogonal to the pivot. Those of norm 0 are out of play.
KERNEL(eliminate_pivot, EliminateJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const double *pivot = job->factor + job->pivot * job->stride;
  for (u32 i = range.begin; i < range.end; i++) {
    if (job->norms[i] <= 0) continue;
    double *own = job->factor + i * job->stride, *moments = job->moments + i * job->sides;
    f64x2 sums[4] = {0};
    u32 k = 0;
    NOT_UNROLLED
    for (; k + 8 <= job->depth; k += 8) {
      UNROLLED
      for (u32 j = 0; j < 4; j++) sums[j] += load_f64(own + k + 2 * j) * load_f64(pivot + k + 2 * j);
    }
    const f64x2 sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    double known = sum[0] + sum[1], square = 0;
    NOT_UNROLLED
    for (; k < job->depth; k++) known += own[k] * pivot[k];
    const double entry = own[job->depth] = (job->column[i] - known) / job->root;
    job->norms[i] -= entry * entry;
    NOT_UNROLLED
    for (k = 0; k < job->sides; k++) {
      moments[k] -= entry * job->step[k];
      square += moments[k] * moments[k];
    }
    job->gains[i] = square / job->norms[i];
  }
}
