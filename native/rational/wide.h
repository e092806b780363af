// Numbers kept as the sum of two doubles, one number in each lane, after Dekker (1971).
#pragma once

#include "core/phase.h"

typedef struct {
  f64x2 high, low;
} Wide;

INLINE Wide exact_sum(f64x2 a, f64x2 b) {
  const f64x2 sum = a + b, part = sum - a;
  return (Wide){sum, (a - (sum - part)) + (b - part)};
}

INLINE f64x2 upper_half(f64x2 x) {
  const f64x2 spread = x * 134217729.0;
  return spread - (spread - x);
}

INLINE Wide exact_product(f64x2 a, f64x2 b) {
  const f64x2 a1 = upper_half(a), a2 = a - a1, b1 = upper_half(b), b2 = b - b1, product = a * b;
  return (Wide){product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2};
}

INLINE Wide wide_sum(Wide a, Wide b) {
  const Wide sum = exact_sum(a.high, b.high);
  return exact_sum(sum.high, sum.low + (a.low + b.low));
}

INLINE Wide wide_product(Wide a, Wide b) {
  const Wide product = exact_product(a.high, b.high);
  return (Wide){product.high, product.low + (a.high * b.low + a.low * b.high)};
}

INLINE Wide wide_of(double high, double low) { return (Wide){splat_f64(high), splat_f64(low)}; }

// exp(iθ), exp(2πi t) and θ less its whole turns, each to about 1e-31. The lanes are the real and imaginary parts.
Wide unit_of_angle(double angle);
Wide unit_of_turns(double turns);
double wrapped_angle(Wide angle);
