// The sum over the poles, when the caller does the solves.
#include "dense/view.h"

typedef struct {
  const double *x;
  double *sum;
  double weight[2];
  u32 count, chunk;
} WaveAccumulateJob;

// sum ← sum + weight x, all complex.
KERNEL(wave_accumulate, WaveAccumulateJob) {
  const Range range = task_range(task, job->chunk, job->count);
  add_multiple(2, range.end - range.begin, load_f64(job->weight), job->x + 2 * range.begin, 2,
               job->sum + 2 * range.begin, 2);
}
