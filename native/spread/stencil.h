// The innermost loops: a batch of points added to the grid, or read from it. There is one for each width and dimension.
#pragma once

#include "core/real.h"
#include "spread/window.h"

typedef struct {
  real *grid;
  u32 row_step, plane_step; // in real numbers
  Weights weights[3];       // from the last axis, along which cells are neighbours, back to the first
} Stencil;

// `cells` holds the cell of each point's first tap.
typedef void StencilLoop(const Stencil *stencil, const u32 *cells, Complex *values, u32 count);

#define spreading_loop WITH_PRECISION(spreading_loop)
#define interpolating_loop WITH_PRECISION(interpolating_loop)
StencilLoop *spreading_loop(u32 dimensions, u32 width);
StencilLoop *interpolating_loop(u32 dimensions, u32 width);
