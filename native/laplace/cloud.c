// Subsets of points, each given as a list of indices. No list stands for all the points.
#include "core/vector.h"

INLINE u32 index_at(const u32 *indices, u32 i) { return indices ? indices[i] : i; }

typedef struct {
  const double *values;
  const u32 *indices;
  u32 count, chunk;
  double low, high;
  u32 *kept;    // each task writes from its own first place on
  u32 *tallies; // how many each task kept
} KeepJob;

// Keeps the points with low ≤ value < high, in order.
KERNEL(keep_between, KeepJob) {
  const KeepJob j = *job;
  const Range range = task_range(task, j.chunk, j.count);
  u32 next = range.begin;
  for (u32 i = range.begin; i < range.end; i++) {
    const u32 index = index_at(j.indices, i);
    j.kept[next] = index;
    next += (j.values[index] >= j.low) & (j.values[index] < j.high);
  }
  j.tallies[task] = next - range.begin;
}

typedef struct {
  const double *values;
  const u32 *indices;
  double *target;
  u32 count, chunk, stride;
  double factor;
} ColumnJob;

// target[i] = factor values[stride indices[i]].
KERNEL(gather_column, ColumnJob) {
  const ColumnJob j = *job;
  const Range range = task_range(task, j.chunk, j.count);
  for (u32 i = range.begin; i < range.end; i++) j.target[i] = j.factor * j.values[j.stride * index_at(j.indices, i)];
}

#define DIRECTIONS 12

typedef struct {
  const double *x, *y;
  double directions[24]; // x and y of each
  u32 count, chunk;
  u32 *farthest; // for each task and direction, the point that lies farthest that way
} ExtremesJob;

KERNEL(find_extremes, ExtremesJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 d = 0; d < DIRECTIONS; d++) {
    const double dx = job->directions[2 * d], dy = job->directions[2 * d + 1], *x = job->x, *y = job->y;
    double best = -__builtin_inf();
    u32 at = range.begin;
    for (u32 i = range.begin; i < range.end; i += 4) {
      const i64x2 beyond = (load_f64(x + i) * dx + load_f64(y + i) * dy > best) |
                           (load_f64(x + i + 2) * dx + load_f64(y + i + 2) * dy > best);
      if (!__builtin_wasm_any_true_v128((__attribute__((vector_size(16))) signed char)beyond)) continue;
      for (u32 l = i; l < min_u32(i + 4, range.end); l++)
        if (x[l] * dx + y[l] * dy > best) best = x[l] * dx + y[l] * dy, at = l;
    }
    job->farthest[task * DIRECTIONS + d] = at;
  }
}
