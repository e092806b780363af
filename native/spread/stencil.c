#include "spread/stencil.h"
#include "core/real.h"

#if PRECISION == 32
// A vector holds two cells. A row starts on an even cell, so that every load meets an earlier store whole or not at
// all: a partial overlap stalls the processor.
#define VECTORS(width) ((width) / 2 + 1)
INLINE u32 skew_of(u32 cell) { return cell & 1; }
INLINE vreal repeat(const Complex *z) { return (vreal)(i64x2){*(const FloatPair *)z, *(const FloatPair *)z}; }
INLINE void put_sum(Complex *z, vreal v) { *(FloatPair *)z = ((i64x2)(v + SHUFFLE(v, v, 2, 3, 0, 1)))[0]; }

INLINE vreal row_weight(const real *taps, u32 v) {
  return SHUFFLE(splat(taps[2 * v * BATCH]), splat(taps[(2 * v + 1) * BATCH]), 0, 1, 6, 7);
}
#else
#define VECTORS(width) (width)
INLINE u32 skew_of(__attribute__((unused)) u32 cell) { return 0; }
INLINE vreal repeat(const Complex *z) { return load(&z->re); }
INLINE void put_sum(Complex *z, vreal v) { store(&z->re, v); }
INLINE vreal row_weight(const real *taps, u32 v) { return splat(taps[v * BATCH]); }
#endif

INLINE void add_row(real *row, const vreal *terms, vreal weight, u32 vectors) {
  UNROLLED
  for (u32 v = 0; v < vectors; v++) store(row + v * LANES, load(row + v * LANES) + terms[v] * weight);
}

INLINE void spread(Stencil *stencil, const u32 *cells, const Complex *values, u32 count, u32 dimensions, u32 width) {
  const u32 vectors = VECTORS(width), row_step = stencil->row_step, plane_step = stencil->plane_step;
  real *grid = stencil->grid;
  for (u32 p = 0; p < count; p++) {
    const u32 skew = skew_of(cells[p]);
    const real *along = &stencil->weights[0][1 - skew][p], *rows = &stencil->weights[1][1][p];
    real *corner = grid + 2 * (cells[p] - skew);
    const vreal value = repeat(values + p);
    if (dimensions == 1) {
      UNROLLED
      for (u32 v = 0; v < vectors; v++)
        store(corner + v * LANES, load(corner + v * LANES) + value * row_weight(along, v));
      continue;
    }
    vreal terms[VECTORS(WIDEST)];
    UNROLLED
    for (u32 v = 0; v < vectors; v++) terms[v] = value * row_weight(along, v);
    NOT_UNROLLED
    for (u32 k = 0; k < (dimensions == 3 ? width : 1); k++, corner += plane_step) {
      const vreal depth = splat(dimensions == 3 ? stencil->weights[2][1 + k][p] : 1);
      real *row = corner;
      UNROLLED
      for (u32 j = 0; j < width; j++, row += row_step) add_row(row, terms, depth * rows[j * BATCH], vectors);
    }
  }
}

// The most vectors of a row that are taken in one sweep. With their weights, they fill the sixteen registers.
#define SWEEP 7

// A row's vectors from `begin` to `end`, times their weights. Summed as a tree, since a chain of additions would
// outlast the processor's window on the instructions.
INLINE vreal dot_row(const real *row, const vreal *weights, u32 begin, u32 end) {
  vreal terms[SWEEP];
  const u32 count = end - begin;
  UNROLLED
  for (u32 v = 0; v < count; v++) terms[v] = load(row + (begin + v) * LANES) * weights[v];
  UNROLLED
  for (u32 step = 1; step < SWEEP; step *= 2) {
    UNROLLED
    for (u32 v = 0; v < SWEEP; v++)
      if (v % (2 * step) == 0 && v + step < count) terms[v] += terms[v + step];
  }
  return terms[0];
}

// Those columns of every row of the window.
INLINE vreal sweep(Stencil *stencil, const real *corner, u32 row_step, const real *along, const real *rows,
                   u32 dimensions, u32 width, u32 begin, u32 end) {
  vreal weights[SWEEP];
  UNROLLED
  for (u32 v = begin; v < end; v++) weights[v - begin] = row_weight(along, v);
  if (dimensions == 1) return dot_row(corner, weights, begin, end);
  vreal sum;
  UNROLLED
  for (u32 j = 0; j < width; j++, corner += row_step) {
    const vreal term = dot_row(corner, weights, begin, end) * rows[j * BATCH];
    stencil->anchor = sum = j ? sum + term : term;
  }
  return sum;
}

INLINE void interpolate(Stencil *stencil, const u32 *cells, Complex *values, u32 count, u32 dimensions, u32 width) {
  const u32 vectors = VECTORS(width), sweeps = (vectors + SWEEP - 1) / SWEEP;
  const u32 row_step = stencil->row_step, plane_step = stencil->plane_step;
  const real *grid = stencil->grid;
  for (u32 p = 0; p < count; p++) {
    const u32 skew = skew_of(cells[p]);
    const real *along = &stencil->weights[0][1 - skew][p], *rows = &stencil->weights[1][1][p];
    const real *corner = grid + 2 * (cells[p] - skew);
    vreal total = splat(0);
    NOT_UNROLLED
    for (u32 k = 0; k < (dimensions == 3 ? width : 1); k++, corner += plane_step) {
      vreal plane;
      UNROLLED
      for (u32 s = 0; s < sweeps; s++) {
        const vreal part = sweep(stencil, corner, row_step, along, rows, dimensions, width, s * vectors / sweeps,
                                 (s + 1) * vectors / sweeps);
        plane = s ? plane + part : part;
      }
      total = dimensions == 3 ? total + plane * stencil->weights[2][1 + k][p] : plane;
    }
    put_sum(values + p, total);
  }
}

// clang-format off
#define NARROW_WIDTHS(X, name) \
  X(name, 2) X(name, 3) X(name, 4) X(name, 5) X(name, 6) X(name, 7) X(name, 8) X(name, 9) X(name, 10)
#if PRECISION == 32
#define FOR_WIDTHS(X, name) NARROW_WIDTHS(X, name)
#else
#define FOR_WIDTHS(X, name) \
  NARROW_WIDTHS(X, name) X(name, 11) X(name, 12) X(name, 13) X(name, 14) X(name, 15) X(name, 16)
#endif
// clang-format on

#define DEFINE_ONE(name, dimensions, width)                                                                            \
  static void name##_##dimensions##d_##width(Stencil *stencil, const u32 *cells, Complex *values, u32 count) {         \
    name(stencil, cells, values, count, dimensions, width);                                                            \
  }
#define DEFINE(name, width) DEFINE_ONE(name, 1, width) DEFINE_ONE(name, 2, width) DEFINE_ONE(name, 3, width)
#define LIST(name, width) {name##_1d_##width, name##_2d_##width, name##_3d_##width},

FOR_WIDTHS(DEFINE, spread)
FOR_WIDTHS(DEFINE, interpolate)

StencilLoop *spreading_loop(u32 dimensions, u32 width) {
  static StencilLoop *const loops[][3] = {FOR_WIDTHS(LIST, spread)};
  return loops[width - 2][dimensions - 1];
}

StencilLoop *interpolating_loop(u32 dimensions, u32 width) {
  static StencilLoop *const loops[][3] = {FOR_WIDTHS(LIST, interpolate)};
  return loops[width - 2][dimensions - 1];
}
