// The two halves of a step of Chambolle's (2004) projection, which denoises an image by its total variation.
#include "core/lanes.h"
#include "core/real.h"

typedef struct {
  const real *noisy;
  real *image;
  real *across, *down; // the dual field, at most 1 long. Each part has a row of zeros before it.
  u32 size, chunk;
  double weight, step, floor;
} VariationJob;

// image = max(noisy + weight div field, floor)
KERNEL(apply_variation_field, VariationJob) {
  const u32 size = job->size;
  const Range rows = task_range(task, job->chunk, size);
  const real *noisy = job->noisy, *across = job->across, *down = job->down, weight = job->weight;
  real *image = job->image;
  const vreal floor = splat(job->floor);
  for (u32 i = rows.begin * size, end = rows.end * size; i < end; i += LANES) {
    const vreal divergence = load(across + i) - load(across + i - 1) + load(down + i) - load(down + i - size);
    store_up_to(image + i, greatest(load(noisy + i) + divergence * weight, floor), end - i);
  }
}

// The field moves along the image's gradient, and is then cut back to length 1. It stays zero across the far edges.
KERNEL(advance_variation_field, VariationJob) {
  const u32 size = job->size;
  const Range rows = task_range(task, job->chunk, size);
  const real step = job->step;
  for (u32 row = rows.begin; row < rows.end; row++) {
    const real *line = job->image + row * size, *below = row + 1 < size ? line + size : line;
    real *across = job->across + row * size, *down = job->down + row * size;
    for (u32 i = 0; i < size; i += LANES) {
      const vreal here = load(line + i);
      const vreal x = load(across + i) + (load_clamped(line, i + 1, size) - here) * step;
      const vreal y = load(down + i) + (load(below + i) - here) * step;
      const vreal shrink = 1 / root(greatest(x * x + y * y, splat(1)));
      store_up_to(across + i, x * shrink, size - i);
      store_up_to(down + i, y * shrink, size - i);
    }
  }
}
