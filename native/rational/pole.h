// A pole γ = exp(−τ), kept so that its distances to other poles and to the circle all have high relative accuracy.
#pragma once

#include "fitting/complex.h"
#include "rational/wide.h"

// Twelve doubles. Near the circle γ is the point of the circle on its ray, plus a small offset. The bases of two poles
// on one ray then cancel exactly, however close to the circle they are.
typedef struct {
  Wide base;
  f64x2 offset, value, exponent;
  double gap;   // 1 − |γ|²
  double reach; // below this squared distance, a difference of positions has lost digits
} Pole;

Pole pole_of(f64x2 exponent);
f64x2 exponent_of(Wide z);
f64x2 close_difference(const Pole *a, const Pole *b);

// z − γ
INLINE f64x2 from_pole(Wide z, const Pole *p) { return ((z.high - p->base.high) + (z.low - p->base.low)) - p->offset; }

// γa − γb
INLINE f64x2 difference(const Pole *a, const Pole *b) {
  const f64x2 rough = ((a->base.high - b->base.high) + (a->base.low - b->base.low)) + (a->offset - b->offset);
  return squared(rough) < b->reach ? close_difference(a, b) : rough;
}

// 1 / (1 − z conj γ), given z − γ. Written so, it does not cancel.
INLINE f64x2 kernel_at(f64x2 apart, const Pole *p) {
  return reciprocal((f64x2){p->gap, 0} - times(apart, conjugate(p->value)));
}

// 1 − |z|²
INLINE double depth_of(Wide z) {
  const Wide squares = exact_product(z.high, z.high);
  const Wide sum = exact_sum(squares.high, SHUFFLE(squares.high, squares.high, 1, 0));
  return (1 - sum.high[0]) - (sum.low[0] + sum_of(squares.low + 2 * z.high * z.low));
}

INLINE f64x2 magnitudes(f64x2 z) { return (f64x2)((i64x2)z & INT64_MAX); }
