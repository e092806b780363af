// The weight's Fourier modes in the angle. The weight and its derivative travel as the two parts of a complex image.
#include "core/lanes.h"
#include "core/real.h"

typedef struct {
  const real *weights, *slopes;
  real *front, *behind; // complex, with room for a whole last vector
  u32 count, chunk;
} PairWeightsJob;

// Stores a view's weights, and those of the opposite view, where the exponent has the other sign.
KERNEL(pair_weights, PairWeightsJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i += LANES) {
    const vreal weight = load(job->weights + i), slope = load(job->slopes + i), inverse = 1 / weight;
    store_complex(job->front + 2 * i, (VComplex){weight, slope});
    store_complex(job->behind + 2 * i, (VComplex){inverse, slope * inverse * inverse});
  }
}

typedef struct {
  const real *mode, *re, *im;
  real *target;
  u32 count, chunk;
} AddModeJob;

// Adds the real part of mode times the conjugate of (re, im).
KERNEL(add_mode, AddModeJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i += LANES) {
    const VComplex mode = load_complex(job->mode + 2 * i);
    const vreal sum = load(job->target + i) + mode.re * load(job->re + i) + mode.im * load(job->im + i);
    store_up_to(job->target + i, sum, range.end - i);
  }
}

typedef struct {
  const real *first, *second;
  const real *factors; // for each view, one for either source
  const i32 *pairs;    // for each row of the target, a view and the one opposite it, or -1
  real *target;
  u32 rows, width, chunk;
} FoldViewsJob;

INLINE vreal reversed(vreal v) {
#if PRECISION == 32
  return SHUFFLE(v, v, 3, 2, 1, 0);
#else
  return SHUFFLE(v, v, 1, 0);
#endif
}

// Mixes two sinograms, and adds each view to the mirror image of the one opposite. The width is at least LANES.
KERNEL(fold_views, FoldViewsJob) {
  const Range rows = task_range(task, job->chunk, job->rows);
  const u32 width = job->width;
  const real *first = job->first, *second = job->second, *factors = job->factors;
  for (u32 row = rows.begin; row < rows.end; row++) {
    const bool is_paired = job->pairs[2 * row + 1] >= 0;
    const u32 view = job->pairs[2 * row], opposite = job->pairs[2 * row + is_paired];
    const real a = factors[2 * view], b = factors[2 * view + 1];
    const real c = is_paired * factors[2 * opposite], d = is_paired * factors[2 * opposite + 1];
    for (u32 next = 0; next < width; next += LANES) {
      const u32 i = min_u32(next, width - LANES), front = view * width + i, behind = (opposite + 1) * width - LANES - i;
      const vreal mirror = reversed(load(first + behind) * c + load(second + behind) * d);
      store(job->target + row * width + i, load(first + front) * a + load(second + front) * b + mirror);
    }
  }
}
