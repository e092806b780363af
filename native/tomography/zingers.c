#include "core/lanes.h"
#include "core/real.h"

typedef struct {
  const real *source;
  real *target;
  u32 *replaced; // one for each task
  u32 rows, count, chunk;
  double excess;
} ReplaceZingersJob;

// Replaces each value that exceeds the median of its 3 × 3 neighbourhood by more than `excess`.
KERNEL(replace_zingers, ReplaceZingersJob) {
  const Range rows = task_range(task, job->chunk, job->rows);
  const u32 count = job->count;
  const real excess = job->excess;
  vmask replaced = {0};
  for (u32 row = rows.begin; row < rows.end; row++) {
    const real *middle = job->source + row * count;
    const real *lines[3] = {row ? middle - count : middle, middle, row + 1 < job->rows ? middle + count : middle};
    for (u32 i = 0; i < count; i += LANES) {
      // Of three sorted triples, the median is that of the greatest low, the median middle and the least high.
      vreal low = splat(-__builtin_inf()), high = splat(__builtin_inf()), middles[3];
      UNROLLED
      for (u32 r = 0; r < 3; r++) {
        const vreal a = load_clamped(lines[r], i - 1, count), b = load_clamped(lines[r], i, count),
                    c = load_clamped(lines[r], i + 1, count);
        low = greatest(low, least(least(a, b), c));
        high = least(high, greatest(greatest(a, b), c));
        middles[r] = median_of_three(a, b, c);
      }
      const vreal median = median_of_three(low, median_of_three(middles[0], middles[1], middles[2]), high);
      const vreal value = load(middle + i);
      const vmask is_zinger = (vmask)(value - median > excess) & (vmask)(lane_numbers() < (real)(count - i));
      replaced -= is_zinger;
      store_up_to(job->target + row * count + i, pick(is_zinger, median, value), count - i);
    }
  }
  job->replaced[task] = 0;
  for (u32 l = 0; l < LANES; l++) job->replaced[task] += replaced[l];
}
