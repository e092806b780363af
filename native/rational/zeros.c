// The zeros in the disc of v(z) = Σ yₖ φₖ(z) − shift, where φₖ is the orthonormal basis of Takenaka and Malmquist:
// √(1 − |γₖ|²) / (1 − z conj γₖ) times the Blaschke factors of the earlier poles. In that basis v does not cancel.
#include "rational/pole.h"

#include <math.h>

// Six doubles.
typedef struct {
  Wide z;
  double is_settled, spare;
} Zero;

typedef struct {
  const Pole *poles;
  const double *weights; // yₖ √(1 − |γₖ|²)
  Zero *zeros;           // scratch for all the numerator's count − 1 zeros
  double *exponents;     // of those that settle in the disc
  u32 *found;
  u32 count, expected;
  double shift;
} DiscZerosJob;

// The zeros in the disc lie near the first poles, and the others near the reflections of the later ones.
static Zero first_guess(const DiscZerosJob *job, u32 k) {
  const Pole *p = job->poles + (k < job->expected ? k : k + 1);
  const Phase turn = phase_of_turns(splat_f64(0.1 + 0.381966 * k));
  const f64x2 aside = {turn.re[0], turn.im[0]};
  const double square = squared(p->value);
  f64x2 step = aside * (0.05 * p->gap);
  if (k >= job->expected)
    step = square < 1e-4 ? aside * 100 : times(p->value, aside * 0.05 + (f64x2){1, 0}) * (p->gap / square);
  return (Zero){wide_sum(p->base, (Wide){p->offset + step, {0, 0}}), false, 0};
}

// The logarithmic derivative of v's numerator. False where v is lost in its own rounding.
INLINE bool numerator_slope(const DiscZerosJob *job, Wide z, f64x2 *slope) {
  f64x2 value = {0, 0}, derivative = {0, 0}, denominators = {0, 0};
  double noise = 0; // the sum of the terms' squares
  for (u32 k = job->count; k--;) {
    const Pole *p = job->poles + k;
    const f64x2 apart = from_pole(z, p), kernel = kernel_at(apart, p), factor = times(apart, kernel);
    const f64x2 term = times(load_f64(job->weights + 2 * k), kernel), pull = times(conjugate(p->value), kernel);
    const f64x2 next = term + times(value, factor);
    derivative = times(derivative, factor) + (times(value, kernel) + times(next, pull));
    value = next;
    noise = squared(term) + noise * squared(factor);
    denominators += pull;
  }
  value[0] -= job->shift;
  if (!(squared(value) > 1e-31 * noise)) return false;
  *slope = times(derivative, reciprocal(value)) - denominators;
  return true;
}

// One step of the iteration of Ehrlich and Aberth, in which the zeros repel one another so that none is found twice.
static void improve(const DiscZerosJob *job, Zero *zero) {
  f64x2 slope;
  zero->is_settled = true;
  if (!numerator_slope(job, zero->z, &slope)) return;
  double room = INFINITY;
  for (const Zero *other = job->zeros; other < job->zeros + job->count - 1; other++) {
    const f64x2 apart = (zero->z.high - other->z.high) + (zero->z.low - other->z.low);
    const double square = squared(apart);
    if (square == 0) continue;
    slope -= conjugate(apart) / square;
    if (square < room) room = square;
  }
  const f64x2 step = reciprocal(slope);
  if (!(squared(step) < 1e30)) return;
  zero->z = wide_sum(zero->z, (Wide){-step, {0, 0}});
  // Convergence is cubic, so after a step this small nothing is left. Zeros outside are wanted only to repel.
  const double depth = depth_of(zero->z);
  if (depth * depth < room) room = depth * depth;
  zero->is_settled = depth < -1e16 || squared(step) < (depth > 0 ? 1e-16 : 1e-4) * room + 1e-62;
}

// An important pole hardly moves, and its zero must then round to the very same angle, whole turns included.
static f64x2 exponent_of_zero(const DiscZerosJob *job, Wide z) {
  for (const Pole *p = job->poles; p < job->poles + job->count; p++) {
    const f64x2 apart = from_pole(z, p);
    if (p->gap > 0.5 || squared(apart) > 1e-2 * p->gap * p->gap) continue;
    const f64x2 ratio = times(apart, reciprocal(p->value));
    return p->exponent - (f64x2){0.5 * log1p(2 * ratio[0] + squared(ratio)), atan2(ratio[1], 1 + ratio[0])};
  }
  return exponent_of(z);
}

KERNEL(disc_zeros, DiscZerosJob) {
  enum { MOST_ROUNDS = 200 };
  const u32 degree = job->count - 1;
  for (u32 k = 0; k < degree; k++) job->zeros[k] = first_guess(job, k);
  for (u32 round = 0; round < MOST_ROUNDS; round++) {
    u32 settled = 0, inside = 0, settled_inside = 0;
    for (Zero *zero = job->zeros; zero < job->zeros + degree; zero++) {
      if (!zero->is_settled) improve(job, zero);
      const bool is_inside = depth_of(zero->z) > 0;
      settled += !!zero->is_settled, inside += is_inside, settled_inside += is_inside && zero->is_settled;
    }
    if (settled == degree || (settled_inside == inside && inside == job->expected)) break;
  }
  u32 found = 0;
  for (const Zero *zero = job->zeros; zero < job->zeros + degree; zero++)
    if (depth_of(zero->z) > 1e-31) store_f64(job->exponents + 2 * found++, exponent_of_zero(job, zero->z));
  *job->found = found;
}
