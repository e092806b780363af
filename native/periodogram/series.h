// A time series as the periodogram's kernels take it, always in double precision.
#pragma once

#include "core/phase.h"

#define MOST_HARMONICS 20

// The weights sum to 1, and under them the values have mean 0 and variance 1. One sample is at time 0.
typedef struct {
  const double *times, *weights, *values;
  u32 count; // padded to a multiple of 4 with samples of no weight
  u32 harmonics;
} Series;

INLINE f64x2 leading_bits(f64x2 x) { return (f64x2)((i64x2)x & -(1LL << 27)); }
INLINE double sum_pair(f64x2 v) { return v[0] + v[1]; }

// The product less its whole turns. A rounded product would lose a digit for each tenfold of those turns, so it is
// formed from halves, whose products are exact.
INLINE f64x2 turns_at(f64x2 frequency, f64x2 time) {
  const f64x2 f_high = leading_bits(frequency), f_low = frequency - f_high;
  const f64x2 t_high = leading_bits(time), t_low = time - t_high;
  const f64x2 high = f_high * t_high;
  const f64x2 turns = (high - nearest_f64(high)) + (f_high * t_low + f_low * time);
  return turns - nearest_f64(turns);
}

INLINE Phase times_phase(Phase a, Phase b) { return (Phase){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
