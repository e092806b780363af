// The arithmetic of the iterative solvers.
#include "core/real.h"
#include "tomography/lanes.h"

typedef struct {
  const real *x, *y;
  real *target;
  u32 count, chunk;
  double a, b;
} MixRealsJob;

// target = a x + b y. The target may be either of them.
KERNEL(mix_reals, MixRealsJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const real *x = job->x, *y = job->y, a = job->a, b = job->b;
  real *target = job->target;
  for (u32 i = range.begin; i < range.end; i += LANES)
    store_up_to(target + i, load(x + i) * a + load(y + i) * b, range.end - i);
}

typedef struct {
  const real *x, *y;
  double *sums; // one for each task
  u32 count, chunk;
} DotRealsJob;

KERNEL(dot_reals, DotRealsJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const real *x = job->x, *y = job->y;
  f64x2 sum = {0, 0};
  u32 i = range.begin;
  for (; i + 2 <= range.end; i += 2) sum += load_either(x, PRECISION == 32, i) * load_either(y, PRECISION == 32, i);
  job->sums[task] = sum[0] + sum[1] + (i < range.end ? (double)x[i] * y[i] : 0);
}
