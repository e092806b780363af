// The plain backprojection: every pixel reads every view, by linear interpolation.
#include "core/lanes.h"
#include "core/real.h"

#define TILE 16

typedef struct {
  const real *views;        // rows of 2 reach + 1, which must overshoot the radius by a tile's diagonal
  const double *directions; // the cosine and sine of each view
  real *image;
  u32 view_count, reach, size, first_tile;
  double radius; // tiles that lie wholly outside it are left alone
} BackprojectTilesJob;

INLINE double distance_to_run(double first) { return first > 0 ? first : first + TILE - 1 < 0 ? first + TILE - 1 : 0; }

KERNEL(backproject_tiles, BackprojectTilesJob) {
  const u32 size = job->size, across = (size + TILE - 1) / TILE, tile = job->first_tile + task;
  const u32 top = tile / across * TILE, left = tile % across * TILE;
  const double x = (double)left - size / 2, y = size / 2 - (double)top;
  const double near_x = distance_to_run(x), near_y = distance_to_run(-y);
  if (near_x * near_x + near_y * near_y > job->radius * job->radius) return;

  vreal sums[TILE][TILE / LANES] = {0};
  for (u32 view = 0; view < job->view_count; view++) {
    const double cosine = job->directions[2 * view], sine = job->directions[2 * view + 1];
    // Positions count from a sample just below the tile's shadow, so that they keep their digits in single precision.
    const double corner = x * cosine + y * sine + job->reach, origin = __builtin_floor(corner) - 2 * TILE;
    const real *samples = job->views + view * (2 * job->reach + 1) + (i32)origin;
    vreal along[TILE / LANES];
    UNROLLED
    for (u32 v = 0; v < TILE / LANES; v++) along[v] = (lane_numbers() + (real)(v * LANES)) * (real)cosine;
    for (u32 row = 0; row < TILE; row++) {
      const vreal start = splat(corner - origin - 0.5 - row * sine);
      UNROLLED
      for (u32 v = 0; v < TILE / LANES; v++) {
        const vreal t = start + along[v], rounded = t + ROUNDER;
        u32 at[LANES];
        rounded_lanes(rounded, at);
        const VComplex pair = gather_complex(samples, at);
        sums[row][v] += pair.re + (pair.im - pair.re) * (t - (rounded - ROUNDER) + (real)0.5);
      }
    }
  }
  for (u32 row = 0; row < min_u32(TILE, size - top); row++)
    __builtin_memcpy(job->image + (top + row) * size + left, sums[row], min_u32(TILE, size - left) * sizeof(real));
}
