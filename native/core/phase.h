// A vectorised exp(2πi t), for phases given in turns.
#pragma once

#include "core/vector.h"

#define TWO_PI 6.283185307179586476925

typedef struct {
  f64x2 re, im;
} Phase;

INLINE Phase times_phase(Phase a, Phase b) { return (Phase){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }

// Stores two complex numbers from their parts.
INLINE void store_interleaved(double *p, f64x2 re, f64x2 im) {
  store_f64(p, SHUFFLE(re, im, 0, 2));
  store_f64(p + 2, SHUFFLE(re, im, 1, 3));
}

// Right to about 2e-16 for any finite t: whole and quarter turns come off exactly.
INLINE Phase phase_of_turns(f64x2 t) {
  t -= nearest_f64(t);
  const f64x2 quarters = nearest_f64(t * 4);
  const f64x2 x = (t - quarters * 0.25) * TWO_PI, xx = x * x;

  // Taylor series on |x| ≤ π/4, cut where the next term is below 5e-17.
  f64x2 s = splat_f64(-1.0 / 1307674368000), c = splat_f64(1.0 / 20922789888000);
  s = s * xx + 1.0 / 6227020800, c = c * xx - 1.0 / 87178291200;
  s = s * xx - 1.0 / 39916800, c = c * xx + 1.0 / 479001600;
  s = s * xx + 1.0 / 362880, c = c * xx - 1.0 / 3628800;
  s = s * xx - 1.0 / 5040, c = c * xx + 1.0 / 40320;
  s = s * xx + 1.0 / 120, c = c * xx - 1.0 / 720;
  s = s * xx - 1.0 / 6, c = c * xx + 1.0 / 24;
  s = s * xx * x + x, c = (c * xx - 0.5) * xx + 1;

  // For q from -2 to 2, i^q is (1 - |q|) + i q (2 - |q|).
  const f64x2 size = abs_f64(quarters);
  const f64x2 turn_re = 1 - size, turn_im = quarters * (2 - size);
  return (Phase){c * turn_re - s * turn_im, c * turn_im + s * turn_re};
}

// The leading 26 bits, so that a product of two is exact.
INLINE f64x2 leading_bits(f64x2 x) { return (f64x2)((i64x2)x & -(1LL << 27)); }

// The product less its whole turns. A rounded product would lose a digit for each tenfold of those turns, so it is
// formed from halves, whose products are exact.
INLINE f64x2 turns_at(f64x2 frequency, f64x2 time) {
  const f64x2 f_high = leading_bits(frequency), f_low = frequency - f_high;
  const f64x2 t_high = leading_bits(time), t_low = time - t_high;
  const f64x2 high = f_high * t_high;
  const f64x2 turns = (high - nearest_f64(high)) + (f_high * t_low + f_low * time);
  return turns - nearest_f64(turns);
}

// 2π in three parts. The first two have 26 bits, so their products with up to 2^27 turns are exact.
#define TWO_PI_HIGH 0x1.921fb5p+2
#define TWO_PI_MIDDLE 0x1.110b46p-24
#define TWO_PI_LOW 0x1.1a62633145c07p-52

// An angle in radians, brought between -π and π.
INLINE f64x2 less_whole_turns(f64x2 x) {
  const f64x2 turns = nearest_f64(x * (1 / TWO_PI));
  return ((x - turns * TWO_PI_HIGH) - turns * TWO_PI_MIDDLE) - turns * TWO_PI_LOW;
}
