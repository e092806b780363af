// Atoms as columns of samples: Gaussians at frequencies, and sources at targets.
#include "mixture/terms.h"

#include <math.h>

typedef struct {
  const double *records;     // for each Gaussian: the logarithm of a factor, the mean, and the packed covariance
  const double *frequencies; // in pairs: the logarithm of a factor, and then each coordinate
  double *target;            // four rows for each pair
  u32 count, chunk, pairs, dimension, form;
} MixtureSpectraJob;

// The factors times exp(-ξᵀ Σ ξ / 2 + i ξ·μ).
KERNEL(mixture_spectra, MixtureSpectraJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const u32 d = job->dimension, form = job->form;
  for (u32 j = range.begin; j < range.end; j++) {
    const double *record = job->records + j * (1 + d + packed_width(form, d)), *mean = record + 1;
    f64x2 *column = (f64x2 *)job->target + 2 * j * job->pairs;
    for (u32 p = 0; p < job->pairs; p++) {
      const f64x2 *xi = (const f64x2 *)job->frequencies + p * (1 + d) + 1;
      f64x2 square = {0, 0}, angle = {0, 0};
      NOT_UNROLLED
      for (u32 k = 0; k < d; k++) {
        const double *row = mean + d + (form == FULL ? k * (k + 1) / 2 : 0);
        f64x2 sum = xi[k] * row[form ? k : 0];
        NOT_UNROLLED
        for (u32 l = 0; form == FULL && l < k; l++) sum += xi[l] * (2 * row[l]);
        square += sum * xi[k], angle += xi[k] * mean[k];
      }
      const f64x2 level = xi[-1] + record[0] - square / 2;
      // Products of far smaller entries would be subnormal, and those are slow.
      const Phase z = exp_complex(level, angle * (1 / TWO_PI));
      column[2 * p] = (f64x2)((i64x2)z.re & (level > -100)), column[2 * p + 1] = (f64x2)((i64x2)z.im & (level > -100));
    }
  }
}

typedef struct {
  const double *sources;   // row by row
  const double *targets;   // in pairs, one coordinate after another
  const double *strengths; // if given, the columns are multiplied by these and summed into one
  double *target;
  u32 count, pairs, chunk, dimension; // chunk counts pairs
  double power, unit;                 // the kernel is (r / unit)^-power, or -log r for the power 0
} SourceKernelJob;

KERNEL(source_kernel, SourceKernelJob) {
  const Range range = task_range(task, job->chunk, job->pairs);
  const u32 d = job->dimension, whole = job->power;
  const double power = job->power, scale = 1 / job->unit;
  f64x2 *target = (f64x2 *)job->target;
  for (u32 j = 0; j < job->count; j++) {
    const double *y = job->sources + j * d;
    for (u32 p = range.begin; p < range.end; p++) {
      const f64x2 *x = (const f64x2 *)job->targets + p * d;
      f64x2 square = {0, 0}, value = {1, 1};
      NOT_UNROLLED
      for (u32 k = 0; k < d; k++) square += ((x[k] - y[k]) * scale) * ((x[k] - y[k]) * scale);
      if (whole > 0 && whole == power) {
        f64x2 base = 1 / sqrt_f64(square);
        for (u32 n = whole; n; n /= 2, base *= base)
          if (n % 2) value *= base;
      } else {
        value = (f64x2){log(square[0]), log(square[1])} * -0.5;
        value = power > 0 ? exp_f64(value * power) : value + log(scale);
      }
      if (job->strengths)
        target[p] += value * job->strengths[j];
      else
        target[j * job->pairs + p] = value;
    }
  }
}

typedef struct {
  double *columns, *squares; // a square of -∞ marks a column to leave alone
  u32 count, chunk, rows;    // rows is even
  bool normalizes;
} ColumnNormsJob;

KERNEL(column_norms, ColumnNormsJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 j = range.begin; j < range.end; j++) {
    if (job->squares[j] == -INFINITY) continue;
    f64x2 *column = (f64x2 *)(job->columns + j * job->rows), sum = {0, 0};
    for (u32 p = 0; p < job->rows / 2; p++) sum += column[p] * column[p];
    const double square = job->squares[j] = sum[0] + sum[1], factor = square > 0 ? 1 / sqrt(square) : 0;
    for (u32 p = 0; job->normalizes && p < job->rows / 2; p++) column[p] *= factor;
  }
}
