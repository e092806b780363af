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

INLINE void spread(const Stencil *stencil, const u32 *cells, const Complex *values, u32 count, u32 dimensions,
                   u32 width) {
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
    for (u32 k = 0; k < (dimensions == 3 ? width : 1); k++, corner += plane_step) {
      const vreal depth = splat(dimensions == 3 ? stencil->weights[2][1 + k][p] : 1);
      real *row = corner;
      UNROLLED
      for (u32 j = 0; j < width; j++, row += row_step) add_row(row, terms, depth * rows[j * BATCH], vectors);
    }
  }
}

// The weighted sum of one plane's rows, for the vectors from `begin` to `end`.
INLINE void add_plane(vreal *sums, const real *row, u32 row_step, const real *rows, vreal depth, u32 width, u32 begin,
                      u32 end) {
  _Pragma("clang loop unroll(disable)") for (const real *last = rows + width * BATCH; rows != last;
                                             rows += BATCH, row += row_step) {
    const vreal weight = depth * *rows;
    UNROLLED
    for (u32 v = begin; v < end; v++) sums[v] += load(row + v * LANES) * weight;
  }
}

INLINE void interpolate(const Stencil *stencil, const u32 *cells, Complex *values, u32 count, u32 dimensions,
                        u32 width) {
  const u32 vectors = VECTORS(width), row_step = stencil->row_step, plane_step = stencil->plane_step;
  const real *grid = stencil->grid;
  for (u32 p = 0; p < count; p++) {
    const u32 skew = skew_of(cells[p]);
    const real *along = &stencil->weights[0][1 - skew][p], *rows = &stencil->weights[1][1][p];
    const real *corner = grid + 2 * (cells[p] - skew);
    vreal sums[VECTORS(WIDEST)];
    UNROLLED
    for (u32 v = 0; v < vectors; v++) sums[v] = dimensions == 1 ? load(corner + v * LANES) : splat(0);
    if (dimensions == 2) add_plane(sums, corner, row_step, rows, splat(1), width, 0, vectors);
    if (dimensions == 3) {
      _Pragma("clang loop unroll(disable)") for (u32 k = 0; k < width; k++, corner += plane_step)
          add_plane(sums, corner, row_step, rows, splat(stencil->weights[2][1 + k][p]), width, 0, vectors);
    }
    vreal total[2];
    UNROLLED
    for (u32 v = 0; v < vectors; v++)
      total[v & 1] = v < 2 ? sums[v] * row_weight(along, v) : total[v & 1] + sums[v] * row_weight(along, v);
    put_sum(values + p, total[0] + total[1]);
  }
}

#define FOR_WIDTHS_OF_BOTH(X, name)                                                                                    \
  X(name, 2) X(name, 3) X(name, 4) X(name, 5) X(name, 6) X(name, 7) X(name, 8) X(name, 9) X(name, 10)
#if PRECISION == 32
#define FOR_WIDTHS(X, name) FOR_WIDTHS_OF_BOTH(X, name)
#else
#define FOR_WIDTHS(X, name)                                                                                            \
  FOR_WIDTHS_OF_BOTH(X, name) X(name, 11) X(name, 12) X(name, 13) X(name, 14) X(name, 15) X(name, 16)
#endif

#define DEFINE_ONE(name, dimensions, width)                                                                            \
  static void name##_##dimensions##d_##width(const Stencil *stencil, const u32 *cells, Complex *values, u32 count) {   \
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
