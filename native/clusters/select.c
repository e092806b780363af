// Moves complex values between a whole array and the part of it that one cluster holds.
#include "core/real.h"

typedef struct {
  real *whole, *part;
  const u32 *indices; // in the whole, of each element of the part; ascending
  u32 count, chunk;
} SelectJob;

KERNEL(gather_cluster, SelectJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const Complex *whole = (const Complex *)job->whole;
  Complex *part = (Complex *)job->part;
  for (u32 i = range.begin; i < range.end; i++) part[i] = whole[job->indices[i]];
}

// Backwards, so that in one task the part may be the start of the whole.
KERNEL(scatter_cluster, SelectJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const Complex *part = (const Complex *)job->part;
  Complex *whole = (Complex *)job->whole;
  for (u32 i = range.end; i-- > range.begin;) whole[job->indices[i]] = part[i];
}
