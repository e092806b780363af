#include "fitting/complex.h"

typedef struct {
  double *triangle; // pivots × columns, by rows
  double *block;    // by columns, `stride` apart; it is overwritten
  double *leftover; // gains the sum of squares that no pivot took up
  u32 rows, stride, pivots, columns;
} FoldRowsJob;

// So many rows of every column stay in the cache while all the reflections pass over them.
#define ROWS_AT_ONCE 192

// I − factor · u uᵀ, where u is `head` in one row of the triangle and `tail` in the block.
typedef struct {
  const double *tail;
  double *row; // from the pivot on
  double head, factor;
} Reflection;

INLINE double product_of(const double *x, const double *y, u32 rows) {
  f64x2 sum = {0, 0};
  for (u32 i = 0; i < rows; i += 2) sum += load_f64(x + i) * load_f64(y + i);
  return sum_of(sum);
}

// The reflection that gathers a column of the block into its pivot.
INLINE Reflection gather(double *row, const double *column, u32 rows) {
  const double below = product_of(column, column, rows), pivot = row[0];
  if (below < 1e-290) return (Reflection){column, row, 0, 0};
  const double norm = __builtin_copysign(__builtin_sqrt(below + pivot * pivot), pivot);
  row[0] = -norm;
  return (Reflection){column, row, pivot + norm, 1 / (norm * (pivot + norm))};
}

// Updates the triangle `offset` columns past the pivot, and gives the multiple of the tail to take from the block.
INLINE double share_of(Reflection r, u32 offset, double product) {
  const double share = r.factor * (product + r.head * r.row[offset]);
  r.row[offset] -= share * r.head;
  return share;
}

INLINE void reflect(Reflection r, u32 offset, double *x, u32 rows) {
  const double share = share_of(r, offset, product_of(r.tail, x, rows));
  for (u32 i = 0; i < rows; i += 2) store_f64(x + i, load_f64(x + i) - load_f64(r.tail + i) * share);
}

// Applies two neighbouring reflections to `count` columns in one pass, which halves the loads and stores.
INLINE void reflect_twice(Reflection a, Reflection b, double overlap, u32 offset, double *x, u32 rows, u32 stride,
                          const u32 count) {
  f64x2 first[3] = {0}, second[3] = {0};
  for (u32 i = 0; i < rows; i += 2) {
    const f64x2 u = load_f64(a.tail + i), v = load_f64(b.tail + i);
    UNROLLED
    for (u32 c = 0; c < count; c++) {
      const f64x2 value = load_f64(x + c * stride + i);
      first[c] += u * value;
      second[c] += v * value;
    }
  }
  UNROLLED
  for (u32 c = 0; c < count; c++) {
    const double share = share_of(a, offset + c, sum_of(first[c]));
    first[c] = splat_f64(share);
    second[c] = splat_f64(share_of(b, offset + c - 1, sum_of(second[c]) - share * overlap));
  }
  for (u32 i = 0; i < rows; i += 2) {
    const f64x2 u = load_f64(a.tail + i), v = load_f64(b.tail + i);
    UNROLLED
    for (u32 c = 0; c < count; c++) {
      store_f64(x + c * stride + i, load_f64(x + c * stride + i) - u * first[c] - v * second[c]);
    }
  }
}

// Folds in the columns of one pivot or two, and updates the `width` − 1 columns after the first.
OUTLINE void fold_pivots(double *row, double *next_row, double *x, u32 rows, u32 stride, u32 width) {
  const Reflection a = gather(row, x, rows);
  for (u32 c = 1; c < (next_row ? 2 : width); c++) reflect(a, c, x + c * stride, rows);
  if (!next_row) return;
  const Reflection b = gather(next_row, x + stride, rows);
  const double overlap = product_of(a.tail, b.tail, rows);
  u32 c = 2;
  for (; c + 3 <= width; c += 3) reflect_twice(a, b, overlap, c, x + c * stride, rows, stride, 3);
  for (; c < width; c++) reflect_twice(a, b, overlap, c, x + c * stride, rows, stride, 1);
}

// Updates the triangular factor of a tall matrix for more rows, by Householder reflections. `rows` is even.
KERNEL(fold_rows, FoldRowsJob) {
  const u32 columns = job->columns, stride = job->stride;
  const u32 pieces = (job->rows + ROWS_AT_ONCE - 1) / ROWS_AT_ONCE, step = 2 * ((job->rows / 2 + pieces - 1) / pieces);
  for (u32 first = 0; first < job->rows; first += step) {
    const u32 rows = min_u32(step, job->rows - first);
    double *block = job->block + first;
    for (u32 c = 0; c < job->pivots; c += 2) {
      double *row = job->triangle + c * columns + c;
      fold_pivots(row, c + 1 < job->pivots ? row + columns + 1 : 0, block + c * stride, rows, stride, columns - c);
    }
    for (u32 c = job->pivots; c < columns; c++)
      *job->leftover += product_of(block + c * stride, block + c * stride, rows);
  }
}
