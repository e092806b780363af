// The transform of shapes, term by term: for a few shapes, or a few frequencies.
#include "core/phase.h"

typedef struct {
  const double *boxes;    // x0, y0, x1, y1, and the value's two parts
  const double *rings;    // an origin, the value's two parts, and where its edges and then its nodes end in `elements`
  const double *elements; // a midpoint, measured from the ring's origin, and the step along the outline
  const double *frequencies[2];
  double *results;
  u32 box_count, ring_count, count, chunk;
} ClosedFormJob;

// sin(πt) / (πt) - 1, without cancellation.
INLINE f64x2 sinc_less_one(f64x2 t) {
  const f64x2 x = t * (TWO_PI / 2), xx = x * x;
  const f64x2 series = ((((xx * (-1.0 / 39916800) + 1.0 / 362880) * xx - 1.0 / 5040) * xx + 1.0 / 120) * xx - 1.0 / 6);
  return pick_f64(xx < 0.0625, series * xx, phase_of_turns(t * 0.5).im / x - 1);
}

// Adds size · value · exp(-2πi turns).
INLINE void add_term(Phase *sum, Phase size, const double *value, f64x2 turns) {
  const Phase term = times_phase(size, phase_of_turns(-turns));
  sum->re += term.re * value[0] - term.im * value[1];
  sum->im += term.re * value[1] + term.im * value[0];
}

// Frequencies are kept this far from zero. That changes no digit, and every quotient then has its limit.
#define NEAR_ZERO 0x1p-200

INLINE f64x2 off_zero(f64x2 k) { return pick_f64(k * k < NEAR_ZERO * NEAR_ZERO, splat_f64(NEAR_ZERO), k); }

static Phase sum_boxes(const ClosedFormJob *job, f64x2 m, f64x2 n) {
  const f64x2 scale = (4 / (TWO_PI * TWO_PI)) / (m * n);
  Phase sum = {0};
  for (const double *box = job->boxes; box < job->boxes + 6 * job->box_count; box += 6) {
    const double half_width = (box[2] - box[0]) / 2, half_height = (box[3] - box[1]) / 2;
    const f64x2 size = phase_of_turns(m * half_width).im * phase_of_turns(n * half_height).im * scale;
    add_term(&sum, (Phase){size, splat_f64(0)}, box + 4, m * (box[0] + half_width) + n * (box[1] + half_height));
  }
  return sum;
}

// By the divergence theorem a ring gives i / (2π|k|²) ∮ (exp(-2πi k·x) - 1) k × dx. The 1 integrates to nothing, and
// taking it off keeps the digits of a ring that is small beside the wavelength.
static Phase sum_rings(const ClosedFormJob *job, f64x2 m, f64x2 n) {
  const f64x2 scale = 1 / (TWO_PI * (m * m + n * n));
  Phase sum = {0};
  u32 e = 0;
  for (const double *ring = job->rings; ring < job->rings + 6 * job->ring_count; ring += 6) {
    f64x2 re = splat_f64(0), im = splat_f64(0);
    for (const u32 edge_end = ring[4], end = ring[5]; e < end; e++) {
      const double *element = job->elements + 4 * e;
      const f64x2 across = m * element[3] - n * element[2];
      const f64x2 less = e < edge_end ? sinc_less_one(m * element[2] + n * element[3]) : splat_f64(0);
      const Phase half = phase_of_turns((m * element[0] + n * element[1]) * 0.5);
      const f64x2 twice = (less + 1) * half.im * 2;
      re += across * twice * half.re;
      im += across * (less - twice * half.im);
    }
    add_term(&sum, (Phase){re * scale, im * scale}, ring + 2, m * ring[0] + n * ring[1]);
  }
  return sum;
}

KERNEL(sum_closed_forms, ClosedFormJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 k = range.begin; k < range.end; k += 2) {
    const f64x2 m = off_zero(load_f64(job->frequencies[0] + k)), n = off_zero(load_f64(job->frequencies[1] + k));
    const Phase boxes = sum_boxes(job, m, n), rings = sum_rings(job, m, n);
    const f64x2 re = boxes.re + rings.re, im = boxes.im + rings.im;
    store_f64(job->results + 2 * k, SHUFFLE(re, im, 0, 2));
    if (k + 1 < range.end) store_f64(job->results + 2 * k + 2, SHUFFLE(re, im, 1, 3));
  }
}
