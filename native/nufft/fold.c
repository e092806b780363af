#include "core/phase.h"

typedef struct {
  const void *source;
  double *target; // may be the source
  u32 count, chunk;
  bool is_single;
} FoldJob;

// 2π in three parts. The first two have 26 bits, so their products with up to 2^27 turns are exact.
#define TWO_PI_HIGH 0x1.921fb5p+2
#define TWO_PI_MIDDLE 0x1.110b46p-24
#define TWO_PI_LOW 0x1.1a62633145c07p-52

// Takes whole turns off each angle. May write one number past the end, into the slack that every array has.
KERNEL(fold_angles, FoldJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i += 2) {
    const f64x2 x = load_either(job->source, job->is_single, i), turns = nearest_f64(x * (1 / TWO_PI));
    const f64x2 rest = ((x - turns * TWO_PI_HIGH) - turns * TWO_PI_MIDDLE) - turns * TWO_PI_LOW;
    // An angle so large that its own rounding exceeds a turn may go anywhere in the range.
    store_f64(job->target + i, (f64x2)((i64x2)rest & ((rest <= 3.2) & (rest >= -3.2))));
  }
}
