// From exponents to poles and back, and the values of a function from its poles.
#include "rational/pole.h"

#include <math.h>

Pole pole_of(f64x2 exponent) {
  const Wide ray = unit_of_angle(-exponent[1]);
  const double size = exp(-exponent[0]), inward = expm1(-exponent[0]);
  Pole p = {ray, ray.high * inward, ray.high * size, exponent, -inward * (1 + size), 0};
  if (size < 0.5) p.base = (Wide){p.value, {0, 0}}, p.offset = splat_f64(0);
  p.reach = 1e-3 * (size < 0.5 ? size * size : inward * inward);
  return p;
}

f64x2 exponent_of(Wide z) {
  const double depth = depth_of(z), angle = atan2(z.high[1], z.high[0]);
  // The origin has no exponent, but exp(−700) is as good as zero.
  if (depth > 0.01) return (f64x2){fmin(700, -log(hypot(z.high[0], z.high[1]))), -angle};
  const Wide ray = unit_of_angle(angle);
  const f64x2 aside = times((z.high - ray.high) + (z.low - ray.low), conjugate(ray.high));
  return (f64x2){-0.5 * log1p(-depth), -(angle + aside[1] / (1 + aside[0]))};
}

// γb expm1(τb − τa)
f64x2 close_difference(const Pole *a, const Pole *b) {
  const double re = expm1(b->exponent[0] - a->exponent[0]);
  const double im = wrapped_angle(exact_sum(splat_f64(b->exponent[1]), splat_f64(-a->exponent[1])));
  if (im == 0) return b->value * re;
  const double half = sin(im / 2);
  return times(b->value, (f64x2){re - 2 * half * half * (1 + re), sin(im) * (1 + re)});
}

typedef struct {
  const double *exponents;
  Pole *poles;
  u32 count, chunk;
} PlacePolesJob;

KERNEL(place_poles, PlacePolesJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i++) job->poles[i] = pole_of(load_f64(job->exponents + 2 * i));
}

typedef struct {
  const Pole *poles;
  const double *residues;
  double *values; // the points x on entry
  u32 pole_count, count, chunk;
  double constant;
  bool is_sharp; // whether a pole is so near the circle that the rounding of exp(2πix) would show
} PoleSumJob;

// constant + 2 Re Σ α / (exp(2πix) − γ), with one point in each lane.
KERNEL(sum_poles, PoleSumJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i += 2) {
    const u32 next = min_u32(i + 1, range.end - 1);
    Wide re = {0}, im = {0};
    if (job->is_sharp) {
      const Wide a = unit_of_turns(job->values[i]), b = unit_of_turns(job->values[next]);
      re = (Wide){SHUFFLE(a.high, b.high, 0, 2), SHUFFLE(a.low, b.low, 0, 2)};
      im = (Wide){SHUFFLE(a.high, b.high, 1, 3), SHUFFLE(a.low, b.low, 1, 3)};
    } else {
      const Phase z = phase_of_turns((f64x2){job->values[i], job->values[next]});
      re.high = z.re, im.high = z.im;
    }
    f64x2 sum = {0, 0};
    const double *residue = job->residues;
    NOT_UNROLLED
    for (const Pole *p = job->poles, *end = p + job->pole_count; p != end; p++, residue += 2) {
      const double *high = (const double *)&p->base.high, *low = high + 2, *offset = high + 4;
      const f64x2 x = ((re.high - high[0]) + (re.low - low[0])) - offset[0];
      const f64x2 y = ((im.high - high[1]) + (im.low - low[1])) - offset[1];
      sum += (x * residue[0] + y * residue[1]) / (x * x + y * y);
    }
    job->values[i] = job->constant + 2 * sum[0];
    job->values[next] = job->constant + 2 * sum[1];
  }
}

typedef struct {
  const Pole *poles;
  const double *residues;
  double *coefficients;
  u32 pole_count, count, chunk;
} PolePowersJob;

// Σ α γᵏ for k from 0. Each task starts its powers afresh, so that rounding cannot build up.
KERNEL(sum_pole_powers, PolePowersJob) {
  const Range range = task_range(task, job->chunk, job->count);
  f64x2 *sums = (f64x2 *)job->coefficients;
  for (u32 k = range.begin; k < range.end; k++) sums[k] = splat_f64(0);
  for (u32 i = 0; i < job->pole_count; i++) {
    const Pole *p = job->poles + i;
    const double decay = p->exponent[0] * range.begin;
    if (decay > 700) continue;
    const double angle = wrapped_angle(exact_product(splat_f64(-p->exponent[1]), splat_f64(range.begin)));
    f64x2 term = times(load_f64(job->residues + 2 * i), unit_of_angle(angle).high * exp(-decay));
    for (u32 k = range.begin; k < range.end; k++, term = times(term, p->value)) sums[k] += term;
  }
}
