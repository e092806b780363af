// The sum as it is written, for problems too small to repay a grid.
#include "core/phase.h"
#include "core/real.h"

typedef struct {
  const double *sources[3], *targets[3];
  const real *values;
  real *results;
  u32 dimensions, source_count, target_count, chunk;
  i32 sign;
} DirectJob;

// Two vectors of targets at a time, so that their polynomials overlap in the pipeline.
KERNEL(sum_directly, DirectJob) {
  const Range range = task_range(task, job->chunk, job->target_count);
  const Complex *values = (const Complex *)job->values;
  for (u32 k = range.begin; k < range.end; k += 4) {
    f64x2 rates[3][2], re[2] = {{0}}, im[2] = {{0}};
    for (u32 a = 0; a < job->dimensions; a++)
      for (u32 v = 0; v < 2; v++) rates[a][v] = load_f64(job->targets[a] + k + 2 * v) * (job->sign / TWO_PI);
    for (u32 j = 0; j < job->source_count; j++) {
      f64x2 turns[2] = {{0}};
      for (u32 a = 0; a < job->dimensions; a++)
        turns[0] += rates[a][0] * job->sources[a][j], turns[1] += rates[a][1] * job->sources[a][j];
      const f64x2 c_re = splat_f64(values[j].re), c_im = splat_f64(values[j].im);
      UNROLLED
      for (u32 v = 0; v < 2; v++) {
        const Phase w = phase_of_turns(turns[v]);
        re[v] += c_re * w.re - c_im * w.im;
        im[v] += c_re * w.im + c_im * w.re;
      }
    }
    const Complex sums[4] = {{re[0][0], im[0][0]}, {re[0][1], im[0][1]}, {re[1][0], im[1][0]}, {re[1][1], im[1][1]}};
    for (u32 l = 0; l < min_u32(4, range.end - k); l++) ((Complex *)job->results)[k + l] = sums[l];
  }
}
