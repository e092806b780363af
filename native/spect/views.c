// The light passes over views and images that the inversions are made of.
#include "core/real.h"
#include "spect/functions.h"

typedef struct {
  const real *x, *y;
  real *target;
  u32 count, chunk;
  double factor;
  bool adds;
} MultiplyRealsJob;

KERNEL(multiply_reals, MultiplyRealsJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const real *x = job->x, *y = job->y, factor = job->factor;
  real *target = job->target;
  for (u32 i = range.begin; i < range.end; i += LANES) {
    const vreal product = load(x + i) * load(y + i) * factor;
    store_up_to(target + i, job->adds ? load(target + i) + product : product, range.end - i);
  }
}

typedef struct {
  const real *angles, *window; // the window has a factor for each column
  real *cosines, *sines, *faded_cosines, *faded_sines;
  u32 views, width, chunk;
} TurnViewsJob;

KERNEL(turn_views, TurnViewsJob) {
  const Range views = task_range(task, job->chunk, job->views);
  for (u32 view = views.begin; view < views.end; view++) {
    for (u32 column = 0, i = view * job->width; column < job->width; column += 2, i += 2) {
      const Phase phase = phase_of_turns(load_either(job->angles, PRECISION == 32, i) / TWO_PI);
      for (u32 l = 0; l < min_u32(2, job->width - column); l++) {
        job->faded_cosines[i + l] = (job->cosines[i + l] = phase.re[l]) * job->window[column + l];
        job->faded_sines[i + l] = (job->sines[i + l] = phase.im[l]) * job->window[column + l];
      }
    }
  }
}

typedef struct {
  const real *source, *factors; // a factor for each view
  const i32 *pairs;             // for each row of the target, a view and the one opposite it, or -1
  real *target;
  u32 rows, width, chunk;
} FoldViewsJob;

// Weighs the views, and adds each to the mirror image of the one opposite.
KERNEL(fold_views, FoldViewsJob) {
  const Range rows = task_range(task, job->chunk, job->rows);
  const u32 width = job->width;
  for (u32 row = rows.begin; row < rows.end; row++) {
    const i32 view = job->pairs[2 * row], opposite = job->pairs[2 * row + 1];
    const real *front = job->source + view * width, *behind = opposite < 0 ? front : job->source + opposite * width;
    const real a = job->factors[view], b = opposite < 0 ? 0 : job->factors[opposite];
    real *target = job->target + row * width;
    u32 i = 0;
    for (; i + LANES <= width; i += LANES) {
      const vreal mirror = load(behind + width - LANES - i);
#if PRECISION == 32
      store(target + i, load(front + i) * a + SHUFFLE(mirror, mirror, 3, 2, 1, 0) * b);
#else
      store(target + i, load(front + i) * a + SHUFFLE(mirror, mirror, 1, 0) * b);
#endif
    }
    for (; i < width; i++) target[i] = front[i] * a + behind[width - 1 - i] * b;
  }
}

typedef struct {
  const real *image;
  real *target;
  u32 size, chunk;
  double factor;
} AddRoughnessJob;

// Adds a multiple of minus the five-point Laplacian.
KERNEL(add_roughness, AddRoughnessJob) {
  const u32 size = job->size;
  const Range rows = task_range(task, job->chunk, size);
  for (u32 row = rows.begin; row < rows.end; row++) {
    const real *line = job->image + row * size;
    const real *above = row ? line - size : line, *below = row + 1 < size ? line + size : line;
    real *target = job->target + row * size;
    for (u32 i = 0; i < size; i += LANES) {
      const vreal beside = load_clamped(line, (i32)i - 1, size) + load_clamped(line, i + 1, size);
      const vreal roughness = 4 * load(line + i) - beside - load(above + i) - load(below + i);
      store_up_to(target + i, load(target + i) + roughness * (real)job->factor, size - i);
    }
  }
}
