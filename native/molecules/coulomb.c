// The Coulomb energy of two balls is erf(r / √s) / r, where s is the sum of their spreads.
#include "molecules/coulomb.h"

// The table holds 8 Taylor coefficients of erf(√t) / √t at each t = n / STEPS. From t = FAR on, erf is 1.
#define STEPS 8
#define FAR 36

void load_block(Block *block, const Ball *balls, u32 count) {
  block->count = count;
  NOT_UNROLLED
  for (u32 i = 0; i < count; i += 2) {
    const Ball *a = balls + i, *b = balls + min_u32(i + 1, count - 1);
    block->x[i / 2] = (f64x2){a->centre[0], b->centre[0]};
    block->y[i / 2] = (f64x2){a->centre[1], b->centre[1]};
    block->z[i / 2] = (f64x2){a->centre[2], b->centre[2]};
    block->spread[i / 2] = (f64x2){a->spread, b->spread};
  }
}

// The even and the odd half of a series, one in each lane.
INLINE f64x2 halves(const double *c, f64x2 square) {
  return ((load_f64(c + 6) * square + load_f64(c + 4)) * square + load_f64(c + 2)) * square + load_f64(c);
}

void repel_block(const Block *block, const Ball *ball, const double *table, double *energies) {
  const u32 vectors = (block->count + 1) / 2;
  const double x = ball->centre[0], y = ball->centre[1], z = ball->centre[2], spread = ball->spread;
  f64x2 places[BLOCK / 2], scales[BLOCK / 2];
  // Two short loops overlap their long chains of latencies better than one.
  NOT_UNROLLED
  for (u32 i = 0; i < vectors; i++) {
    const f64x2 dx = block->x[i] - x, dy = block->y[i] - y, dz = block->z[i] - z;
    const f64x2 square = dx * dx + dy * dy + dz * dz;
    // Far apart the spread does not matter, so it is raised until t is within the table.
    const f64x2 inverse = 1 / max_f64(block->spread[i] + spread, square * (1.0 / FAR));
    places[i] = square * inverse * STEPS;
    scales[i] = sqrt_f64(inverse);
  }
  NOT_UNROLLED
  for (u32 i = 0; i < vectors; i++) {
    // Adding this rounds to a whole number, and leaves it in the low bits.
    const f64x2 rounded = places[i] + 0x1p52, offset = places[i] - (rounded - 0x1p52), square = offset * offset;
    const f64x2 first = halves(table + 8 * ((u32x4)rounded)[0], SHUFFLE(square, square, 0, 0));
    const f64x2 second = halves(table + 8 * ((u32x4)rounded)[2], SHUFFLE(square, square, 1, 1));
    store_f64(energies + 2 * i, (SHUFFLE(first, second, 0, 2) + SHUFFLE(first, second, 1, 3) * offset) * scales[i]);
  }
}

typedef struct {
  const double *rows, *columns, *table;
  double *energies;
  u32 row_count, column_count;
} RepulsionJob;

// The matrix of energies between two sets of balls. A task is a block of rows.
KERNEL(ball_repulsions, RepulsionJob) {
  const Range range = task_range(task, BLOCK, job->row_count);
  Block block;
  double energies[BLOCK];
  load_block(&block, balls_of(job->rows) + range.begin, range.end - range.begin);
  for (u32 j = 0; j < job->column_count; j++) {
    repel_block(&block, balls_of(job->columns) + j, job->table, energies);
    __builtin_memcpy(job->energies + j * job->row_count + range.begin, energies, block.count * sizeof(double));
  }
}
