// From the trigonometric sums to the share of the variance that a fit explains, by the normal equations.
#include "periodogram/series.h"

typedef struct {
  // Complex rows, `stride` frequencies long: Σ w y zʰ for h from 1 to H, then Σ w zʰ for h from 1 to 2H.
  const double *sums;
  double *power; // -1 where the sums' errors could show
  u32 harmonics, stride, count, chunk;
  double least_pivot, most_norm;
} PowerJob;

INLINE Phase load_sums(const PowerJob *job, u32 row, u32 k) {
  const double *p = job->sums + 2 * (row * job->stride + k);
  const f64x2 a = load_f64(p), b = load_f64(p + 2);
  return (Phase){SHUFFLE(a, b, 0, 2), SHUFFLE(a, b, 1, 3)};
}

typedef f64x2 Matrix[2 * MOST_HARMONICS][2 * MOST_HARMONICS];

// The lower triangle of the covariances of cos θ, sin θ, cos 2θ, …, from the sums of products' angles.
INLINE void fill_covariances(const PowerJob *job, u32 harmonics, u32 k, Matrix g) {
  Phase w[2 * MOST_HARMONICS + 1];
  w[0] = (Phase){{1, 1}, {0, 0}};
  for (u32 h = 1; h <= 2 * harmonics; h++) w[h] = load_sums(job, harmonics + h - 1, k);
  for (u32 a = 1; a <= harmonics; a++) {
    for (u32 b = 1; b <= a; b++) {
      const Phase sum = w[a + b], difference = w[a - b];
      g[2 * a - 2][2 * b - 2] = 0.5 * (difference.re + sum.re) - w[a].re * w[b].re;
      g[2 * a - 2][2 * b - 1] = 0.5 * (sum.im - difference.im) - w[a].re * w[b].im;
      g[2 * a - 1][2 * b - 2] = 0.5 * (sum.im + difference.im) - w[a].im * w[b].re;
      g[2 * a - 1][2 * b - 1] = 0.5 * (difference.re - sum.re) - w[a].im * w[b].im;
    }
  }
}

// Frequencies k and k + 1. With G = L D Lᵀ and G β = b the power is b·β, and an error ε in the sums moves it by about
// ε |β|². So a long β, or a pivot so small that β itself is unsure, marks the frequency.
INLINE f64x2 power_of_pair(const PowerJob *job, u32 harmonics, u32 k) {
  const u32 size = 2 * harmonics;
  Matrix g;
  f64x2 b[2 * MOST_HARMONICS], beta[2 * MOST_HARMONICS], inverse[2 * MOST_HARMONICS], scaled[2 * MOST_HARMONICS];
  fill_covariances(job, harmonics, k, g);
  for (u32 h = 0; h < harmonics; h++) {
    const Phase y = load_sums(job, h, k);
    b[2 * h] = y.re, b[2 * h + 1] = y.im;
  }

  f64x2 power = {0}, norm = {0};
  i64x2 is_sure = {-1, -1};
  for (u32 i = 0; i < size; i++) {
    f64x2 pivot = g[i][i];
    for (u32 j = 0; j < i; j++) {
      f64x2 entry = g[i][j];
      for (u32 m = 0; m < j; m++) entry -= scaled[m] * g[j][m];
      scaled[j] = entry;
      g[i][j] = entry * inverse[j];
      pivot -= entry * g[i][j];
      b[i] -= g[i][j] * b[j];
    }
    is_sure &= (i64x2)(pivot > job->least_pivot);
    inverse[i] = 1 / pivot;
    beta[i] = b[i] * inverse[i];
    power += b[i] * beta[i];
  }
  for (u32 i = size; i-- > 0;) {
    norm += beta[i] * beta[i];
    for (u32 j = 0; j < i; j++) beta[j] -= g[i][j] * beta[i];
  }
  is_sure &= (i64x2)(norm < job->most_norm);
  const i64x2 is_below_one = (i64x2)(power < 1);
  const i64x2 bounded = (is_below_one & (i64x2)power) | (~is_below_one & (i64x2)splat_f64(1));
  return (f64x2)((is_sure & bounded) | (~is_sure & (i64x2)splat_f64(-1)));
}

// Writes up to one value past `count`.
KERNEL(power_from_sums, PowerJob) {
  const Range range = task_range(task, job->chunk, job->count);
  if (job->harmonics == 1)
    for (u32 k = range.begin; k < range.end; k += 2) store_f64(job->power + k, power_of_pair(job, 1, k));
  else
    for (u32 k = range.begin; k < range.end; k += 2) store_f64(job->power + k, power_of_pair(job, job->harmonics, k));
}
