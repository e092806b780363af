#include "spread/lifted.h"
#include "spread/place.h"

#define WIDEST_LIFTED 20

// [tap][real or imaginary part][point]
typedef real ComplexWeights[WIDEST_LIFTED][2][BATCH];

// Vectors in flight. Each has four running sums and two constants, which fills the registers.
#define CHAINS 2

// The coefficients are real, so each polynomial in z² is divided by the real quadratic that has z² for a root, and the
// linear remainder is evaluated. That takes half the work of Horner's rule in complex numbers.
OUTLINE void evaluate_lifted(const Window *window, const real *offsets, const real *lifts, ComplexWeights weights) {
  const u32 width = window->width, terms = window->terms; // an even number
  for (u32 start = 0; start < BATCH; start += CHAINS * LANES) {
    VComplex z[CHAINS], square[CHAINS];
    vreal trace[CHAINS], norm[CHAINS];
    UNROLLED
    for (u32 v = 0; v < CHAINS; v++) {
      z[v] = (VComplex){load(offsets + start + v * LANES), load(lifts + start + v * LANES)};
      square[v] = multiply(z[v], z[v]);
      trace[v] = square[v].re + square[v].re;
      norm[v] = square[v].re * square[v].re + square[v].im * square[v].im;
    }
    const real *c = window->coefficients;
    for (u32 left = 0; 2 * left < width; left++, c += terms) {
      vreal slope[2][CHAINS], rest[2][CHAINS]; // of the odd and the even powers
      UNROLLED
      for (u32 i = 0; i < 2 * CHAINS; i++)
        slope[i % 2][i / 2] = splat(c[i % 2]), rest[i % 2][i / 2] = splat(c[2 + i % 2]);
      NOT_UNROLLED
      for (u32 t = 4; t < terms; t += 2) {
        UNROLLED
        for (u32 i = 0; i < 2 * CHAINS; i++) {
          const u32 p = i % 2, v = i / 2;
          const vreal leading = slope[p][v];
          slope[p][v] = rest[p][v] + trace[v] * leading;
          rest[p][v] = c[t + p] - norm[v] * leading;
        }
      }
      UNROLLED
      for (u32 v = 0; v < CHAINS; v++) {
        const VComplex even = {square[v].re * slope[1][v] + rest[1][v], square[v].im * slope[1][v]};
        const VComplex odd =
            multiply(z[v], (VComplex){square[v].re * slope[0][v] + rest[0][v], square[v].im * slope[0][v]});
        const u32 at = start + v * LANES, right = width - 1 - left;
        store(weights[left][0] + at, even.re - odd.re), store(weights[left][1] + at, even.im - odd.im);
        store(weights[right][0] + at, even.re + odd.re), store(weights[right][1] + at, even.im + odd.im);
      }
    }
  }
}

// From here on a vector is one complex number, and a pointer to weights is to one point's first tap.
#define TAP (2 * BATCH)

INLINE vreal times_i(vreal z) { return SHUFFLE(z, z, 1, 0) * (vreal){-1, 1}; }
INLINE vreal weigh(vreal z, vreal iz, const real *weight) { return z * weight[0] + iz * weight[BATCH]; }

OUTLINE void spread_line(const LiftedRun *run, u32 start, u32 count, const real *along) {
  const u32 width = run->window->width;
  for (u32 p = 0; p < count; p++) {
    const vreal value = load(&run->values[start + p].re), turned = times_i(value);
    real *cell = run->grid + 2 * run->cells[start + p];
    for (u32 j = 0; j < width; j++) store(cell + 2 * j, load(cell + 2 * j) + weigh(value, turned, along + p + j * TAP));
  }
}

OUTLINE void interpolate_line(const LiftedRun *run, u32 start, u32 count, const real *along) {
  const u32 width = run->window->width;
  for (u32 p = 0; p < count; p++) {
    const real *cell = run->grid + 2 * run->cells[start + p], *weight = along + p;
    vreal plain = splat(0), turned = splat(0);
    for (u32 j = 0; j < width; j++, cell += 2, weight += TAP)
      plain += load(cell) * weight[0], turned += load(cell) * weight[BATCH];
    store(&run->values[start + p].re, plain + times_i(turned));
  }
}

// A window in the plane is taken in strips of this many columns, whose two vectors each stay in registers.
#define STRIP 4

// Spreads the value over a strip and returns it, or returns it plus the strip's sum.
INLINE vreal apply_strip(real *row, u32 row_step, const real *along, const real *down, u32 width, u32 columns,
                         vreal value, bool spreading) {
  vreal plain[STRIP], turned[STRIP];
  UNROLLED
  for (u32 v = 0; v < columns; v++) {
    plain[v] = spreading ? weigh(value, times_i(value), along + v * TAP) : splat(0);
    turned[v] = spreading ? times_i(plain[v]) : splat(0);
  }
  NOT_UNROLLED
  for (const real *end = down + width * TAP; down != end; down += TAP, row += row_step) {
    const vreal re = splat(down[0]), im = splat(down[BATCH]);
    UNROLLED
    for (u32 v = 0; v < columns; v++) {
      const vreal cell = load(row + 2 * v);
      if (spreading)
        store(row + 2 * v, cell + (plain[v] * re + turned[v] * im));
      else
        plain[v] += cell * re, turned[v] += cell * im;
    }
  }
  UNROLLED
  for (u32 v = 0; v < (spreading ? 0 : columns); v++) {
    const vreal column = plain[v] + times_i(turned[v]);
    value += weigh(column, times_i(column), along + v * TAP);
  }
  return value;
}

INLINE void apply_plane(const LiftedRun *run, u32 start, u32 count, const real *along, const real *down,
                        bool spreading) {
  const u32 width = run->window->width, step = run->row_step;
  for (u32 p = 0; p < count; p++) {
    vreal value = spreading ? load(&run->values[start + p].re) : splat(0);
    real *corner = run->grid + 2 * run->cells[start + p];
    const real *weight = along + p;
    u32 left = width;
    NOT_UNROLLED
    for (; left >= STRIP; left -= STRIP, corner += 2 * STRIP, weight += STRIP * TAP)
      value = apply_strip(corner, step, weight, down + p, width, STRIP, value, spreading);
    if (left == 1) value = apply_strip(corner, step, weight, down + p, width, 1, value, spreading);
    if (left == 2) value = apply_strip(corner, step, weight, down + p, width, 2, value, spreading);
    if (left == 3) value = apply_strip(corner, step, weight, down + p, width, 3, value, spreading);
    if (!spreading) store(&run->values[start + p].re, value);
  }
}

OUTLINE void spread_plane(const LiftedRun *run, u32 start, u32 count, const real *along, const real *down) {
  apply_plane(run, start, count, along, down, true);
}
OUTLINE void interpolate_plane(const LiftedRun *run, u32 start, u32 count, const real *along, const real *down) {
  apply_plane(run, start, count, along, down, false);
}

void apply_lifted(const LiftedRun *run, bool spreading) {
  real lifts[2][RUN];
  ComplexWeights weights[2] __attribute__((aligned(CACHE_LINE)));
  for (u32 a = 0; a < run->dimensions; a++) {
    const Lift lift = *run->lifts[a];
    for (u32 i = 0; i < run->count; i++) lifts[a][i] = (lift.heights[run->indices[i]] - lift.centre) * lift.scale;
    for (u32 i = run->count; i % BATCH; i++) lifts[a][i] = 0;
  }
  for (u32 start = 0; start < run->count; start += BATCH) {
    const u32 count = min_u32(BATCH, run->count - start);
    for (u32 a = 0; a < run->dimensions; a++)
      evaluate_lifted(run->window, run->offsets[a] + start, lifts[a] + start, weights[a]);
    if (run->dimensions == 1)
      (spreading ? spread_line : interpolate_line)(run, start, count, weights[0][0][0]);
    else
      (spreading ? spread_plane : interpolate_plane)(run, start, count, weights[0][0][0], weights[1][0][0]);
  }
}
