// The vector algebra of iterative solvers. A complex array counts as twice as many real numbers.
#include "core/real.h"

typedef struct {
  const real *x, *y;
  u32 count, chunk;
  double *sums; // one for each task
} DotJob;

// Products are formed and summed in double precision.
KERNEL(dot_product, DotJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const real *x = job->x, *y = job->y;
  f64x2 sums[4] = {{0}};
  u32 i = range.begin;
  for (; i + 8 <= range.end; i += 8) {
    UNROLLED
    for (u32 v = 0; v < 4; v++)
      sums[v] += load_either(x, PRECISION == 32, i + 2 * v) * load_either(y, PRECISION == 32, i + 2 * v);
  }
  const f64x2 pair = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  double sum = pair[0] + pair[1];
  for (; i < range.end; i++) sum += (double)x[i] * y[i];
  job->sums[task] = sum;
}

typedef struct {
  const real *x, *y;
  real *target;
  double a, b;
  u32 count, chunk;
} CombineJob;

KERNEL(combine_vectors, CombineJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const real *x = job->x, *y = job->y, a = job->a, b = job->b;
  real *target = job->target;
  u32 i = range.begin;
  for (; i + LANES <= range.end; i += LANES) store(target + i, load(x + i) * a + load(y + i) * b);
  for (; i < range.end; i++) target[i] = x[i] * a + y[i] * b;
}

typedef struct {
  const real *source, *factors;
  real *target;
  u32 count, chunk;
} WeighJob;

// Complex numbers times real ones.
KERNEL(weigh_complex, WeighJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const real *source = job->source, *factors = job->factors;
  real *target = job->target;
  u32 i = range.begin;
  for (; i + LANES <= range.end; i += LANES)
    store_complex(target + 2 * i, scale_by(load_complex(source + 2 * i), load(factors + i)));
  for (; i < range.end; i++)
    ((Complex *)target)[i] = (Complex){source[2 * i] * factors[i], source[2 * i + 1] * factors[i]};
}
