// Inner products of Gaussians that have norm 1. With S the sum of two covariances and Δ the step between the means,
// one is exp(-Δᵀ S⁻¹ Δ / 2) √(2ᵈ √(det Σ₁ det Σ₂) / det S).
#include "mixture/terms.h"

typedef struct {
  // For each atom: the mean, the packed covariance, and the diagonal of its Cholesky factor (one number if isotropic).
  const double *records;
  const u32 *indices; // or null for all, in order
  u32 count;
} AtomList;

typedef struct {
  AtomList rows, columns;
  u32 dimension, form, chunk;
  bool is_alike;         // every atom has one covariance, and the means are in units of two standard deviations
  const double *factors; // if given, the columns are multiplied by these and summed into one
  double *target;
  u32 stride;
} MixtureGramJob;

INLINE f64x2 square_distance(u32 d, const f64x2 *a, const double *b) {
  f64x2 square = (a[0] - b[0]) * (a[0] - b[0]);
  NOT_UNROLLED
  for (u32 k = 1; k < d; k++) square += (a[k] - b[k]) * (a[k] - b[k]);
  return square;
}

INLINE f64x2 isotropic_overlap(u32 d, const f64x2 *a, const double *b) {
  const f64x2 inverse = 1 / (a[d] + b[d]);
  f64x2 ratio = a[d + 1] * (2 * b[d + 1]) * inverse, power = d % 2 ? sqrt_f64(ratio) : splat_f64(1);
  for (u32 n = d / 2; n; n /= 2, ratio *= ratio)
    if (n % 2) power *= ratio;
  return power * exp_f64(square_distance(d, a, b) * inverse * -0.5);
}

INLINE f64x2 diagonal_overlap(u32 d, const f64x2 *a, const double *b) {
  f64x2 square = {0, 0}, ratio = {1, 1};
  NOT_UNROLLED
  for (u32 k = 0; k < d; k++) {
    const f64x2 inverse = 1 / (a[d + k] + b[d + k]), step = a[k] - b[k];
    square += step * inverse * step;
    ratio *= a[2 * d + k] * (2 * b[2 * d + k]) * inverse;
  }
  return sqrt_f64(ratio) * exp_f64(square * -0.5);
}

// Factors S as L D Lᵀ row by row, and solves for Δ on the way. `work` holds L, then 1 / D, L⁻¹Δ and one row of L D.
INLINE f64x2 full_overlap(u32 d, const f64x2 *a, const double *b, f64x2 *restrict work) {
  const u32 width = packed_width(FULL, d);
  f64x2 *inverses = work + width, *solved = inverses + d, *scaled = solved + d, square = {0, 0}, ratio = {1, 1};
  for (u32 i = 0, at = 0; i < d; i++, at += i) {
    f64x2 pivot = a[d + at + i] + b[d + at + i], step = a[i] - b[i];
    for (u32 j = 0, above = 0; j < i; j++, above += j) {
      f64x2 entry = a[d + at + j] + b[d + at + j];
      NOT_UNROLLED
      for (u32 k = 0; k < j; k++) entry -= scaled[k] * work[above + k];
      const f64x2 multiplier = entry * inverses[j];
      scaled[j] = entry, work[at + j] = multiplier;
      pivot -= entry * multiplier;
      step -= multiplier * solved[j];
    }
    const f64x2 inverse = 1 / pivot;
    inverses[i] = inverse, solved[i] = step;
    square += step * inverse * step;
    ratio *= a[d + width + i] * (2 * b[d + width + i]) * inverse;
  }
  return sqrt_f64(ratio) * exp_f64(square * -0.5);
}

INLINE const double *record_of(AtomList list, u32 i, u32 length) {
  return list.records + (list.indices ? list.indices[i] : i) * length;
}

KERNEL(mixture_gram, MixtureGramJob) {
  const Range range = task_range(task, job->chunk, job->rows.count);
  const u32 d = job->dimension, form = job->form, width = packed_width(form, d), stride = job->stride;
  const u32 length = d + width + (form == ISOTROPIC ? 1 : d);
  const AtomList columns = job->columns;
  const double *factors = job->factors;
  const bool is_alike = job->is_alike;
  f64x2 a[length], work[form == FULL ? width + 3 * d : 1];
  for (u32 i = range.begin; i < range.end; i += 2) {
    const bool is_pair = i + 1 < range.end;
    const double *first = record_of(job->rows, i, length), *second = record_of(job->rows, i + is_pair, length);
    for (u32 k = 0; k < length; k++) a[k] = (f64x2){first[k], second[k]};
    f64x2 sum = {0, 0};
    double *target = job->target + i;
    for (u32 j = 0; j < columns.count; j++) {
      const double *b = record_of(columns, j, length);
      const f64x2 overlap = is_alike            ? exp_f64(-square_distance(d, a, b))
                            : form == ISOTROPIC ? isotropic_overlap(d, a, b)
                            : form == DIAGONAL  ? diagonal_overlap(d, a, b)
                                                : full_overlap(d, a, b, work);
      if (factors)
        sum += overlap * factors[j];
      else if (is_pair)
        store_f64(target + j * stride, overlap);
      else
        target[j * stride] = overlap[0];
    }
    if (factors) target[is_pair] = sum[1], target[0] = sum[0];
  }
}
