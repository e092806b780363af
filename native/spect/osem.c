// Joseph's projector with attenuation, whose weights are never negative, and the EM update on it. The slices of a
// stack share their rays, so each lane holds one slice. Images have a border of one empty pixel.
#include "core/lanes.h"
#include "core/real.h"

// The values of `pass`, as in osem/ray-tracer.ts.
enum { PROJECT, BACKPROJECT, BACKPROJECT_ONES, BACKPROJECT_RATIOS };

// With counts scaled to at most 1, less than this is nothing. It keeps slow subnormal numbers out of the images.
#define NOTHING ((real)1e-18)

typedef struct {
  const real *images, *maps; // an image of vectors for each task
  real *sums;                // likewise; backprojections are added to it
  real *sinograms;           // for each task, view_count × detectors vectors
  const double *directions;  // the cosine and sine of each view
  const u32 *views;          // the `count` views to trace
  real *scratch;             // `size` vectors for each thread
  u32 count, view_count, detectors, size, pass;
  double center;
} TraceRaysJob;

// exp(-x) from the series of exp(x), which is positive for every x. Half a pixel's depth is small.
INLINE vreal transmission(vreal x) {
  return 1 / (1 + x * (1 + x * ((real)0.5 + x * ((real)(1.0 / 6) + x * (real)(1.0 / 24)))));
}

// A ray from the camera inward. Positions along a line are in fixed point, with 32 bits after the point.
typedef struct {
  i32 line, line_step, beside;
  int64_t place, place_step;
  u32 steps;
  real length;
} Ray;

INLINE Ray ray_of(u32 size, double cosine, double sine, double t) {
  const bool by_rows = __builtin_fabs(cosine) >= __builtin_fabs(sine);
  const double major = by_rows ? cosine : sine, slope = (by_rows ? sine : cosine) / major, half = size / 2;
  // Where the ray crosses line 0, counted from the border.
  const double start = 1 + half + (by_rows ? t : -t) / major - half * slope;
  i32 first = 0, last = size - 1;
  // Leave out the lines where it is outside the image.
  while (first <= last && !(start + first * slope > 1e-5 && start + first * slope < size + 1 - 1e-5)) first++;
  while (first <= last && !(start + last * slope > 1e-5 && start + last * slope < size + 1 - 1e-5)) last--;
  const i32 side = size + 2, inward = major > 0 ? 1 : -1, entry = major > 0 ? first : last, pitch = by_rows ? side : 1;
  return (Ray){
      .line = (entry + 1) * pitch,
      .line_step = inward * pitch,
      .beside = by_rows ? 1 : side,
      .place = (start + entry * slope) * 0x1p32,
      .place_step = inward * slope * 0x1p32,
      .steps = last + 1 - first,
      .length = 1 / __builtin_fabs(major),
  };
}

INLINE vreal share_of(int64_t place) { return splat((real)(i32)((u32)place >> 1) * (real)0x1p-31); }

// Gives the ray's sum, and leaves the weight of each step.
OUTLINE vreal follow_ray(Ray ray, const vreal *image, const vreal *map, vreal *weights) {
  vreal sum = {0}, weight = splat(ray.length);
  const vreal half_step = splat(ray.length / 2);
  for (u32 i = 0; i < ray.steps; i++, ray.line += ray.line_step, ray.place += ray.place_step) {
    const u32 near = ray.line + (i32)(ray.place >> 32) * ray.beside, far = near + ray.beside;
    const vreal share = share_of(ray.place), rest = 1 - share;
    const vreal half = transmission((map[near] * rest + map[far] * share) * half_step), here = weight * half;
    weights[i] = here;
    sum += here * (image[near] * rest + image[far] * share);
    weight *= half * half;
  }
  return sum;
}

OUTLINE void smear_ray(Ray ray, vreal value, const vreal *weights, vreal *sums) {
  for (u32 i = 0; i < ray.steps; i++, ray.line += ray.line_step, ray.place += ray.place_step) {
    const u32 near = ray.line + (i32)(ray.place >> 32) * ray.beside;
    const vreal share = share_of(ray.place), weighted = value * weights[i];
    sums[near] += weighted * (1 - share);
    sums[near + ray.beside] += weighted * share;
  }
}

// A task is LANES slices.
KERNEL(trace_rays, TraceRaysJob) {
  const u32 size = job->size, offset = task * (size + 2) * (size + 2), pass = job->pass;
  const vreal *image = (const vreal *)job->images + offset, *map = (const vreal *)job->maps + offset;
  vreal *weights = (vreal *)job->scratch + thread * size;
  for (u32 i = 0; i < job->count; i++) {
    const u32 view = job->views[i];
    vreal *counts = (vreal *)job->sinograms + (task * job->view_count + view) * job->detectors;
    for (u32 d = 0; d < job->detectors; d++) {
      if (pass == BACKPROJECT_RATIOS && !any_lane(counts[d] > 0)) continue;
      const Ray ray = ray_of(size, job->directions[2 * view], job->directions[2 * view + 1], d - job->center);
      const vreal sum = follow_ray(ray, image, map, weights);
      if (pass == PROJECT) {
        counts[d] = sum;
        continue;
      }
      const vreal ratio = pick((sum > NOTHING) & (counts[d] > 0), counts[d] / sum, splat(0));
      const vreal value = pass == BACKPROJECT ? counts[d] : pass == BACKPROJECT_ONES ? splat(1) : ratio;
      smear_ray(ray, value, weights, (vreal *)job->sums + offset);
    }
  }
}

typedef struct {
  real *images, *sums;
  const real *sensitivities;
  u32 count, chunk; // multiples of LANES
} UpdateActivityJob;

// The EM step. A pixel that these views do not see stays as it is. The sums are cleared for the next step.
KERNEL(update_activity, UpdateActivityJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i += LANES) {
    const vreal seen = load(job->sensitivities + i), old = load(job->images + i);
    const vreal next = pick(seen > NOTHING, old * load(job->sums + i) / seen, old);
    store(job->images + i, pick(next > NOTHING, next, splat(0)));
    store(job->sums + i, splat(0));
  }
}

// Zeroes the pixels that no view sees.
KERNEL(drop_unseen, UpdateActivityJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i += LANES)
    store(job->images + i, pick(load(job->sensitivities + i) > NOTHING, load(job->images + i), splat(0)));
}

typedef struct {
  real *slice, *lane; // `lane` points at the slice's first number among the vectors
  u32 rows, columns, pitch;
  double factor;
  bool outward;
} MoveLaneJob;

KERNEL(move_lane, MoveLaneJob) {
  const real factor = job->factor;
  for (u32 row = 0; row < job->rows; row++) {
    real *slice = job->slice + row * job->columns, *lane = job->lane + row * job->pitch * LANES;
    for (u32 i = 0; i < job->columns; i++) {
      if (job->outward)
        slice[i] = lane[i * LANES] * factor;
      else
        lane[i * LANES] = slice[i] * factor;
    }
  }
}
