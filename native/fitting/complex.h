// One complex number in one vector, as interleaved arrays hold it.
#pragma once

#include "core/vector.h"

INLINE f64x2 times_i(f64x2 z) { return SHUFFLE(z, z, 1, 0) * (f64x2){-1, 1}; }
INLINE f64x2 conjugate(f64x2 z) { return z * (f64x2){1, -1}; }
INLINE f64x2 times(f64x2 a, f64x2 b) { return a * splat_f64(b[0]) + times_i(a) * splat_f64(b[1]); }
INLINE double sum_of(f64x2 v) { return v[0] + v[1]; }
INLINE double squared(f64x2 z) { return sum_of(z * z); }
INLINE f64x2 reciprocal(f64x2 z) { return conjugate(z) / splat_f64(squared(z)); }
