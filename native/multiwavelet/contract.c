#include "multiwavelet/contract.h"

const double zero_fibre[MOST_WIDTH] = {0};

// Ten sums, two factors, a column entry and a product fill the registers.
#define MOST_TILE 5

// Two rows of the result at a time, `tile` vectors of each, from entry `first` on.
INLINE void multiply_tiles(const Contraction *c, u32 first, const u32 tile) {
  const u32 width = c->width, length = c->length;
  const double *const *end = c->columns + c->count;
  // A lone row is stored over its idle partner.
  const u32 pitch = length > 1 ? width : 0;
  for (u32 n = 0; n < length; n += 2) {
    f64x2 *upper = (f64x2 *)(c->target + n * width + first), *lower = (f64x2 *)((double *)upper + pitch);
    f64x2 a[MOST_TILE] = {0}, b[MOST_TILE] = {0};
    if (c->has_sum) {
      UNROLLED
      for (u32 i = 0; i < tile; i++) a[i] = upper[i], b[i] = lower[i];
    }
    const f64x2 *z = c->factors + n;
    NOT_UNROLLED
    for (const double *const *column = c->columns; column != end; column++, z += width) {
      const f64x2 *entries = (const f64x2 *)(*column + first);
      const f64x2 x = z[0], y = z[1];
      UNROLLED
      for (u32 i = 0; i < tile; i++) a[i] += entries[i] * x, b[i] += entries[i] * y;
    }
    UNROLLED
    for (u32 i = 0; i < tile; i++) lower[i] = b[i], upper[i] = a[i];
  }
}

#define TILES(tile)                                                                                                    \
  OUTLINE void multiply_##tile(const Contraction *c, u32 first) { multiply_tiles(c, first, tile); }
TILES(1)
TILES(2)
TILES(3)
TILES(4)
TILES(5)

void flush_contraction(Contraction *c) {
  for (u32 first = 0, left = c->width / 2; left > 0;) {
    const u32 tile = left <= MOST_TILE ? left : left <= 2 * MOST_TILE ? (left + 1) / 2 : 4;
    if (tile == 5)
      multiply_5(c, first);
    else if (tile == 4)
      multiply_4(c, first);
    else if (tile == 3)
      multiply_3(c, first);
    else if (tile == 2)
      multiply_2(c, first);
    else
      multiply_1(c, first);
    first += 2 * tile, left -= tile;
  }
  c->count = 0, c->has_sum = true;
}

void contract_pair(BlockShape shape, const double *matrix, const double *left, const double *right, double *target) {
  Contraction c;
  for (u32 j = 0; j < shape.fibres; j++) {
    begin_contraction(&c, shape, target + j * shape.length * shape.width, false);
    NOT_UNROLLED
    for (u32 k = 0, at = j * shape.length; k < shape.width; k++, at += shape.slab) {
      if (right)
        push_mirrored(&c, matrix + k * shape.width, left + at, right + at, k & 1 ? -1 : 1);
      else
        push_apart(&c, matrix + k * shape.width, left + at, left + at);
    }
    flush_contraction(&c);
  }
}

void resize_block(const double *source, u32 from, double *target, u32 to, u32 dimensions) {
  const BlockShape in = block_shape(from, dimensions), out = block_shape(to, dimensions);
  for (u32 i = 0; i < out.fibres; i++) {
    for (u32 j = 0; j < out.length; j++, target += to) {
      const u32 shared = i < in.fibres && j < in.length ? from : 0, row = (i * in.length + j) * from;
      NOT_UNROLLED
      for (u32 k = 0; k < to; k += 2) store_f64(target + k, k < shared ? load_f64(source + row + k) : splat_f64(0));
    }
  }
}
