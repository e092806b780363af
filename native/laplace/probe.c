// Passes that size a Gauss transform's sums up before they are done.
#include "laplace/exponential.h"

typedef struct {
  const double *points[3];
  const double *weights; // complex; without them only the nearest point is sought
  double place[3], rate;
  double *sums; // for each task, Σ |weight| exp(-rate distance²), where |weight| is the larger of its parts
  u32 *best;    // for each task, the point with the largest term, or without weights the nearest
  u32 dimensions, count, chunk;
} ProbeJob;

KERNEL(probe_gaussians, ProbeJob) {
  const ProbeJob j = *job;
  const Range range = task_range(task, j.chunk, j.count);
  double sum = 0, most = -__builtin_inf();
  u32 best = range.begin;
  for (u32 i = range.begin; i < range.end; i += 2) {
    f64x2 square = {0};
    for (u32 a = 0; a < j.dimensions; a++) {
      const f64x2 distance = load_f64(j.points[a] + i) - j.place[a];
      square += distance * distance;
    }
    f64x2 term = -square;
    if (j.weights) {
      const f64x2 first = abs_f64(load_f64(j.weights + 2 * i)), second = abs_f64(load_f64(j.weights + 2 * i + 2));
      const f64x2 size = max_f64(SHUFFLE(first, second, 0, 2), SHUFFLE(first, second, 1, 3));
      const f64x2 power = square * -j.rate;
      if (j.dimensions == 0)
        term = size;
      else // Most points lie too far off to be worth an exponential.
        term = __builtin_wasm_bitmask_i64x2(power > -708) ? size * exp_f64(power) : (f64x2){0};
    }
    const bool has_second = i + 1 < range.end;
    sum += term[0] + (has_second ? term[1] : 0);
    if (term[0] > most) most = term[0], best = i;
    if (term[1] > most && has_second) most = term[1], best = i + 1;
  }
  j.sums[task] = j.weights ? sum : most;
  j.best[task] = best;
}
