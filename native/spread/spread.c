// Spreading values from points onto a grid, and its adjoint, interpolating the grid at the points.
#include "core/real.h"
#include "spread/box.h"
#include "spread/lifted.h"
#include "spread/place.h"
#include "spread/stencil.h"

typedef struct {
  PlacedAxis axes[3];
  u32 dimensions;
  Window window;
  Lift lifts[2];     // without heights if the points are real
  const u8 *records; // none if the points are taken in their own order
  const u32 *ranges; // begin and end for each task
  real *values, *grid;
  u32 copy_step; // task t spreads onto the copy of the grid that starts t × this many cells on
} SpreadJob;

// What a task works with. Its arrays run from the grid's last axis back to the first.
typedef struct {
  Stencil stencil;
  const SpreadJob *job;
  StencilLoop *loop;
  bool spreading;
  u32 bits[3], masks[3], strides[3]; // of the grid
  u32 cells[RUN], indices[RUN];
  real offsets[3][RUN];
  Complex values[RUN];
} Work;

static void start_work(Work *work, const SpreadJob *job, bool spreading) {
  work->job = job;
  work->spreading = spreading;
  if (!job->lifts[0].heights)
    work->loop = (spreading ? spreading_loop : interpolating_loop)(job->dimensions, job->window.width);
  for (u32 a = 0; a < 3; a++) {
    work->bits[a] = work->masks[a] = work->strides[a] = 0;
    if (a >= job->dimensions) continue;
    const PlacedAxis *axis = &job->axes[job->dimensions - 1 - a];
    work->bits[a] = axis->bit;
    work->masks[a] = (axis == job->axes ? 0 : 1u << axis[-1].bit) - (1u << axis->bit);
    work->strides[a] = axis->stride;
  }
  __builtin_memset(work->stencil.weights[0], 0, sizeof(Weights));
}

INLINE void aim_stencil(Work *work, real *grid, const u32 *strides) {
  work->stencil.grid = grid;
  work->stencil.row_step = 2 * strides[1];
  work->stencil.plane_step = 2 * strides[2];
}

OUTLINE void apply_to_run(Work *work, Complex *values, u32 count) {
  const SpreadJob *job = work->job;
  // The last batch is evaluated whole, and leftover subnormal numbers would slow it.
  for (u32 a = 0; a < job->dimensions; a++)
    for (u32 i = count; i % BATCH; i++) work->offsets[a][i] = 0;
#if PRECISION == 64
  if (job->lifts[0].heights) {
    const LiftedRun run = {.window = &job->window,
                           .lifts = {&job->lifts[job->dimensions - 1], &job->lifts[0]},
                           .offsets = {work->offsets[0], work->offsets[1]},
                           .indices = work->indices,
                           .cells = work->cells,
                           .values = values,
                           .grid = work->stencil.grid,
                           .dimensions = job->dimensions,
                           .count = count,
                           .row_step = work->stencil.row_step};
    return apply_lifted(&run, work->spreading);
  }
#endif
  for (u32 start = 0; start < count; start += BATCH) {
    for (u32 a = 0; a < job->dimensions; a++)
      evaluate_window(&job->window, work->offsets[a] + start, work->stencil.weights[a]);
    work->loop(&work->stencil, work->cells + start, values + start, min_u32(BATCH, count - start));
  }
}

OUTLINE void apply_unsorted(Work *work, real *grid, Range range) {
  const SpreadJob *job = work->job;
  const u32 last = job->dimensions - 1;
  aim_stencil(work, grid, work->strides);
  for (u32 begin = range.begin; begin < range.end; begin += RUN) {
    const u32 count = min_u32(RUN, range.end - begin);
    place_axis(&job->axes[last], begin, count, work->cells, work->offsets[0]);
    for (u32 a = 1; a <= last; a++) {
      place_axis(&job->axes[last - a], begin, count, work->indices, work->offsets[a]);
      add_digit(work->cells, work->indices, count, ~0u, 0, work->strides[a]);
    }
    if (job->lifts[0].heights)
      for (u32 i = 0; i < count; i++) work->indices[i] = begin + i;
    apply_to_run(work, (Complex *)job->values + begin, count);
  }
}

INLINE void unpack_records(Work *work, u32 dimensions, u32 begin, u32 count, u32 *taps) {
  const u8 *records = work->job->records + begin * record_size(dimensions);
  for (u32 i = 0; i < count; i++, records += record_size(dimensions)) {
    const Record *record = (const Record *)records;
    work->indices[i] = record->index;
    taps[i] = record->cell;
    UNROLLED
    for (u32 a = 0; a < dimensions; a++) work->offsets[dimensions - 1 - a][i] = record->offsets[a];
  }
}

// Cells are counted with these strides, from the cell `origin` of such a count.
OUTLINE void load_records(Work *work, u32 begin, u32 count, const u32 *strides, u32 origin) {
  const u32 dimensions = work->job->dimensions;
  u32 taps[RUN];
  if (dimensions == 1) unpack_records(work, 1, begin, count, taps);
  if (dimensions == 2) unpack_records(work, 2, begin, count, taps);
  if (dimensions == 3) unpack_records(work, 3, begin, count, taps);
  for (u32 i = 0; i < count; i += 4) *(u32x4 *)(work->cells + i) = (*(u32x4 *)(taps + i) & work->masks[0]) - origin;
  for (u32 a = 1; a < dimensions; a++) add_digit(work->cells, taps, count, work->masks[a], work->bits[a], strides[a]);
}

INLINE void copy_value(Complex *target, const Complex *source) {
#if PRECISION == 32
  *(FloatPair *)target = *(const FloatPair *)source;
#else
  store(&target->re, load(&source->re));
#endif
}

// These accesses miss the cache. In loops of their own, many are under way at once.
OUTLINE void fetch_values(Work *work, u32 count) {
  const Complex *values = (const Complex *)work->job->values;
  for (u32 i = 0; i < count; i++) copy_value(work->values + i, values + work->indices[i]);
}

OUTLINE void deliver_values(const Work *work, u32 count) {
  Complex *values = (Complex *)work->job->values;
  for (u32 i = 0; i < count; i++) copy_value(values + work->indices[i], work->values + i);
}

static void apply_to_stretch(Work *work, Range stretch, real *grid, const u32 *strides, u32 origin) {
  aim_stencil(work, grid, strides);
  for (u32 begin = stretch.begin; begin < stretch.end; begin += RUN) {
    const u32 count = min_u32(RUN, stretch.end - begin);
    load_records(work, begin, count, strides, origin);
    if (work->spreading) fetch_values(work, count);
    apply_to_run(work, work->values, count);
    if (!work->spreading) deliver_values(work, count);
  }
}

// The most points that are added to one box.
#define LONGEST_STRETCH 4096

// Shortens the range to the runs whose box fits in the cache, or to the first run, and gives that box.
OUTLINE Box find_stretch(const Work *work, Range *range) {
  const SpreadJob *job = work->job;
  const u32 size = record_size(job->dimensions), limit = min_u32(range->end, range->begin + LONGEST_STRETCH);
  const u32x4 masks = {work->masks[0], work->masks[1], work->masks[2]},
              bits = {work->bits[0], work->bits[1], work->bits[2]};
  u32x4 low = masks, high = {0};
  Box box = {0};
  for (u32 begin = range->begin; begin < limit; begin += RUN) {
    const u32 end = min_u32(begin + RUN, limit);
    for (const u8 *record = job->records + begin * size; record != job->records + end * size; record += size) {
      const u32x4 taps = masks & ((const Record *)record)->cell;
      low = min_u32x4(low, taps), high = max_u32x4(high, taps);
    }
    const Box larger = box_between(low >> bits, high >> bits, job->dimensions, job->window.width);
    if (begin > range->begin && larger.cells > BOX_CELLS) break;
    box = larger, range->end = end;
  }
  return box;
}

OUTLINE void copy_box(const Box *box, real *copy, real *grid, const u32 *strides) {
  exchange_box(box, copy, grid, strides, false);
}
OUTLINE void add_box(const Box *box, real *copy, real *grid, const u32 *strides) {
  exchange_box(box, copy, grid, strides, true);
}

OUTLINE void apply_sorted(Work *work, real *grid, Range range) {
  const SpreadJob *job = work->job;
  real copy[2 * BOX_CELLS] __attribute__((aligned(CACHE_LINE)));
  u32 footprint = 1;
  for (u32 a = 0; a < job->dimensions; a++) footprint *= job->window.width;

  for (Range stretch = range; stretch.begin < range.end; stretch = (Range){stretch.end, range.end}) {
    const Box box = find_stretch(work, &stretch);
    // A copy pays only if each of its cells is used more than once.
    if (box.cells > min_u32(BOX_CELLS, (stretch.end - stretch.begin) * footprint / 2)) {
      apply_to_stretch(work, stretch, grid, work->strides, 0);
      continue;
    }
    if (work->spreading)
      __builtin_memset(copy, 0, box.cells * sizeof(Complex));
    else
      copy_box(&box, copy, grid, work->strides);
    const u32 origin = box.corner[0] + box.corner[1] * box.strides[1] + box.corner[2] * box.strides[2];
    apply_to_stretch(work, stretch, copy, box.strides, origin);
    if (work->spreading) add_box(&box, copy, grid, work->strides);
  }
}

static void run_task(const SpreadJob *job, u32 task, bool spreading) {
  Work work __attribute__((aligned(CACHE_LINE)));
  start_work(&work, job, spreading);
  const Range range = {job->ranges[2 * task], job->ranges[2 * task + 1]};
  (job->records ? apply_sorted : apply_unsorted)(&work, job->grid + 2 * task * job->copy_step, range);
}

// Adds to the grid. Tasks that share a grid must not reach the same cells.
KERNEL(spread_points, SpreadJob) { run_task(job, task, true); }

KERNEL(interpolate_points, SpreadJob) { run_task(job, task, false); }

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
