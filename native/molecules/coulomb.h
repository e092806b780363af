// Round Gaussians in three dimensions: their products, and the energy between two of them.
#pragma once

#include "laplace/exponential.h"

// exp(-|x - centre|² / spread). A spread of 0 is a point.
typedef struct {
  double centre[3], spread;
} Ball;

INLINE const Ball *balls_of(const double *numbers) { return (const Ball *)numbers; }

// The product of two balls of norm 1 is `overlap` times a ball of charge 1.
typedef struct {
  Ball ball;
  double overlap, kinetic;
} Pair;

// Pairs that overlap by less than exp(-APART) count as zero.
#define APART 40

INLINE Pair pair_of(const Ball *a, const Ball *b) {
  const double inverse = 1 / (a->spread + b->spread), share = a->spread * inverse;
  Pair pair = {.ball.spread = share * b->spread};
  double decay = 0;
  UNROLLED
  for (u32 k = 0; k < 3; k++) {
    const double gap = b->centre[k] - a->centre[k];
    // From the narrower ball, whose centre must keep all its digits.
    pair.ball.centre[k] = share < 0.5 ? a->centre[k] + share * gap : b->centre[k] - b->spread * inverse * gap;
    decay += gap * gap * inverse;
  }
  if (decay > APART) return pair;
  const double likeness = 2 * __builtin_sqrt(pair.ball.spread * inverse);
  pair.overlap = likeness * __builtin_sqrt(likeness) * exp_f64(splat_f64(-decay))[0];
  pair.kinetic = pair.overlap * (3 - 2 * decay) * inverse;
  return pair;
}

// Up to BLOCK balls of charge 1, one in each lane.
#define BLOCK 128
typedef struct {
  f64x2 x[BLOCK / 2], y[BLOCK / 2], z[BLOCK / 2], spread[BLOCK / 2];
  u32 count;
} Block;

void load_block(Block *block, const Ball *balls, u32 count);

// The Coulomb energy between a ball of charge 1 and each in the block. `table` is that of boys-table.ts.
void repel_block(const Block *block, const Ball *ball, const double *table, double *energies);
