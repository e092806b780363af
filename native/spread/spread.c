// Spreading values from points onto a grid, and its adjoint, interpolating the grid at the points.
#include "core/real.h"
#include "spread/place.h"
#include "spread/stencil.h"

typedef struct {
  PlacedAxis axes[3];
  u32 dimensions;
  Window window;
  const u8 *records; // none if the points are taken in their own order
  const u32 *ranges; // begin and end for each task
  real *values, *grid;
  u32 copy_step; // task t spreads onto the copy of the grid that starts t × this many cells on
  bool crowded;
} SpreadJob;

typedef struct {
  u32 cells[RUN];
  real offsets[3][RUN]; // last axis first, as in Stencil
} Placed;

INLINE const Record *record_at(const SpreadJob *job, u32 place) {
  return (const Record *)(job->records + place * record_size(job->dimensions));
}

INLINE void unpack(const u8 *records, u32 dimensions, u32 count, Placed *placed, u32 *indices) {
  for (u32 i = 0; i < count; i++, records += record_size(dimensions)) {
    const Record *record = (const Record *)records;
    indices[i] = record->index;
    placed->cells[i] = record->cell;
    UNROLLED
    for (u32 a = 0; a < dimensions; a++) placed->offsets[dimensions - 1 - a][i] = record->offsets[a];
  }
}

static __attribute__((noinline)) void load_run(const SpreadJob *job, u32 begin, u32 count, Placed *placed,
                                               u32 *indices) {
  const u32 dimensions = job->dimensions;
  if (job->records) {
    const u8 *records = (const u8 *)record_at(job, begin);
    if (dimensions == 1) unpack(records, 1, count, placed, indices);
    if (dimensions == 2) unpack(records, 2, count, placed, indices);
    if (dimensions == 3) unpack(records, 3, count, placed, indices);
  } else {
    place_axis(&job->axes[dimensions - 1], begin, count, placed->cells, placed->offsets[0]);
    for (u32 a = 0; a + 1 < dimensions; a++) {
      u32 taps[RUN];
      place_axis(&job->axes[a], begin, count, taps, placed->offsets[dimensions - 1 - a]);
      add_digit(placed->cells, taps, count, ~0u, 0, job->axes[a].stride);
    }
  }
  // The last batch is evaluated whole, and leftover subnormal numbers would slow it.
  for (u32 a = 0; a < dimensions; a++)
    for (u32 i = count; i % BATCH; i++) placed->offsets[a][i] = 0;
}

static void start_stencil(const SpreadJob *job, real *grid, Stencil *stencil) {
  const u32 dimensions = job->dimensions;
  stencil->grid = grid;
  stencil->row_step = dimensions > 1 ? 2 * job->axes[dimensions - 2].stride : 0;
  stencil->plane_step = dimensions > 2 ? 2 * job->axes[0].stride : 0;
  __builtin_memset(stencil->weights[0], 0, sizeof(Weights));
}

static __attribute__((noinline)) void apply(const SpreadJob *job, StencilLoop *loop, Stencil *stencil,
                                            const Placed *placed, Complex *values, u32 count) {
  for (u32 start = 0; start < count; start += BATCH) {
    for (u32 a = 0; a < job->dimensions; a++)
      evaluate_window(&job->window, placed->offsets[a] + start, stencil->weights[a]);
    loop(stencil, placed->cells + start, values + start, min_u32(BATCH, count - start));
  }
}

INLINE void copy_value(Complex *target, const Complex *source) {
#if PRECISION == 32
  *(FloatPair *)target = *(const FloatPair *)source;
#else
  store(&target->re, load(&source->re));
#endif
}

static __attribute__((noinline)) void spread_range(const SpreadJob *job, Stencil *stencil, Range range) {
  StencilLoop *loop = spreading_loop(job->dimensions, job->window.width);
  Complex *values = (Complex *)job->values;
  for (u32 begin = range.begin; begin < range.end; begin += RUN) {
    const u32 count = min_u32(RUN, range.end - begin);
    Placed placed;
    u32 indices[RUN];
    Complex gathered[RUN];
    load_run(job, begin, count, &placed, indices);
    // These loads miss the cache. In a loop of their own, many are under way at once.
    if (job->records)
      for (u32 i = 0; i < count; i++) copy_value(gathered + i, values + indices[i]);
    apply(job, loop, stencil, &placed, job->records ? gathered : values + begin, count);
  }
}

// Where very many points share a cell, adding them one by one would lose digits. So each CROWD of them is summed from
// zero, with the cells' earlier contents set aside meanwhile.
#define CROWD 1024
#define MOST_SET_ASIDE 16384

typedef struct {
  u32 corner, lengths[3], strides[3];
} Box;

static Box box_around(const SpreadJob *job, Range range) {
  Box box = {0, {1, 1, 1}, {0, 0, 0}};
  for (u32 a = 0; a < job->dimensions; a++) {
    const u32 stride = job->axes[a].stride, outer = a ? job->axes[a - 1].stride : ~0u;
    u32 low = ~0u, high = 0;
    for (u32 place = range.begin; place < range.end; place++) {
      const u32 tap = record_at(job, place)->cell % outer / stride;
      low = min_u32(low, tap), high = max_u32(high, tap);
    }
    box.corner += low * stride;
    box.lengths[3 - job->dimensions + a] = high - low + job->window.width;
    box.strides[3 - job->dimensions + a] = stride;
  }
  return box;
}

static void set_aside_or_add_back(Complex *grid, const Box *box, Complex *aside, bool back) {
  for (u32 i = 0; i < box->lengths[0]; i++) {
    for (u32 j = 0; j < box->lengths[1]; j++) {
      Complex *cell = grid + box->corner + i * box->strides[0] + j * box->strides[1];
      for (u32 k = 0; k < box->lengths[2]; k++, cell++, aside++) {
        if (!back) *aside = *cell;
        *cell = back ? (Complex){cell->re + aside->re, cell->im + aside->im} : (Complex){0, 0};
      }
    }
  }
}

static __attribute__((noinline)) void spread_crowds(const SpreadJob *job, Stencil *stencil, Range range) {
  Complex aside[MOST_SET_ASIDE];
  for (u32 begin = range.begin; begin < range.end; begin += CROWD) {
    const Range crowd = {begin, min_u32(begin + CROWD, range.end)};
    const Box box = box_around(job, crowd);
    const bool is_dense = (u64)box.lengths[0] * box.lengths[1] * box.lengths[2] <= MOST_SET_ASIDE;
    if (is_dense) set_aside_or_add_back((Complex *)stencil->grid, &box, aside, false);
    spread_range(job, stencil, crowd);
    if (is_dense) set_aside_or_add_back((Complex *)stencil->grid, &box, aside, true);
  }
}

// Adds to the grid. Tasks that share a grid must not reach the same cells.
KERNEL(spread_points, SpreadJob) {
  Stencil stencil;
  start_stencil(job, job->grid + 2 * task * job->copy_step, &stencil);
  const Range range = {job->ranges[2 * task], job->ranges[2 * task + 1]};
  (job->crowded ? spread_crowds : spread_range)(job, &stencil, range);
}

KERNEL(interpolate_points, SpreadJob) {
  StencilLoop *loop = interpolating_loop(job->dimensions, job->window.width);
  Complex *values = (Complex *)job->values;
  Stencil stencil;
  start_stencil(job, job->grid, &stencil);
  for (u32 begin = job->ranges[2 * task], end = job->ranges[2 * task + 1]; begin < end; begin += RUN) {
    const u32 count = min_u32(RUN, end - begin);
    Placed placed;
    u32 indices[RUN];
    Complex results[RUN];
    load_run(job, begin, count, &placed, indices);
    apply(job, loop, &stencil, &placed, job->records ? results : values + begin, count);
    if (job->records)
      for (u32 i = 0; i < count; i++) copy_value(values + indices[i], results + i);
  }
}

typedef struct {
  const real *copies;
  real *grid;
  u32 copy_count, length, chunk; // the length, in real numbers, is a whole number of vectors
} SumCopiesJob;

KERNEL(sum_copies, SumCopiesJob) {
  const Range range = task_range(task, job->chunk, job->length);
  for (u32 i = range.begin; i < range.end; i += LANES) {
    vreal sum = load(job->copies + i);
    for (u32 copy = 1; copy < job->copy_count; copy++) sum += load(job->copies + copy * job->length + i);
    store(job->grid + i, sum);
  }
}
