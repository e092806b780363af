#include "core/phase.h"

// A little more than π.
#define FARTHEST 3.2

typedef struct {
  const void *source;
  double *target; // may be the source
  u32 count, chunk;
  bool is_single;
} FoldJob;

// Takes whole turns off each angle. The target needs room for an even count.
KERNEL(fold_angles, FoldJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i += 2) {
    const f64x2 rest = less_whole_turns(load_either(job->source, job->is_single, i));
    // An angle so large that its own rounding exceeds a turn may go anywhere in the range.
    store_f64(job->target + i, (f64x2)((i64x2)rest & ((rest <= FARTHEST) & (rest >= -FARTHEST))));
  }
}
