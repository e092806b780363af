// The passes over a whole array that the transform of shapes needs.
#include "core/vector.h"

typedef struct {
  double *grid;
  u32 rows, length, stride; // the last two count real numbers, and are even
  u32 parts, chunk;
} RunningSumJob;

// Each cell becomes the sum of its row up to it. Tasks cover the rows.
KERNEL(sum_along_rows, RunningSumJob) {
  const Range rows = task_range(task, job->chunk, job->rows);
  for (u32 r = rows.begin; r < rows.end; r++) {
    double *row = job->grid + r * job->stride;
    f64x2 sum = splat_f64(0);
    if (job->parts == 2) {
      for (u32 i = 0; i < job->length; i += 2) store_f64(row + i, sum += load_f64(row + i));
      continue;
    }
    for (u32 i = 0; i < job->length; i += 2) {
      const f64x2 pair = load_f64(row + i);
      sum += pair + SHUFFLE(splat_f64(0), pair, 0, 2);
      store_f64(row + i, sum);
      sum = SHUFFLE(sum, sum, 1, 1);
    }
  }
}

// Each cell becomes the sum of its column up to it. Tasks cover the columns.
KERNEL(sum_along_columns, RunningSumJob) {
  const Range columns = task_range(task, job->chunk, job->length);
  for (u32 r = 1; r < job->rows; r++) {
    double *row = job->grid + r * job->stride;
    const double *above = row - job->stride;
    for (u32 i = columns.begin; i < columns.end; i += 2) store_f64(row + i, load_f64(row + i) + load_f64(above + i));
  }
}

typedef struct {
  const double *half; // modes m from -⌊rows/2⌋ to ⌊rows/2⌋, and n from 0 to ⌊columns/2⌋
  double *whole;
  u32 rows, columns, chunk;
} MirrorJob;

// Completes a real function's centred spectrum by F[-m, -n] = conj F[m, n]. Tasks cover the rows.
KERNEL(mirror_modes, MirrorJob) {
  const Range rows = task_range(task, job->chunk, job->rows);
  const u32 negative = job->columns / 2, stride = 2 * (negative + 1), last = job->rows / 2 * 2;
  for (u32 r = rows.begin; r < rows.end; r++) {
    double *zero = job->whole + 2 * (r * job->columns + negative);
    const double *own = job->half + r * stride, *opposite = job->half + (last - r) * stride;
    for (u32 n = 1; n <= negative; n++) store_f64(zero - 2 * n, load_f64(opposite + 2 * n) * (f64x2){1, -1});
    for (u32 n = 0; n < job->columns - negative; n++) store_f64(zero + 2 * n, load_f64(own + 2 * n));
  }
}
