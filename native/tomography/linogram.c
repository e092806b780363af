// The middle of Potts and Steidl's Algorithm 3.2. For each frequency m along the image's major axis, it reads every
// view's spectrum where that meets the line of m, and spreads the value onto that line's fine grid.
#include "core/real.h"
#include "spread/window.h"
#include "tomography/lanes.h"

typedef struct {
  Window window;
  const real *spectra; // for each view, `spectrum_pitch` complex cells, with frequency 0 at `spectrum_zero`
  const u32 *views;    // those that face the major axis
  const double
      *rays;   // for each of those: cells for each m in its spectrum and on the lines, its weight, its count of m
  real *lines; // for each m up to a multiple of BATCH, `line_pitch` complex cells with 0 at `line_zero`
  u32 view_count, spectrum_pitch, spectrum_zero, line_pitch, line_zero;
} CrossLinesJob;

// Keeps a batch's positions positive, whichever way they run.
#define HEADROOM 8

// The first taps and the weights of the points at start + l step, for l below BATCH.
INLINE void place_batch(const Window *window, double start, double step, u32 *taps, Weights weights) {
  real offsets[BATCH];
  start -= (window->width - 1) * 0.5;
  for (u32 l = 0; l < BATCH; l += LANES) {
    // Counting from a nearby cell keeps the digits of a position in single precision.
    const double position = start + l * step, origin = __builtin_floor(position);
    const vreal near = lane_numbers() * (real)step + (real)(position - origin), rounded = near + ROUNDER;
    store(offsets + l, (near - (rounded - ROUNDER)) * 2);
    u32 at[LANES];
    rounded_lanes(rounded + 4 * HEADROOM, at);
    UNROLLED
    for (u32 i = 0; i < LANES; i++) taps[l + i] = 2 * (at[i] + (i32)origin - 4 * HEADROOM);
  }
  evaluate_window(window, offsets, weights);
}

KERNEL(cross_lines, CrossLinesJob) {
  const u32 first = task * BATCH, width = job->window.width, pitch = 2 * job->line_pitch;
  real *lines = job->lines + first * pitch;
  __builtin_memset(lines, 0, BATCH * pitch * sizeof(real));

  for (u32 v = 0; v < job->view_count; v++) {
    const double *ray = job->rays + 4 * v, along = __builtin_fabs(ray[0]);
    if (ray[3] <= first) continue;
    const u32 count = min_u32(BATCH, (u32)ray[3] - first);
    const real *spectrum = job->spectra + 2 * job->views[v] * job->spectrum_pitch;
    // A real view's negative frequencies are the conjugates of its positive ones.
    const real weight = ray[2], imaginary_weight = ray[0] < 0 ? -weight : weight;

    u32 reads[BATCH], writes[BATCH];
    Weights read_weights, write_weights;
    place_batch(&job->window, job->spectrum_zero + first * along, along, reads, read_weights);
    place_batch(&job->window, job->line_zero + first * ray[1], ray[1], writes, write_weights);

    for (u32 l = 0; l < count; l += LANES) {
      u32 from[LANES], to[LANES];
      UNROLLED
      for (u32 i = 0; i < LANES; i++) from[i] = reads[l + i], to[i] = writes[l + i] + (l + i) * pitch;
      VComplex value = {splat(0), splat(0)};
      for (u32 j = 0; j < width; j++)
        value = add(value, scale_by(gather_complex(spectrum + 2 * j, from), load(read_weights[1 + j] + l)));
      const vmask inside = (vmask)(lane_numbers() < (real)(count - l));
      value =
          (VComplex){pick(inside, value.re * weight, splat(0)), pick(inside, value.im * imaginary_weight, splat(0))};
      for (u32 j = 0; j < width; j++) {
        const VComplex share = scale_by(value, load(write_weights[1 + j] + l));
        scatter_complex(lines + 2 * j, to, add(gather_complex(lines + 2 * j, to), share));
      }
    }
  }
}
