// Passes over whole arrays that many transforms need.
#include "core/lanes.h"
#include "core/real.h"

typedef struct {
  const real *source;
  real *target;
  u32 count, chunk;
} WidenJob;

// Real numbers to complex ones.
KERNEL(widen_to_complex, WidenJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const real *source = job->source;
  real *target = job->target;
  u32 i = range.begin;
  for (; i + LANES <= range.end; i += LANES) store_complex(target + 2 * i, (VComplex){load(source + i), splat(0)});
  for (; i < range.end; i++) ((Complex *)target)[i] = (Complex){source[i], 0};
}

typedef struct {
  const real *source, *factors;
  real *target;
  u32 count, chunk;
  bool conjugate; // the factors
} MultiplyJob;

// target[i] = source[i] factors[i], all complex. The target may be the source.
KERNEL(multiply_complex, MultiplyJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const real *source = job->source, *factors = job->factors;
  real *target = job->target;
  const real sign = job->conjugate ? -1 : 1;
  u32 i = range.begin;
  for (; i + LANES <= range.end; i += LANES) {
    VComplex factor = load_complex(factors + 2 * i);
    factor.im *= sign;
    store_complex(target + 2 * i, multiply(load_complex(source + 2 * i), factor));
  }
  for (; i < range.end; i++) {
    const Complex factor = {factors[2 * i], sign * factors[2 * i + 1]};
    ((Complex *)target)[i] = multiply_one(((const Complex *)source)[i], factor);
  }
}

typedef struct {
  const real *data;
  u32 count, chunk;
  double *ranges; // the least and the greatest value of each task; NaN if one of its values is not finite
} RangeJob;

KERNEL(find_range, RangeJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const real *data = job->data;
  vreal low = splat(data[range.begin]), high = low, poison = splat(0);
  for (u32 i = range.begin; i < range.end; i += LANES) {
    u32 at[LANES];
    UNROLLED
    for (u32 l = 0; l < LANES; l++) at[l] = min_u32(i + l, range.end - 1);
    const vreal x = i + LANES <= range.end ? load(data + i) : gather_real(data, at);
    low = pick((vmask)(x < low), x, low);
    high = pick((vmask)(x > high), x, high);
    poison += x - x;
  }
  real lowest = low[0], highest = high[0];
  for (u32 l = 1; l < LANES; l++) {
    if (low[l] < lowest) lowest = low[l];
    if (high[l] > highest) highest = high[l];
  }
  job->ranges[2 * task] = lowest + sum_lanes(poison);
  job->ranges[2 * task + 1] = highest + sum_lanes(poison);
}
