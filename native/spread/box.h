// A box of cells, copied out of the grid while a stretch of sorted points works on it.
//
// The copy is compact, so a window's rows share a few pages; the grid is read in one tight loop and not by stalls in
// the middle of the arithmetic; and the sum in a crowded cell starts afresh for each stretch, which keeps its digits.
#pragma once

#include "core/real.h"

// A third of a second-level cache.
#define BOX_CELLS (384 * 1024 / sizeof(Complex))

// Index 0 is the grid's last axis. An axis that the grid lacks has length 1.
typedef struct {
  u32 corner[3], lengths[3];
  u32 strides[3], cells; // of the copy
} Box;

// The box that windows reach from first taps between `low` and `high`.
INLINE Box box_between(u32x4 low, u32x4 high, u32 dimensions, u32 width) {
  Box box = {.lengths = {1, 1, 1}};
  UNROLLED
  for (u32 a = 0; a < 3; a++)
    if (a < dimensions) box.corner[a] = low[a], box.lengths[a] = high[a] - low[a] + width;
#if PRECISION == 32
  // Whole vectors, as in stencil.c.
  box.corner[0] = low[0] & ~1u;
  box.lengths[0] = (high[0] & ~1u) - box.corner[0] + (width / 2 + 1) * 2;
#endif
  // An odd number of cache lines in each row and plane spreads them over the cache's sets.
  const u32 line = CACHE_LINE / sizeof(Complex);
  box.strides[0] = 1;
  box.strides[1] = ((box.lengths[0] + line - 1) / line | 1) * line;
  box.strides[2] = box.strides[1] * (box.lengths[1] | 1);
  box.cells = box.strides[2] * box.lengths[2];
  return box;
}

// Copies the box from the grid, or adds the copy to the grid.
INLINE void exchange_box(const Box *box, real *copy, real *grid, const u32 *grid_strides, bool to_grid) {
  const u32 length = 2 * box->lengths[0];
  for (u32 a = 0; a < 3; a++) grid += 2 * box->corner[a] * grid_strides[a];
  for (u32 k = 0; k < box->lengths[2]; k++) {
    real *plane = grid + 2 * k * grid_strides[2];
    for (u32 j = 0; j < box->lengths[1]; j++) touch(plane + 2 * j * grid_strides[1], length * sizeof(real));
    for (u32 j = 0; j < box->lengths[1]; j++) {
      real *row = plane + 2 * j * grid_strides[1], *local = copy + 2 * (k * box->strides[2] + j * box->strides[1]);
      for (u32 i = 0; i < length; i += LANES) {
        if (to_grid)
          store(row + i, load(row + i) + load(local + i));
        else
          store(local + i, load(row + i));
      }
    }
  }
}
