// Elementary functions of every lane.
#pragma once

#include "core/lanes.h"
#include "core/phase.h"

// exp(x), with x held to ±80, which both precisions can carry.
INLINE vreal exp_lanes(vreal x) {
  x = least(greatest(x, splat(-80)), splat(80));
  const vreal rounded = x * (real)1.4426950408889634 + ROUNDER, twos = rounded - ROUNDER;
  // ln 2 in two parts, the first so short that its product is exact.
  const vreal rest = (x - twos * (real)0.693359375) + twos * (real)2.1219444005469058e-4;
  double coefficient = PRECISION == 32 ? 1.0 / 5040 : 1.0 / 479001600;
  vreal sum = splat(coefficient);
  UNROLLED
  for (u32 n = PRECISION == 32 ? 7 : 12; n > 0; n--) sum = sum * rest + (real)(coefficient *= n);
  return (vreal)((vmask)sum + ((vmask)rounded << (PRECISION == 32 ? 23 : 52)));
}

// exp(2πi (first + l step)) in lane l.
INLINE VComplex phases_from(double first, double step) {
  real re[4], im[4];
  const Phase low = phase_of_turns(first + (f64x2){0, 1} * step);
  const Phase high = LANES > 2 ? phase_of_turns(first + (f64x2){2, 3} * step) : low;
  store_four(re, low.re, high.re);
  store_four(im, low.im, high.im);
  return (VComplex){load(re), load(im)};
}
