// Points that are lifted off the real axis, as the Laplace transforms need. A window's polynomials are then taken at
// complex offsets, and give complex weights. In double precision only, and in one or two dimensions.
#pragma once

#include "core/real.h"
#include "spread/window.h"

// The imaginary part of a point's offset is (height - centre) scale.
typedef struct {
  const double *heights;
  double centre, scale;
} Lift;

// As in `Stencil`, index 0 is the grid's last axis.
typedef struct {
  const Window *window;
  const Lift *lifts[2];
  const real *offsets[2];
  const u32 *indices, *cells; // each point's place among the heights, and the cell of its first tap
  Complex *values;
  real *grid;
  u32 dimensions, count, row_step;
} LiftedRun;

void apply_lifted(const LiftedRun *run, bool spreading);
