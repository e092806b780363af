// The weights with which a point meets the `width` cells around it, along one axis.
#pragma once

#include "core/real.h"

#if PRECISION == 32
#define WIDEST 10
#else
#define WIDEST 16
#endif

// Tap j and its mirror image, width - 1 - j, are E(z²) ∓ z O(z²) at the offset z.
typedef struct {
  u32 width, terms;
  const real *coefficients; // for each such pair, `terms` of them, from the highest power of z down
} Window;

// Weights are worked out for BATCH points at once, one point in each lane.
#define BATCH (8 * LANES)

// Row 1 + j holds tap j. The rows on either side stay zero, for the cells by which whole vectors overshoot.
typedef real Weights[WIDEST + 3][BATCH];

#define evaluate_window WITH_PRECISION(evaluate_window)
void evaluate_window(const Window *window, const real *offsets, Weights weights);
