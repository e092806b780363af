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

INLINE double sum_pair(f64x2 v) { return v[0] + v[1]; }
