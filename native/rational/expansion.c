// A function in the orthonormal basis of a list of poles, which may repeat (Takenaka and Malmquist):
// f = 2 Re Σ cⱼ conj(z φⱼ), with φⱼ = √(1 − |γⱼ|²) Bⱼ / (1 − z conj γⱼ) and Bⱼ the Blaschke product of the earlier
// poles.
#include "rational/pole.h"

#include <math.h>

// Two quadrature nodes, one in each lane.
typedef struct {
  Wide re, im; // z
  f64x2 weight, rest, product_re, product_im, term_re, term_im;
} NodePair;

typedef struct {
  const double *origins, *offsets, *weights, *values;
  double *nodes;
  u32 panels, order; // `order` is even
} StartExpansionJob;

KERNEL(start_expansion, StartExpansionJob) {
  NodePair *node = (NodePair *)job->nodes;
  for (u32 panel = 0, i = 0; panel < job->panels; panel++) {
    const Wide origin = unit_of_turns(job->origins[panel]);
    const double re = origin.high[0], im = origin.high[1];
    for (; i < (panel + 1) * job->order; i += 2, node++) {
      const Phase half = phase_of_turns(0.5 * load_f64(job->offsets + i));
      const f64x2 along = -2 * half.im * half.im, across = 2 * half.im * half.re;
      node->re = exact_sum(splat_f64(re), origin.low[0] + (re * along - im * across));
      node->im = exact_sum(splat_f64(im), origin.low[1] + (im * along + re * across));
      node->weight = load_f64(job->weights + i), node->rest = load_f64(job->values + i);
      node->product_re = splat_f64(1), node->product_im = splat_f64(0);
    }
  }
}

INLINE Phase nodes_from_pole(const NodePair *node, const Pole *p) {
  const double *high = (const double *)&p->base.high, *low = high + 2, *offset = high + 4;
  return (Phase){((node->re.high - high[0]) + (node->re.low - low[0])) - offset[0],
                 ((node->im.high - high[1]) + (node->im.low - low[1])) - offset[1]};
}

typedef struct {
  const Pole *candidates;
  double *nodes;
  double *coefficients; // of each candidate, or zero if it was passed over
  double *largest;      // of what is left of the function
  u32 count, pairs;
  double level;
} GrowExpansionJob;

// Appends each candidate in turn whose term peaks above `level`, and takes that term off the function. The quadrature
// then only has to be accurate relative to what is left.
KERNEL(grow_expansion, GrowExpansionJob) {
  NodePair *const nodes = (NodePair *)job->nodes, *const end = nodes + job->pairs;
  for (u32 j = 0; j < job->count; j++) {
    const Pole p = job->candidates[j];
    f64x2 re = {0, 0}, im = {0, 0};
    NOT_UNROLLED
    for (NodePair *node = nodes; node != end; node++) {
      const Phase d = nodes_from_pole(node, &p);
      const f64x2 inverse = 1 / (d.re * d.re + d.im * d.im), mass = node->weight * node->rest;
      re += mass * (node->term_re = (node->product_re * d.re - node->product_im * d.im) * inverse);
      im += mass * (node->term_im = (node->product_re * d.im + node->product_im * d.re) * inverse);
    }
    const f64x2 sum = {sum_of(re), sum_of(im)};
    const bool is_taken = 4 * sqrt(squared(sum)) > job->level;
    store_f64(job->coefficients + 2 * j, is_taken ? sum * sqrt(p.gap) : splat_f64(0));
    if (!is_taken) continue;
    re = splat_f64(2 * p.gap * sum[0]), im = splat_f64(2 * p.gap * sum[1]);
    NOT_UNROLLED
    for (NodePair *node = nodes; node != end; node++) {
      const Phase d = nodes_from_pole(node, &p);
      const f64x2 x = d.re * node->re.high + d.im * node->im.high, y = d.im * node->re.high - d.re * node->im.high;
      node->rest -= re * node->term_re + im * node->term_im;
      node->product_re = node->term_re * x - node->term_im * y;
      node->product_im = node->term_re * y + node->term_im * x;
    }
  }
  double largest = 0;
  for (NodePair *node = nodes; node != end; node++) {
    const f64x2 size = magnitudes(node->rest);
    if (size[0] > largest) largest = size[0];
    if (size[1] > largest) largest = size[1];
  }
  *job->largest = largest;
}

typedef struct {
  const Pole *poles, *new_poles;
  double *coefficients;     // on return, those of what the new basis leaves, less its Blaschke product
  double *new_coefficients; // in the basis ψ of the new poles
  double *hankel;           // null, or for ∫ f z φⱼ ψₖ dx
  u32 count, new_count;
} ChangeBasisJob;

// Swapping two neighbours in the list of poles is a rotation of their two coefficients. Each new pole is put at the
// end of the list, and swapped to its front.
KERNEL(change_pole_basis, ChangeBasisJob) {
  f64x2 *x = (f64x2 *)job->coefficients, *hankel = (f64x2 *)job->hankel;
  for (u32 k = 0; k < job->new_count; k++) {
    const Pole *q = job->new_poles + k;
    const double new_root = sqrt(q->gap);
    f64x2 y = {0, 0};
    for (u32 j = job->count; j--;) {
      const double root = sqrt(job->poles[j].gap);
      const f64x2 apart = difference(job->poles + j, q), inverse = kernel_at(apart, q), old = x[j];
      if (hankel) hankel[j + k * job->count] = times(new_root * old + root * times(y, conjugate(q->value)), inverse);
      x[j] = times(times(apart, old) + root * new_root * y, inverse);
      y = times(root * new_root * old - times(y, conjugate(apart)), inverse);
    }
    store_f64(job->new_coefficients + 2 * k, y);
  }
}

typedef struct {
  const Pole *poles;
  double *columns;
  u32 count, column_count;
} ShiftColumnsJob;

// Applies the triangular matrix whose eigenvectors are conj φ(γ), with the eigenvalues conj γ.
KERNEL(shift_pole_columns, ShiftColumnsJob) {
  for (u32 k = 0; k < job->column_count; k++) {
    f64x2 *x = (f64x2 *)job->columns + k * job->count, carried = {0, 0};
    for (u32 j = job->count; j--;) {
      const f64x2 old = x[j], pole = job->poles[j].value;
      const double root = sqrt(job->poles[j].gap);
      x[j] = times(old, conjugate(pole)) + root * carried;
      carried = root * old - times(carried, pole);
    }
  }
}

typedef struct {
  const Pole *poles;    // distinct
  double *coefficients; // the residues on return
  double *scratch;      // as long
  u32 count;
} ExpansionResiduesJob;

// Solves Σᵢ αᵢ φₖ(γᵢ) = cₖ, which is triangular.
KERNEL(expansion_residues, ExpansionResiduesJob) {
  f64x2 *c = (f64x2 *)job->coefficients, *basis = (f64x2 *)job->scratch;
  for (u32 i = job->count; i--;) {
    f64x2 product = {1, 0};
    for (u32 k = 0; k < i; k++) {
      const Pole *p = job->poles + k;
      const f64x2 apart = difference(job->poles + i, p), term = times(product, kernel_at(apart, p));
      basis[k] = term * sqrt(p->gap), product = times(term, apart);
    }
    c[i] = times(c[i], reciprocal(product)) * sqrt(job->poles[i].gap);
    for (u32 k = 0; k < i; k++) c[k] -= times(c[i], basis[k]);
  }
}
