// The one tensor contraction that every multiwavelet kernel is made of.
//
// A block holds width^dimensions Legendre coefficients, and the width is even. A contraction sums over the block's
// first index and puts the new index last, so one for each axis brings the indices back into order.
//
// Mirroring a box changes the sign of its odd coefficients. So where a matrix F acts on a box to the left, S F S acts
// on its mirror image to the right, with S = diag(1, -1, 1, ...). The even rows of the sum then need only left + S
// right, and the odd rows only left - S right. Those two ride in the lanes of one vector, and two boxes cost as much as
// one.
#pragma once

#include "core/vector.h"

#define MOST_WIDTH 24
#define MOST_ROWS 48

// The middle index counts a block's fibres, and the last runs along one. Without such an index the count is 1.
typedef struct {
  u32 width, fibres, length, slab, size;
} BlockShape;

INLINE BlockShape block_shape(u32 width, u32 dimensions) {
  const u32 fibres = dimensions > 2 ? width : 1, length = dimensions > 1 ? width : 1;
  return (BlockShape){width, fibres, length, fibres * length, fibres * length * width};
}

// The products that wait to be added to one fibre's `length` rows of the result.
typedef struct {
  u32 count, width, length;
  bool has_sum;
  double *target;
  const double *columns[MOST_ROWS];
  f64x2 factors[MOST_ROWS * MOST_WIDTH] __attribute__((aligned(CACHE_LINE)));
} Contraction;

extern const double zero_fibre[MOST_WIDTH];

void flush_contraction(Contraction *c);

// target = F left + S F S right, where `matrix` holds F's columns. `right` may be null.
void contract_pair(BlockShape shape, const double *matrix, const double *left, const double *right, double *target);

// Copies a block into one of another width, with zeros for the degrees that it lacks.
void resize_block(const double *source, u32 from, double *target, u32 to, u32 dimensions);

INLINE double *block_at(u32 address) { return (double *)(uintptr_t)address; }

INLINE double sum_of_squares(const double *x, u32 count) {
  f64x2 sum = {0, 0};
  NOT_UNROLLED
  for (u32 i = 0; i < count; i += 2) sum += load_f64(x + i) * load_f64(x + i);
  return sum[0] + sum[1];
}

INLINE void begin_contraction(Contraction *c, BlockShape shape, double *target, bool has_sum) {
  c->count = 0, c->width = shape.width, c->length = shape.length, c->has_sum = has_sum, c->target = target;
}

INLINE f64x2 *next_factors(Contraction *c, const double *column) {
  if (c->count == MOST_ROWS) flush_contraction(c);
  c->columns[c->count] = column;
  return c->factors + c->width * c->count++;
}

// The column's even entries will multiply one fibre, and its odd entries another.
INLINE void push_apart(Contraction *c, const double *column, const double *even, const double *odd) {
  f64x2 *z = next_factors(c, column);
  const u32 length = c->length;
  NOT_UNROLLED
  for (u32 n = 0; n < length; n += 2, z += 2) {
    const f64x2 u = load_f64(even + n), v = load_f64(odd + n);
    z[0] = SHUFFLE(u, v, 0, 2), z[1] = SHUFFLE(u, v, 1, 3);
  }
}

// The column's even entries will multiply left + sign right, and its odd entries left - sign right.
INLINE void push_mirrored(Contraction *c, const double *column, const double *left, const double *right, double sign) {
  f64x2 *z = next_factors(c, column);
  const u32 length = c->length;
  NOT_UNROLLED
  for (u32 n = 0; n < length; n += 2, z += 2) {
    const f64x2 a = load_f64(left + n), b = load_f64(right + n) * splat_f64(sign), u = a + b, v = a - b;
    z[0] = SHUFFLE(u, v, 0, 2), z[1] = SHUFFLE(u, v, 1, 3);
  }
}
