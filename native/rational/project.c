// The residues that best go with new poles, and points at which to check the result.
#include "rational/pole.h"

#include <math.h>

typedef struct {
  const Pole *poles, *new_poles;
  const double *residues;
  double *new_residues;
  u32 count, new_count;
} ProjectJob;

INLINE Wide wide_difference(const Pole *a, const Pole *b) {
  const Wide bases = wide_sum(exact_sum(a->base.high, -b->base.high), (Wide){a->base.low - b->base.low, {0, 0}});
  return wide_sum(bases, exact_sum(a->offset, -b->offset));
}

// A complex quotient, and the quotient of what that leaves.
INLINE Wide wide_quotient(f64x2 a, Wide b) {
  const f64x2 inverse = reciprocal(b.high), q = times(a, inverse);
  const Wide straight = exact_product(b.high, splat_f64(q[0])),
             crossed = exact_product(times_i(b.high), splat_f64(q[1]));
  const Wide back = exact_sum(straight.high, crossed.high);
  return (Wide){q, times((a - back.high) - (back.low + straight.low + crossed.low + times(b.low, q)), inverse)};
}

// The Blaschke product of the new poles at a pole, without the factor of `left_out`.
static f64x2 blaschke(const ProjectJob *job, const Pole *at, const Pole *left_out, Wide *differences) {
  f64x2 product = {1, 0};
  for (const Pole *p = job->new_poles; p < job->new_poles + job->new_count; p++) {
    if (p == left_out) continue;
    const Wide apart = *differences++ = wide_difference(at, p);
    product = times(product, times(apart.high, kernel_at(apart.high, p)));
  }
  return product;
}

// Solves Σ βᵢ / (1 − ηᵢ conj ηⱼ) = Σ αᵢ / (1 − γᵢ conj ηⱼ) in closed form: with B the Blaschke product of the η,
// βⱼ = Σᵢ αᵢ B(γᵢ) / ((γᵢ − ηⱼ) B′(ηⱼ)). Only the sum needs more than double precision.
KERNEL(project_residues, ProjectJob) {
  const u32 m = job->new_count;
  f64x2 *residues = (f64x2 *)job->new_residues;
  Wide *sums = (Wide *)(residues + m), *differences = sums + m;
  for (u32 j = 0; j < m; j++) residues[j] = sums[j].high = sums[j].low = splat_f64(0);
  for (u32 i = 0; i < job->count; i++) {
    const f64x2 residue = load_f64(job->residues + 2 * i);
    const f64x2 weight = times(residue, blaschke(job, job->poles + i, 0, differences));
    for (u32 j = 0; j < m; j++) {
      if (squared(differences[j].high) > 1e-300)
        sums[j] = wide_sum(sums[j], wide_quotient(weight, differences[j]));
      else
        residues[j] += residue;
    }
  }
  for (u32 j = 0; j < m; j++) {
    const Pole *p = job->new_poles + j;
    residues[j] += times(sums[j].high, reciprocal(blaschke(job, p, p, differences))) * p->gap;
  }
}

typedef struct {
  const Pole *poles; // the new poles, and then others whose neighbourhoods must be seen
  double *points;
  u32 *written;
  u32 count, new_count, capacity;
  double start, pace;
} ErrorGridJob;

// Walks from `start` towards x = ½. The error of a reduction turns twice as fast as the new poles' Blaschke product,
// and elsewhere changes over the distance to the nearest pole. A step turns it by at most `pace` radians.
KERNEL(error_grid, ErrorGridJob) {
  u32 written = 0;
  for (double x = job->start; x < 0.5 && written < job->capacity;) {
    job->points[written++] = x;
    double turning = 1, nearest = 1;
    for (u32 i = 0; i < job->count; i++) {
      const Pole *p = job->poles + i;
      const double turns = x + p->exponent[1] * (1 / TWO_PI), aside = TWO_PI * (turns - rint(turns));
      // |z − γ|², roughly.
      const double size = sqrt(fabs(1 - p->gap)), inward = p->gap * (1 - size / 2);
      const double chord = aside * (1 - aside * aside * (1.0 / 24)), square = inward * inward + size * chord * chord;
      if (i < job->new_count) turning += p->gap / square;
      if (square < nearest) nearest = square;
    }
    const double step = job->pace / (TWO_PI * 2 * (turning + 1 / sqrt(nearest)));
    x += step > 1.2e-16 * fabs(x) ? step : 1.2e-16 * fabs(x);
  }
  *job->written = written;
}

typedef struct {
  const Pole *poles;
  const double *points;
  double *columns;
  u32 count, rows;
} PoleColumnsJob;

// Two columns for each pole: the values of its term with the residues 1 − |γ|² and i (1 − |γ|²).
KERNEL(pole_columns, PoleColumnsJob) {
  for (u32 i = 0; i < job->rows; i++) {
    const Wide z = unit_of_turns(job->points[i]);
    for (u32 j = 0; j < job->count; j++) {
      const f64x2 term = reciprocal(from_pole(z, job->poles + j)) * (2 * job->poles[j].gap);
      job->columns[i + 2 * j * job->rows] = term[0];
      job->columns[i + (2 * j + 1) * job->rows] = -term[1];
    }
  }
}
