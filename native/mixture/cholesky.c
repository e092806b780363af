// The steps of a blocked, pivoted Cholesky factorization that are not matrix products.
#include "dense/view.h"

#include <math.h>

typedef struct {
  const double *schur;      // count × count
  const double *importance; // a pivot is worth this times the root of its diagonal entry
  double *diagonal, *factor;
  u32 *chosen; // the number of pivots, and then each
  u32 count, limit;
  double threshold, noise;
} PoolCholeskyJob;

// Greedy pivoting on a small matrix, for as long as the pivots are worth more than the threshold.
KERNEL(pool_cholesky, PoolCholeskyJob) {
  const u32 n = job->count;
  double *diagonal = job->diagonal;
  for (u32 i = 0; i < n; i++) diagonal[i] = job->schur[i * n + i];
  u32 rank = 0;
  for (; rank < job->limit; rank++) {
    u32 pivot = n;
    double best = job->threshold;
    for (u32 i = 0; i < n; i++) {
      const double worth = diagonal[i] > job->noise ? job->importance[i] * sqrt(diagonal[i]) : 0;
      if (worth > best) best = worth, pivot = i;
    }
    if (pivot == n) break;
    double *column = job->factor + rank * n;
    const View earlier = view_of(job->factor, n, 1, 'N');
    for (u32 i = 0; i < n; i++) column[i] = job->schur[pivot * n + i];
    add_matrix_vector(1, n, rank, (f64x2){-1, 0}, earlier, transposed(from(earlier, pivot, 0)),
                      view_of(column, n, 1, 'N'));
    const double root = sqrt(diagonal[pivot]);
    for (u32 i = 0; i < n; i++) column[i] /= root, diagonal[i] -= column[i] * column[i];
    column[pivot] = root, diagonal[pivot] = 0;
    job->chosen[rank + 1] = pivot;
  }
  job->chosen[0] = rank;
}

typedef struct {
  double *block;          // `rank` columns of the Schur complement, which become those of the factor
  const double *triangle; // the pivots' own rows of the factor, row by row
  double *residuals;      // -∞ marks an earlier pivot, whose row is zero
  u32 count, chunk, rank; // count and chunk are multiples of 8
} FinishCholeskyJob;

KERNEL(finish_cholesky, FinishCholeskyJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const u32 rank = job->rank, stride = job->count;
  f64x2 solved[rank][4];
  for (u32 i = range.begin; i < range.end; i += 8) {
    f64x2 *residuals = (f64x2 *)(job->residuals + i);
    for (u32 k = 0; k < rank; k++) {
      const double *row = job->triangle + k * rank;
      f64x2 *entries = (f64x2 *)(job->block + k * stride + i), x[4];
      UNROLLED
      for (u32 v = 0; v < 4; v++) x[v] = entries[v];
      NOT_UNROLLED
      for (u32 l = 0; l < k; l++) {
        UNROLLED
        for (u32 v = 0; v < 4; v++) x[v] -= solved[l][v] * row[l];
      }
      const double inverse = 1 / row[k];
      UNROLLED
      for (u32 v = 0; v < 4; v++) {
        const f64x2 value = (f64x2)((i64x2)(x[v] * inverse) & (residuals[v] > -INFINITY));
        // Products of far smaller entries would be subnormal, and those are slow.
        solved[k][v] = entries[v] = (f64x2)((i64x2)value & ((value > 1e-100) | (value < -1e-100)));
        residuals[v] -= solved[k][v] * solved[k][v];
      }
    }
  }
}
