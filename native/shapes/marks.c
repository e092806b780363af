// Spreading shapes by integrating the window over them (Beylkin, 1995, section V).
//
// A mark is a product of one profile along x and one along y, so it adds an outer product of two short vectors to the
// grid. Whatever is long is spread as its differences from cell to cell, which running sums then undo.
#include "core/real.h"
#include "spread/place.h"
#include "spread/window.h"

// Shapes are always spread in double precision.
#if PRECISION == 64

// The order of `Profile` in packages/nufft/src/polygons/marks.ts.
enum { POINT, STEP, INTERVAL };

// In cells. A profile also has the window's width, and a cell that fills its last vector.
#define LONGEST_INTERVAL 32
#define LONGEST_PROFILE (LONGEST_INTERVAL + WIDEST + 2)

typedef struct {
  PlacedAxis axes[2];    // their coordinates are where the marks start
  const double *ends[2]; // of intervals
  u32 profiles[2];
  const double *values[2]; // real and imaginary parts
  u32 parts;               // 1 for a real grid and 2 for a complex one
  Window window;
  Window integral; // the window's integral, less half its total, with the sign of the left half turned
  double half_total;
  const u8 *records; // the marks' order
  const u32 *ranges; // begin and end for each task
  double *grid;
} MarksJob;

// One end of a batch of marks, along one axis. From MARGIN on, each line holds a weight for each tap. The margins hold
// what the cells before and after the taps have had, so a profile is one line less another, shifted.
#define MARGIN (LONGEST_INTERVAL + 2)

typedef struct {
  u32 taps[BATCH];
  double lines[BATCH][MARGIN + WIDEST + MARGIN];
} Ends;

static void fill_margins(Ends *ends, u32 width, double before) {
  for (u32 i = 0; i < BATCH; i++)
    for (u32 j = 0; j < MARGIN; j++) ends->lines[i][j] = before, ends->lines[i][MARGIN + width + j] = -before;
}

OUTLINE void weigh_ends(const MarksJob *job, u32 a, const double *coordinates, const u32 *indices, Ends *ends) {
  double gathered[BATCH], offsets[BATCH];
  for (u32 i = 0; i < BATCH; i++) gathered[i] = coordinates[indices[i]];
  PlacedAxis axis = job->axes[a];
  axis.coordinates = gathered;
  place_axis(&axis, 0, BATCH, ends->taps, offsets);

  const bool is_point = job->profiles[a] == POINT;
  const u32 width = job->window.width;
  Weights weights;
  evaluate_window(is_point ? &job->window : &job->integral, offsets, weights);
  // With an odd width, the last pair of taps reaches into the margin.
  for (u32 i = 0; i < BATCH; i += 2) store(weights[width + 1] + i, splat(is_point ? 0 : -job->half_total));
  for (u32 j = 0; j < width; j += 2) {
    const vreal signs = {is_point || j >= width / 2 ? 1 : -1, is_point || j + 1 >= width / 2 ? 1 : -1};
    UNROLLED
    for (u32 i = 0; i < BATCH; i += 2) {
      const vreal even = load(weights[j + 1] + i), odd = load(weights[j + 2] + i);
      store(ends->lines[i] + MARGIN + j, SHUFFLE(even, odd, 0, 2) * signs);
      store(ends->lines[i + 1] + MARGIN + j, SHUFFLE(even, odd, 1, 3) * signs);
    }
  }
}

// Writes mark i's weights from its first tap on, times a factor, and returns how many there are. If that is odd, a zero
// follows them.
INLINE u32 write_profile(u32 profile, u32 width, const Ends *start, const Ends *end, u32 i, double factor,
                         double *restrict out) {
  const double *line = start->lines[i] + MARGIN;
  if (profile == POINT) {
    for (u32 j = 0; j < width; j += 2) store(out + j, factor * load(line + j));
    return width;
  }
  const u32 lag = profile == STEP ? 1 : end->taps[i] - start->taps[i];
  const double *upper = profile == STEP ? line : end->lines[i] + MARGIN - lag;
  const double *lower = profile == STEP ? line - 1 : line;
  for (u32 j = 0; j < width + lag; j += 2) store(out + j, factor * (load(upper + j) - load(lower + j)));
  return width + lag;
}

// As many vectors of a row as stay in registers.
#define HELD 10

INLINE void add_columns(double *cell, u32 stride, const double *column, u32 rows, const double *row, u32 vectors) {
  vreal held[HELD];
  UNROLLED
  for (u32 v = 0; v < vectors; v++) held[v] = load(row + 2 * v);
  for (u32 r = 0; r < rows; r++, cell += stride) {
    const vreal weight = splat(column[r]);
    UNROLLED
    for (u32 v = 0; v < vectors; v++) ((vreal *)cell)[v] += weight * held[v];
  }
}

#define WITH_VECTORS(count)                                                                                            \
  case count:                                                                                                          \
    return add_columns(cell, stride, column, rows, row, count);

INLINE void add_outer_product(double *cell, u32 stride, const double *column, u32 rows, const double *row,
                              u32 vectors) {
  for (; vectors > HELD; vectors -= 8, cell += 16, row += 16) add_columns(cell, stride, column, rows, row, 8);
  switch (vectors) {
    WITH_VECTORS(1) WITH_VECTORS(2) WITH_VECTORS(3) WITH_VECTORS(4) WITH_VECTORS(5);
    WITH_VECTORS(6) WITH_VECTORS(7) WITH_VECTORS(8) WITH_VECTORS(9) WITH_VECTORS(10);
  }
}

OUTLINE void spread_batch(const MarksJob *job, Ends *starts, Ends *ends, u32 begin, u32 count) {
  u32 indices[BATCH];
  Complex values[BATCH];
  for (u32 i = 0; i < BATCH; i++) {
    const u32 index = ((const Record *)(job->records + (begin + min_u32(i, count - 1)) * record_size(2)))->index;
    indices[i] = index;
    values[i] = (Complex){job->values[0][index], job->parts == 2 ? job->values[1][index] : 0};
  }
  for (u32 a = 0; a < 2; a++) {
    weigh_ends(job, a, job->axes[a].coordinates, indices, starts + a);
    if (job->profiles[a] == INTERVAL) weigh_ends(job, a, job->ends[a], indices, ends + a);
  }

  const u32 width = job->window.width, parts = job->parts, stride = parts * job->axes[0].stride;
  for (u32 i = 0; i < count; i++) {
    double column[LONGEST_PROFILE], row[2 * LONGEST_PROFILE];
    const u32 length = write_profile(job->profiles[1], width, starts + 1, ends + 1, i, 1, row);
    const u32 rows = write_profile(job->profiles[0], width, starts, ends, i, parts == 1 ? values[i].re : 1, column);
    if (parts == 2)
      for (u32 j = length; j--;) store(row + 2 * j, load(&values[i].re) * row[j]);
    double *cell = job->grid + starts[0].taps[i] * stride + starts[1].taps[i] * parts;
    add_outer_product(cell, stride, column, rows, row, (length * parts + 1) / 2);
  }
}

// Adds to the grid. Tasks must not reach the same rows.
KERNEL(spread_marks, MarksJob) {
  Ends starts[2], ends[2];
  for (u32 a = 0; a < 2; a++) {
    fill_margins(starts + a, job->window.width, job->profiles[a] == POINT ? 0 : job->half_total);
    if (job->profiles[a] == INTERVAL) fill_margins(ends + a, job->window.width, job->half_total);
  }
  for (u32 begin = job->ranges[2 * task], end = job->ranges[2 * task + 1]; begin < end; begin += BATCH)
    spread_batch(job, starts, ends, begin, min_u32(BATCH, end - begin));
}

#endif
