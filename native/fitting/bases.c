// The columns of a least-squares problem in sums of modes. A real mode has one column. Any other has two, which the
// real and the imaginary part of its coefficient multiply. Complex rows take two real ones each.
#include "fitting/complex.h"
#include <math.h>

typedef struct {
  double re, im;
  double origin; // the time at which an exponential is 1
  bool is_real;
  double *values, *slopes; // its columns, and those of its derivative unless that is null
  u32 stride;
} ModeColumns;

typedef struct {
  ModeColumns mode;
  const double *times;   // null for first, first + 1, …
  const double *weights; // null for 1
  u32 first, count;
  bool has_complex_rows;
} ExponentialColumnsJob;

// Products stand in for exp over so many even steps, which loses a digit at most.
#define RUN 32

INLINE f64x2 exponential(const ModeColumns *mode, double t) {
  // Numbers near underflow are slow, and nothing beside 1.
  const double size = mode->re * t < -300 ? 0 : exp(mode->re * t);
  return mode->im == 0 ? (f64x2){size, 0} : (f64x2){cos(mode->im * t), sin(mode->im * t)} * splat_f64(size);
}

INLINE void put(const ExponentialColumnsJob *job, double *columns, u32 i, f64x2 z) {
  if (job->has_complex_rows) {
    store_f64(columns + 2 * i, z);
    store_f64(columns + job->mode.stride + 2 * i, times_i(z));
  } else if (job->mode.is_real) {
    columns[i] = z[0];
  } else {
    columns[i] = 2 * z[0];
    columns[job->mode.stride + i] = -2 * z[1];
  }
}

// exp(s t). With real rows, a mode that is not real stands for itself and its conjugate.
KERNEL(exponential_columns, ExponentialColumnsJob) {
  const ModeColumns *mode = &job->mode;
  const f64x2 ratio = exponential(mode, 1);
  const bool steps = !job->times && mode->re < 1;
  f64x2 z = {0, 0};
  for (u32 i = 0; i < job->count; i++) {
    const double t = (job->times ? job->times[job->first + i] : job->first + i) - mode->origin;
    z = steps && i % RUN ? times(z, ratio) : exponential(mode, t);
    const f64x2 value = job->weights ? z * splat_f64(job->weights[job->first + i]) : z;
    put(job, mode->values, i, value);
    if (mode->slopes) put(job, mode->slopes, i, value * splat_f64(t));
  }
}

typedef struct {
  ModeColumns mode;
  const double *frequencies;
  u32 count;
} FractionColumnsJob;

INLINE void put_pair(const ModeColumns *mode, double *columns, u32 i, f64x2 own, f64x2 mirrored) {
  store_f64(columns + 2 * i, mode->is_real ? own : own + mirrored);
  if (!mode->is_real) store_f64(columns + mode->stride + 2 * i, times_i(own - mirrored));
}

// 1 / (iω − p). A pole that is not real stands for itself and its conjugate.
KERNEL(fraction_columns, FractionColumnsJob) {
  const ModeColumns *mode = &job->mode;
  for (u32 i = 0; i < job->count; i++) {
    const double omega = job->frequencies[i];
    const f64x2 own = reciprocal((f64x2){-mode->re, omega - mode->im});
    const f64x2 mirrored = reciprocal((f64x2){-mode->re, omega + mode->im});
    put_pair(mode, mode->values, i, own, mirrored);
    if (mode->slopes) put_pair(mode, mode->slopes, i, times(own, own), times(mirrored, mirrored));
  }
}

typedef struct {
  ModeColumns mode;
  const double *circle; // the points exp(2πix)
  const double *weights;
  u32 count;
} PeriodicColumnsJob;

// 2 Re of the coefficient times Σ (γ exp(2πix))ᵏ over k ≥ 1, where the mode is γ.
KERNEL(periodic_columns, PeriodicColumnsJob) {
  const ModeColumns *mode = &job->mode;
  for (u32 i = 0; i < job->count; i++) {
    const f64x2 ratio = times(load_f64(job->circle + 2 * i), (f64x2){mode->re, mode->im});
    const f64x2 sum = times(ratio, reciprocal((f64x2){1, 0} - ratio));
    mode->values[i] = 2 * job->weights[i] * sum[0];
    mode->values[mode->stride + i] = -2 * job->weights[i] * sum[1];
  }
}
