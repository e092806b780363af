#include "core/real.h"

typedef struct {
  const real *source;
  real *target; // rows of pad + count + pad
  const real *view_weights, *column_weights;
  const real *fade; // 2 pad factors on the edge values: the left side's, then the right side's
  u32 views, count, pad, chunk;
} ExtendViewsJob;

INLINE void scale_run(const real *factors, real value, real *target, u32 count) {
  u32 i = 0;
  for (; i + LANES <= count; i += LANES) store(target + i, load(factors + i) * value);
  for (; i < count; i++) target[i] = factors[i] * value;
}

// Weighs each view, and continues it past both edges.
KERNEL(extend_views, ExtendViewsJob) {
  const Range views = task_range(task, job->chunk, job->views);
  const u32 count = job->count, pad = job->pad;
  const real *columns = job->column_weights;
  for (u32 view = views.begin; view < views.end; view++) {
    const real *source = job->source + view * count, weight = job->view_weights[view];
    real *target = job->target + view * (count + 2 * pad) + pad;
    u32 i = 0;
    for (; i + LANES <= count; i += LANES) store(target + i, load(source + i) * load(columns + i) * weight);
    for (; i < count; i++) target[i] = source[i] * columns[i] * weight;
    scale_run(job->fade, target[0], target - pad, pad);
    scale_run(job->fade + pad, target[count - 1], target + count, pad);
  }
}
