// The middle of Potts and Steidl's Algorithm 3.2. For each frequency m along the image's major axis, it reads every
// view's spectrum where that meets the line of m, and spreads the value onto that line's fine grid.
#include "core/lanes.h"
#include "core/real.h"
#include "spread/window.h"

typedef struct {
  Window window;
  const real *spectra; // for each view, `spectrum_pitch` complex cells, with frequency 0 at `spectrum_zero`
  const u32 *views;    // those that face the major axis
  // Four numbers for each of those: the cells for each m in its spectrum and on the lines, its weight, its count of m.
  const double *rays;
  real *lines; // for each m up to a multiple of BATCH, `line_pitch` complex cells with 0 at `line_zero`
  u32 view_count, spectrum_pitch, spectrum_zero, line_pitch, line_zero;
} CrossLinesJob;

// A batch of points on a line: the cell of each one's first tap, counted from `origin`, and their weights.
typedef struct {
  i32 origin;
  vmask cells[BATCH / LANES];
  Weights weights;
} Batch;

// Places the points start + l step, for l below BATCH.
INLINE void place_batch(const Window *window, double start, double step, Batch *batch) {
  start -= (window->width - 1) * 0.5;
  // Sums of the coarse parts are exact, so an offset keeps its digits in single precision.
  const double origin = __builtin_floor(start);
  const double coarse_start = __builtin_floor(start * 4096) / 4096, coarse_step = __builtin_floor(step * 4096) / 4096;
  real offsets[BATCH];
  UNROLLED
  for (u32 v = 0; v < BATCH / LANES; v++) {
    const vreal l = lane_numbers() + (real)(v * LANES);
    const vreal coarse = l * (real)coarse_step + (real)(coarse_start - origin);
    const vreal fine = l * (real)(step - coarse_step) + (real)(start - coarse_start), rounded = coarse + fine + ROUNDER;
    store(offsets + v * LANES, (coarse - (rounded - ROUNDER) + fine) * 2);
    batch->cells[v] = (vmask)rounded - (vmask)splat(ROUNDER);
  }
  batch->origin = origin;
  evaluate_window(window, offsets, batch->weights);
}

// A vector holds this many neighbouring cells.
#define CELLS (LANES / 2)

// For each of LANES points from l on, the weights of the vector of cells that starts at its tap j.
INLINE void weights_by_point(const Batch *batch, u32 j, u32 l, vreal *weights) {
  const vreal a = load(batch->weights[1 + j] + l);
#if PRECISION == 32
  const vreal b = load(batch->weights[2 + j] + l);
  weights[0] = SHUFFLE(a, b, 0, 0, 4, 4), weights[1] = SHUFFLE(a, b, 1, 1, 5, 5);
  weights[2] = SHUFFLE(a, b, 2, 2, 6, 6), weights[3] = SHUFFLE(a, b, 3, 3, 7, 7);
#else
  weights[0] = SHUFFLE(a, a, 0, 0), weights[1] = SHUFFLE(a, a, 1, 1);
#endif
}

// Every cell of the result is the sum of the argument's cells.
INLINE vreal sum_cells(vreal v) {
#if PRECISION == 32
  v += SHUFFLE(v, v, 2, 3, 0, 1);
#endif
  return v;
}

INLINE i32 cell_of(const Batch *batch, u32 point) { return ((const i32 *)batch->cells)[point * 4 / LANES]; }

// Points from `count` on only fill the last vector, and carry nothing.
INLINE void carry_batch(const real *spectrum, const Batch *reads, real *lines, u32 pitch, const Batch *writes,
                        u32 count, vreal factors, u32 vectors) {
  spectrum += 2 * reads->origin, lines += 2 * writes->origin;
  for (u32 l = 0; l < count; l += LANES) {
    vreal values[LANES], weights[LANES];
    const real *from[LANES];
    real *to[LANES];
    UNROLLED
    for (u32 i = 0; i < LANES; i++) from[i] = spectrum + 2 * cell_of(reads, l + i);
    UNROLLED
    for (u32 v = 0; v < vectors; v++) {
      weights_by_point(reads, v * CELLS, l, weights);
      UNROLLED
      for (u32 i = 0; i < LANES; i++) {
        const vreal term = load(from[i] + v * LANES) * weights[i];
        values[i] = v ? values[i] + term : term;
      }
    }
    UNROLLED
    for (u32 i = 0; i < LANES; i++) {
      values[i] = l + i < count ? sum_cells(values[i]) * factors : splat(0);
      to[i] = lines + (l + i) * pitch + 2 * cell_of(writes, l + i);
    }
    UNROLLED
    for (u32 v = 0; v < vectors; v++) {
      weights_by_point(writes, v * CELLS, l, weights);
      UNROLLED
      for (u32 i = 0; i < LANES; i++) store(to[i] + v * LANES, load(to[i] + v * LANES) + values[i] * weights[i]);
    }
  }
}

#define WITH_VECTORS(vectors)                                                                                          \
  case vectors:                                                                                                        \
    return carry_batch(spectrum, reads, lines, pitch, writes, count, factors, vectors);

OUTLINE void carry(const real *spectrum, const Batch *reads, real *lines, u32 pitch, const Batch *writes, u32 count,
                   vreal factors, u32 width) {
  // clang-format off
  switch ((width + CELLS - 1) / CELLS) {
    WITH_VECTORS(1) WITH_VECTORS(2) WITH_VECTORS(3) WITH_VECTORS(4) WITH_VECTORS(5)
#if PRECISION == 64
    WITH_VECTORS(6) WITH_VECTORS(7) WITH_VECTORS(8) WITH_VECTORS(9) WITH_VECTORS(10) WITH_VECTORS(11)
    WITH_VECTORS(12) WITH_VECTORS(13) WITH_VECTORS(14) WITH_VECTORS(15) WITH_VECTORS(16)
#endif
    default: __builtin_trap();
  }
  // clang-format on
}

KERNEL(cross_lines, CrossLinesJob) {
  const u32 first = task * BATCH, pitch = 2 * job->line_pitch;
  real *lines = job->lines + first * pitch;
  __builtin_memset(lines, 0, BATCH * pitch * sizeof(real));
  Batch reads = {0}, writes = {0};
  for (u32 v = 0; v < job->view_count; v++) {
    const double *ray = job->rays + 4 * v, along = __builtin_fabs(ray[0]);
    if (ray[3] <= first) continue;
    place_batch(&job->window, job->spectrum_zero + first * along, along, &reads);
    place_batch(&job->window, job->line_zero + first * ray[1], ray[1], &writes);
    // A real view's negative frequencies are the conjugates of its positive ones.
    const vreal factors = join_low((VComplex){splat(ray[2]), splat(ray[0] < 0 ? -ray[2] : ray[2])});
    const real *spectrum = job->spectra + 2 * job->views[v] * job->spectrum_pitch;
    carry(spectrum, &reads, lines, pitch, &writes, min_u32(BATCH, (u32)ray[3] - first), factors, job->window.width);
  }
}
