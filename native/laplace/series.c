// Power series at complex points. exp(x y) = Σ xᵐ yᵐ / m! carries a block whose products x y are all small.
#include "laplace/double.h"

#define MOST_TERMS 64
// Vectors in flight.
#define CHAINS 2
#define STEP (CHAINS * LANES)

// The point (re - centre_re + i (im - centre_im)) scale. Without `im` it is real.
typedef struct {
  const real *re, *im;
  double centre_re, centre_im, scale;
} Plane;

INLINE VComplex point_at(const Plane *plane, u32 i, u32 end) {
  const u32 at[LANES] = {min_u32(i, end - 1), min_u32(i + 1, end - 1)};
  const vreal im = plane->im ? gather_real(plane->im, at) - plane->centre_im : splat(0);
  return scale_by((VComplex){gather_real(plane->re, at) - plane->centre_re, im}, splat(plane->scale));
}

INLINE void put_values(real *values, u32 i, u32 end, VComplex z) {
  if (i < end) store(values + 2 * i, join_low(z));
  if (i + 1 < end) store(values + 2 * i + 2, join_high(z));
}

INLINE VComplex get_values(const real *values, u32 i, u32 end) {
  return split_parts(i < end ? load(values + 2 * i) : splat(0), i + 1 < end ? load(values + 2 * i + 2) : splat(0));
}

typedef struct {
  Plane points;
  double *values, *series; // both complex
  u32 count, chunk, terms;
} PowerSeriesJob;

INLINE VComplex times_point(VComplex z, VComplex point, bool is_real) {
  return is_real ? scale_by(z, point.re) : multiply(z, point);
}

INLINE void add_powers(const PowerSeriesJob *job, Range range, VComplex *sums, bool is_real) {
  for (u32 i = range.begin; i < range.end; i += STEP) {
    VComplex x[CHAINS], power[CHAINS];
    UNROLLED
    for (u32 v = 0; v < CHAINS; v++)
      x[v] = point_at(&job->points, i + v * LANES, range.end),
      power[v] = get_values(job->values, i + v * LANES, range.end);
    for (u32 m = 0; m < job->terms; m++) {
      sums[m] = add(sums[m], add(power[0], power[1]));
      UNROLLED
      for (u32 v = 0; v < CHAINS; v++) power[v] = times_point(power[v], x[v], is_real);
    }
  }
}

// Writes each task's Σ value × pointᵐ, for m from 0 up.
KERNEL(sum_powers, PowerSeriesJob) {
  const Range range = task_range(task, job->chunk, job->count);
  VComplex sums[MOST_TERMS] = {0};
  if (job->points.im)
    add_powers(job, range, sums, false);
  else
    add_powers(job, range, sums, true);
  Complex *moments = (Complex *)job->series + task * job->terms;
  for (u32 m = 0; m < job->terms; m++) moments[m] = (Complex){sum_lanes(sums[m].re), sum_lanes(sums[m].im)};
}

INLINE void apply_horner(const PowerSeriesJob *job, Range range, bool is_real) {
  const Complex *series = (const Complex *)job->series;
  for (u32 i = range.begin; i < range.end; i += STEP) {
    VComplex x[CHAINS], sum[CHAINS] = {0};
    UNROLLED
    for (u32 v = 0; v < CHAINS; v++) x[v] = point_at(&job->points, i + v * LANES, range.end);
    for (u32 m = job->terms; m-- > 0;) {
      UNROLLED
      for (u32 v = 0; v < CHAINS; v++) sum[v] = add(times_point(sum[v], x[v], is_real), splat_complex(series[m]));
    }
    UNROLLED
    for (u32 v = 0; v < CHAINS; v++) put_values(job->values, i + v * LANES, range.end, sum[v]);
  }
}

// Overwrites each value with the series at its point.
KERNEL(evaluate_powers, PowerSeriesJob) {
  const Range range = task_range(task, job->chunk, job->count);
  if (job->points.im)
    apply_horner(job, range, false);
  else
    apply_horner(job, range, true);
}

// Multiplies each value by a window's correction at t = -i × its point. That is a Chebyshev series in 2t² - 1, with
// real coefficients.
KERNEL(correct_exponents, PowerSeriesJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const real *series = job->series;
  for (u32 i = range.begin; i < range.end; i += LANES) {
    const VComplex point = point_at(&job->points, i, range.end), square = multiply(point, point);
    const VComplex twice = {square.re * -4 - 2, square.im * -4};
    VComplex b1 = {0}, b2 = {0};
    for (u32 k = job->terms - 1; k > 0; k--) {
      const VComplex b0 = add(multiply(twice, b1), (VComplex){series[k] - b2.re, -b2.im});
      b2 = b1, b1 = b0;
    }
    const VComplex sum = add(scale_by(multiply(twice, b1), splat(0.5)), (VComplex){series[0] - b2.re, -b2.im});
    put_values(job->values, i, range.end, multiply(sum, get_values(job->values, i, range.end)));
  }
}
