// The innermost loops: a batch of points added to the grid, or read from it. There is one for each width and dimension.
#pragma once

#include "core/real.h"
#include "spread/window.h"

typedef struct {
  Weights weights[3]; // from the last axis, along which cells are neighbours, back to the first
  // V8 delays arithmetic until its result is stored, and spills every load that waits for it. A store after each row
  // keeps the rows apart.
  volatile vreal anchor;
  real *grid;
  u32 row_step, plane_step; // in real numbers
} Stencil;

// `cells` holds the cell of each point's first tap.
typedef void StencilLoop(Stencil *stencil, const u32 *cells, Complex *values, u32 count);

#define spreading_loop WITH_PRECISION(spreading_loop)
#define interpolating_loop WITH_PRECISION(interpolating_loop)
StencilLoop *spreading_loop(u32 dimensions, u32 width);
StencilLoop *interpolating_loop(u32 dimensions, u32 width);
