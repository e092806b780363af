// Vectorised exponentials of real and complex numbers.
#pragma once

#include "core/phase.h"

// ln 2 in two parts, the first with 32 bits.
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33

// Right to about 2e-16, and infinite above 709.78. Below -708 it is 0, so that no subnormal number arises.
INLINE f64x2 exp_f64(f64x2 x) {
  const i64x2 alive = x > -708;
  x = min_f64((f64x2)((i64x2)x & alive), splat_f64(710));
  // Adding this rounds to a whole number n, and leaves n + 1022 in the low bits.
  const double rounder = 0x1.8p52 + 1022;
  const f64x2 shifted = x * 1.4426950408889634 + rounder, n = shifted - rounder;
  const f64x2 r = (x - n * LN2_HIGH) - n * LN2_LOW, rr = r * r;
  // Twice the Taylor series, in even and odd powers. The scale is 2^(n - 1), which exists for n = 1024 too.
  f64x2 even = splat_f64(2.0 / 479001600), odd = splat_f64(2.0 / 39916800);
  even = even * rr + 2.0 / 3628800, odd = odd * rr + 2.0 / 362880;
  even = even * rr + 2.0 / 40320, odd = odd * rr + 2.0 / 5040;
  even = even * rr + 2.0 / 720, odd = odd * rr + 2.0 / 120;
  even = even * rr + 2.0 / 24, odd = odd * rr + 2.0 / 6;
  even = even * rr + 1, odd = odd * rr + 2;
  return ((even * rr + odd * r) + 2) * (f64x2)(((i64x2)shifted << 52) & alive);
}

// exp(magnitude + 2πi turns).
INLINE Phase exp_complex(f64x2 magnitude, f64x2 turns) {
  const f64x2 size = exp_f64(magnitude);
  const Phase phase = phase_of_turns(turns);
  return (Phase){phase.re * size, phase.im * size};
}

// The angle x y in turns, less whole ones. Up to 2^27 turns it is as accurate as if the product were exact.
INLINE f64x2 turns_of_product(f64x2 x, f64x2 y) {
  const f64x2 x_high = leading_bits(x), y_high = leading_bits(y);
  const f64x2 low = x_high * (y - y_high) + (x - x_high) * y;
  return (less_whole_turns(x_high * y_high) + low) * (1 / TWO_PI);
}
