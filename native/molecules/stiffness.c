// The energy ∫ a ∇g·∇h + k² g h between Gaussians with full covariances, where a is 1 plus more such Gaussians.
#include "laplace/exponential.h"

typedef struct {
  // Each Gaussian has `length` numbers, which start with its mean and its precision, the inverse of its covariance.
  const double *rows, *columns, *bumps, *heights;
  double *matrix;
  u32 row_count, column_count, bump_count, dimension, length, chunk;
  double screening;
} StiffnessJob;

// Writes P (x - μ), and gives (x - μ)ᵀ P (x - μ).
OUTLINE f64x2 pull(u32 d, const f64x2 *gaussian, const f64x2 *x, f64x2 *restrict force) {
  f64x2 square = {0, 0};
  const f64x2 *precision = gaussian + d;
  NOT_UNROLLED
  for (u32 i = 0; i < d; i++) {
    f64x2 sum = {0, 0};
    NOT_UNROLLED
    for (u32 k = 0; k < d; k++) sum += *precision++ * (x[k] - gaussian[k]);
    force[i] = sum;
    square += sum * (x[i] - gaussian[i]);
  }
  return square;
}

// ∫ e (∇g·∇h + mass g h), over (2π)^(d/2). The product e g h has the precision Q = Pe + Pg + Ph and some mean m, and
// the average of ∇g·∇h / gh under it is tr(Pg Q⁻¹ Ph) + Pg (m - μg) · Ph (m - μh). One elimination on the rows
// [Q | Pg | Ph | Q (μg - m)] gives all of that.
OUTLINE f64x2 weighted_energy(u32 d, const f64x2 *g, const f64x2 *h, const f64x2 *e, double mass, f64x2 *work) {
  const u32 width = 3 * d + 1;
  f64x2 *mean = work + d * width, *first = mean + d, *second = first + d;
  pull(d, h, g, first);
  if (e) pull(d, e, g, second);
  f64x2 trace = {0, 0}, volume = {1, 1};
  for (u32 i = 0; i < d; i++) {
    f64x2 *row = work + i * width;
    NOT_UNROLLED
    for (u32 k = 0, at = d + i * d; k < d; k++, at++) {
      row[k] = e ? g[at] + h[at] + e[at] : g[at] + h[at];
      row[d + k] = g[at], row[2 * d + k] = h[at];
    }
    row[3 * d] = e ? first[i] + second[i] : first[i];
    for (u32 j = 0; j < i; j++) {
      const f64x2 *above = work + j * width, multiplier = above[i] * above[j];
      f64x2 *to = row + i;
      const f64x2 *from = above + i;
      // Two at a time halves the loop's overhead.
      NOT_UNROLLED
      for (; to + 1 < row + width; to += 2, from += 2) to[0] -= multiplier * from[0], to[1] -= multiplier * from[1];
      if (to < row + width) *to -= multiplier * *from;
    }
    // The pivot's place holds its inverse from here on.
    volume *= row[i] = 1 / row[i];
    f64x2 sum = {0, 0};
    NOT_UNROLLED
    for (u32 k = 0; k < d; k++) sum += row[d + k] * row[2 * d + k];
    trace += sum * row[i];
  }
  for (u32 i = d; i-- > 0;) {
    const f64x2 *row = work + i * width;
    f64x2 sum = row[3 * d];
    NOT_UNROLLED
    for (u32 k = i + 1; k < d; k++) sum -= row[k] * first[k];
    first[i] = sum * row[i];
    mean[i] = g[i] - first[i];
  }
  // The exponent is stationary at the mean, so rounding in that does no harm.
  f64x2 square = e ? pull(d, e, mean, first) : splat_f64(0);
  square += pull(d, g, mean, first) + pull(d, h, mean, second);
  NOT_UNROLLED
  for (u32 k = 0; k < d; k++) trace += first[k] * second[k];
  return (trace + mass) * sqrt_f64(volume) * exp_f64(square * -0.5);
}

OUTLINE void load_lanes(u32 d, const double *first, const double *second, f64x2 *gaussian) {
  NOT_UNROLLED
  for (u32 k = 0; k < d + d * d; k++) gaussian[k] = (f64x2){first[k], second[k]};
}

// A task is a chunk of one column.
KERNEL(stiffness_matrix, StiffnessJob) {
  const u32 d = job->dimension, length = job->length, column = task % job->column_count;
  const Range range = task_range(task / job->column_count, job->chunk, job->row_count);
  f64x2 g[d + d * d], h[d + d * d], e[d + d * d], work[d * (3 * d + 4)];
  load_lanes(d, job->columns + column * length, job->columns + column * length, h);
  double *target = job->matrix + column * job->row_count;
  for (u32 i = range.begin; i < range.end; i += 2) {
    const bool is_pair = i + 1 < range.end;
    load_lanes(d, job->rows + i * length, job->rows + (i + is_pair) * length, g);
    f64x2 sum = weighted_energy(d, g, h, 0, job->screening, work);
    for (u32 m = 0; m < job->bump_count; m++) {
      if (i == range.begin || job->bump_count > 1) load_lanes(d, job->bumps + m * length, job->bumps + m * length, e);
      sum += job->heights[m] * weighted_energy(d, g, h, e, 0, work);
    }
    target[i + is_pair] = sum[1], target[i] = sum[0];
  }
}
