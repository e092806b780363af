// Gaussians summed over the sources near each target, which are found through a grid of cells.
#include "laplace/double.h"
#include "laplace/gaussian.h"
#include "spread/place.h"

// A point lies in cell (x - low) scale. An axis that the points lack has one cell.
typedef struct {
  double low, scale;
  u32 count;
} CellAxis;

INLINE u32 cell_along(const CellAxis *axis, double x) {
  const double at = (x - axis->low) * axis->scale;
  return !(at > 0) ? 0 : at < axis->count ? (u32)(i32)at : axis->count - 1;
}

typedef struct {
  const double *points[3];
  CellAxis cells[3];
  double *keys;
  u32 dimensions, count, chunk;
} CellKeysJob;

// Numbers each point's cell, with axis 0 varying fastest.
KERNEL(number_cells, CellKeysJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i++) {
    u32 key = 0;
    for (u32 a = job->dimensions; a-- > 0;)
      key = key * job->cells[a].count + cell_along(&job->cells[a], job->points[a][i]);
    job->keys[i] = key;
  }
}

typedef struct {
  const u8 *records; // dealt into buckets of 2^bits cells
  const u32 *ranges; // of each bucket
  u32 *ends, *order; // where each cell's points end in the order
  u32 bits;
} CellListJob;

// One task for each bucket.
KERNEL(list_cells, CellListJob) {
  const u32 begin = job->ranges[2 * task], end = job->ranges[2 * task + 1], size = record_size(1);
  u32 *ends = job->ends, *own = ends + (task << job->bits);
  __builtin_memset(own, 0, sizeof(u32) << job->bits);
  for (u32 i = begin; i < end; i++) ends[((const Record *)(job->records + i * size))->cell]++;
  for (u32 cell = 0, start = begin; cell < 1u << job->bits; cell++) {
    const u32 population = own[cell];
    own[cell] = start;
    start += population;
  }
  for (u32 i = begin; i < end; i++) {
    const Record *record = (const Record *)(job->records + i * size);
    job->order[ends[record->cell]++] = record->index;
  }
}

typedef struct {
  const double *sources[3], *targets[3];
  CellAxis cells[3];
  const u32 *ends;
  Alphas alphas;
  const double *weights;
  double *results;
  double depth; // terms below exp(-depth) are left out
  u32 dimensions, count, chunk;
} NeighboursJob;

// The sources within reach are gathered first, so that no exponential is spent on the cells' corners.
#define HELD 256
typedef struct {
  double squares[HELD + 4];
  const double *weights[HELD + 4];
  u32 count;
} Held;

// Two vectors at a time, so that their polynomials overlap in the pipeline.
OUTLINE f64x2 sum_held(Held *held, double re, double im) {
  static const double none[2] = {0};
  const u32 count = held->count;
  const double **weights = held->weights;
  UNROLLED
  for (u32 i = 0; i < 3; i++) held->squares[count + i] = 0, weights[count + i] = none;
  held->count = 0;
  if (im == 0) {
    f64x2 sum = {0};
    for (u32 i = 0; i < count; i += 4) {
      const f64x2 a = exp_f64(load(held->squares + i) * -re), b = exp_f64(load(held->squares + i + 2) * -re);
      sum += (load(weights[i]) * SHUFFLE(a, a, 0, 0) + load(weights[i + 1]) * SHUFFLE(a, a, 1, 1)) +
             (load(weights[i + 2]) * SHUFFLE(b, b, 0, 0) + load(weights[i + 3]) * SHUFFLE(b, b, 1, 1));
    }
    return sum;
  }
  VComplex sum = {0};
  for (u32 i = 0; i < count; i += 2) {
    const Phase term = gaussian(re, im, load(held->squares + i));
    sum = add(sum, multiply(split_parts(load(weights[i]), load(weights[i + 1])), (VComplex){term.re, term.im}));
  }
  return (f64x2){sum_lanes(sum.re), sum_lanes(sum.im)};
}

INLINE f64x2 sum_around(const NeighboursJob *job, u32 target, u32 dimensions) {
  const double re = alpha_re(&job->alphas, target), im = alpha_im(&job->alphas, target);
  const double limit = job->depth / re, reach = __builtin_sqrt(limit), *weights = job->weights;
  const double *sources[3];
  double x[3];
  u32 first[3] = {0}, last[3] = {0};
  UNROLLED
  for (u32 a = 0; a < dimensions; a++) {
    x[a] = job->targets[a][target], sources[a] = job->sources[a];
    first[a] = cell_along(&job->cells[a], x[a] - reach), last[a] = cell_along(&job->cells[a], x[a] + reach);
  }
  Held held;
  held.count = 0;
  f64x2 total = {0};
  for (u32 plane = first[2]; plane <= last[2]; plane++) {
    for (u32 row = first[1]; row <= last[1]; row++) {
      const u32 start = (plane * job->cells[1].count + row) * job->cells[0].count, end = job->ends[start + last[0]];
      for (u32 j = start + first[0] ? job->ends[start + first[0] - 1] : 0; j < end;) {
        u32 count = held.count;
        const u32 stop = min_u32(end, j + HELD - count);
        for (; j < stop; j += 2) {
          f64x2 square = {0};
          UNROLLED
          for (u32 a = 0; a < dimensions; a++) square += (load(sources[a] + j) - x[a]) * (load(sources[a] + j) - x[a]);
          const u32 near = __builtin_wasm_bitmask_i64x2(square <= limit);
          held.squares[count] = square[0], held.weights[count] = weights + 2 * j;
          count += near & 1;
          held.squares[count] = square[1], held.weights[count] = weights + 2 * j + 2;
          count += (near >> 1) & (j + 1 < stop);
        }
        j = stop;
        held.count = count;
        if (count > HELD / 2) total += sum_held(&held, re, im);
      }
    }
  }
  return total + sum_held(&held, re, im);
}

KERNEL(sum_neighbours, NeighboursJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 k = range.begin; k < range.end; k++) {
    const u32 d = job->dimensions;
    store(job->results + 2 * k, d == 1   ? sum_around(job, k, 1)
                                : d == 2 ? sum_around(job, k, 2)
                                         : sum_around(job, k, 3));
  }
}
