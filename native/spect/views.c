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
