#include "fitting/complex.h"

typedef struct {
  double *triangle; // pivots × columns, by rows
  double *block;    // by columns, `stride` apart; it is overwritten
  double *leftover; // gains the sum of squares that no pivot took up
  u32 rows, stride, pivots, columns;
} FoldRowsJob;

// So many rows of every column stay in the cache while all the reflections pass over them.
#define ROWS_AT_ONCE 192

INLINE double sum_of_squares(const double *x, u32 rows) {
  f64x2 sum = {0, 0};
  for (u32 i = 0; i < rows; i += 2) sum += load_f64(x + i) * load_f64(x + i);
  return sum_of(sum);
}

// Applies I − factor · u uᵀ, with u = (head, v), to `count` columns whose heads are at `top`.
INLINE void reflect(const double *v, double head, double factor, double *top, double *x, u32 rows, u32 stride,
                    const u32 count) {
  f64x2 sums[4] = {0};
  for (u32 i = 0; i < rows; i += 2) {
    const f64x2 u = load_f64(v + i);
    UNROLLED
    for (u32 c = 0; c < count; c++) sums[c] += u * load_f64(x + c * stride + i);
  }
  UNROLLED
  for (u32 c = 0; c < count; c++) {
    const double share = factor * (sum_of(sums[c]) + head * top[c]);
    top[c] -= share * head;
    sums[c] = splat_f64(share);
  }
  for (u32 i = 0; i < rows; i += 2) {
    const f64x2 u = load_f64(v + i);
    UNROLLED
    for (u32 c = 0; c < count; c++) store_f64(x + c * stride + i, load_f64(x + c * stride + i) - u * sums[c]);
  }
}

OUTLINE void fold_pivot(double *top, double *v, u32 rows, u32 stride, u32 others) {
  const double below = sum_of_squares(v, rows);
  if (below < 1e-290) return;
  const double norm = __builtin_copysign(__builtin_sqrt(below + top[0] * top[0]), top[0]);
  const double head = top[0] + norm, factor = 1 / (norm * head);
  top[0] = -norm;
  u32 c = 1;
  for (; c + 3 <= others; c += 4) reflect(v, head, factor, top + c, v + c * stride, rows, stride, 4);
  for (; c <= others; c++) reflect(v, head, factor, top + c, v + c * stride, rows, stride, 1);
}

// Updates the triangular factor of a tall matrix for more rows, by Householder reflections. `rows` is even.
KERNEL(fold_rows, FoldRowsJob) {
  const u32 columns = job->columns, stride = job->stride;
  const u32 pieces = (job->rows + ROWS_AT_ONCE - 1) / ROWS_AT_ONCE, step = 2 * ((job->rows / 2 + pieces - 1) / pieces);
  for (u32 first = 0; first < job->rows; first += step) {
    const u32 rows = min_u32(step, job->rows - first);
    double *block = job->block + first;
    for (u32 c = 0; c < job->pivots; c++) {
      fold_pivot(job->triangle + c * columns + c, block + c * stride, rows, stride, columns - 1 - c);
    }
    for (u32 c = job->pivots; c < columns; c++) *job->leftover += sum_of_squares(block + c * stride, rows);
  }
}
