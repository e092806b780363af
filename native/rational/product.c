// Products and derivatives. Both make double poles, and a few simple poles on a line stand in for each of those.
#include "rational/pole.h"

#include <math.h>

enum { MOST_NODES = 7 };

typedef struct {
  const Pole *poles, *others;
  const double *residues, *other_residues;
  double *moments; // `nodes` for each pole, all zero; see place_stencils
  double *means;   // for each pole, its share of the product's mean
  u32 count, other_count, nodes, chunk;
  double other_constant, spacing;
} PartialFractionsJob;

// The part of a product that belongs to the first factor's poles. A pair that is closer than the stencils' spacing
// would get huge residues, so it is kept as the moments of a divided difference.
KERNEL(partial_fractions, PartialFractionsJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i++) {
    const Pole *p = job->poles + i;
    const f64x2 residue = load_f64(job->residues + 2 * i);
    const double unit = job->spacing * p->gap / 2;
    f64x2 *moments = (f64x2 *)job->moments + i * job->nodes, inside = {job->other_constant, 0}, mirrored = {0, 0};
    for (u32 j = 0; j < job->other_count; j++) {
      const Pole *q = job->others + j;
      const f64x2 other = load_f64(job->other_residues + 2 * j);
      // Both factors must judge a pair alike, so the difference is always formed in one order.
      const f64x2 apart = p < q ? difference(p, q) : -difference(q, p);
      const double near = job->spacing * (p->gap < q->gap ? p->gap : q->gap) / 2;
      mirrored += times(conjugate(other), kernel_at(apart, q));
      if (squared(apart) >= near * near) {
        inside += times(other, reciprocal(apart));
        continue;
      }
      f64x2 moment = times(residue, other / unit);
      for (u32 power = 1; power < job->nodes; power++, moment = times(moment, apart / -unit)) moments[power] += moment;
    }
    moments[0] = times(residue, inside + times(mirrored, p->value));
    job->means[i] = 2 * times(residue, mirrored)[0];
  }
}

typedef struct {
  const Pole *poles;
  double *moments;   // become the residues
  double *exponents; // `nodes` for each pole, the first its own
  u32 count, nodes, chunk;
  double spacing;
} StencilsJob;

// The nodes follow the ray, since an exponent's real part has digits to spare where its angle has none.
static f64x2 node_near(const Pole *p, double step) {
  if (p->gap < 0.75) return p->exponent + (f64x2){step, 0};
  return exponent_of((Wide){p->value + (f64x2){step, 0}, {0, 0}});
}

// Finds residues wₖ at nodes γ + tₖ · unit with Σ wₖ tₖᵖ equal to each moment. It uses the nodes as they were rounded.
KERNEL(place_stencils, StencilsJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const int last = job->nodes - 1;
  for (u32 i = range.begin; i < range.end; i++) {
    const Pole *p = job->poles + i;
    const double unit = job->spacing * p->gap / 2;
    f64x2 *w = (f64x2 *)job->moments + i * job->nodes, *exponents = (f64x2 *)job->exponents + i * job->nodes;
    f64x2 t[MOST_NODES] = {0};
    exponents[0] = p->exponent;
    bool is_simple = true;
    for (int k = 1; k <= last; k++) is_simple &= w[k][0] == 0 && w[k][1] == 0;
    if (is_simple) continue;
    for (int k = 1; k <= last; k++) {
      const Pole node = pole_of(exponents[k] = node_near(p, unit * (k % 2 ? (k + 1) / 2 : -k / 2)));
      t[k] = difference(&node, p) / unit;
    }
    // Björck and Pereyra's solution of a Vandermonde system.
    for (int k = 0; k < last; k++)
      for (int j = last; j > k; j--) w[j] -= times(t[k], w[j - 1]);
    for (int k = last; k--;) {
      for (int j = k + 1; j <= last; j++) w[j] = times(w[j], reciprocal(t[j] - t[j - k - 1]));
      for (int j = k; j < last; j++) w[j] -= w[j + 1];
    }
  }
}
