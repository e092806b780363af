// The Gauss transform on a periodic grid: a product in Fourier space, or a sum over the grid's nodes at each target.
#include "laplace/double.h"
#include "laplace/gaussian.h"

typedef struct {
  double *modes;
  const double *factors[3]; // complex; the last axis is the third
  u32 lengths[3], count, chunk;
} SeparableJob;

KERNEL(multiply_separable, SeparableJob) {
  const Range range = task_range(task, job->chunk, job->count);
  Complex *modes = (Complex *)job->modes;
  for (u32 i = range.begin; i < range.end;) {
    const u32 row = i / job->lengths[2], start = row * job->lengths[2];
    const Complex outer = multiply_one(((const Complex *)job->factors[0])[row / job->lengths[1]],
                                       ((const Complex *)job->factors[1])[row % job->lengths[1]]);
    for (const u32 end = min_u32(range.end, start + job->lengths[2]); i < end; i++)
      modes[i] = multiply_one(modes[i], multiply_one(outer, ((const Complex *)job->factors[2])[i - start]));
  }
}

#define MOST_TAPS 8192

// Node m lies at centre + m spacing, and is stored at m modulo count. An axis without targets has one node.
typedef struct {
  const double *targets;
  double centre, spacing;
  u32 count;
} NodeAxis;

typedef struct {
  NodeAxis axes[3];
  Alphas alphas;
  const double *grid;
  double *results;
  double depth;
  u32 count, chunk;
} GridSumJob;

typedef struct {
  u32 first, count;
  double weights[2 * MOST_TAPS + 4];
} Taps;

OUTLINE void find_taps(const NodeAxis *axis, u32 target, double re, double im, double reach, Taps *taps) {
  taps->first = 0, taps->count = 1, taps->weights[0] = 1, taps->weights[1] = 0;
  if (!axis->targets) return;
  const double x = axis->targets[target] - axis->centre, first = __builtin_ceil((x - reach) / axis->spacing);
  taps->count = min_u32(MOST_TAPS, 2 * reach / axis->spacing + 1);
  taps->first = first - __builtin_floor(first / axis->count) * axis->count;
  for (u32 j = 0; j < taps->count; j += 2) {
    const f64x2 distance = ((f64x2){j, j + 1} + first) * axis->spacing - x, square = distance * distance;
    const Phase term = im == 0 ? (Phase){exp_f64(square * -re), splat(0)} : gaussian(re, im, square);
    store_complex(taps->weights + 2 * j, (VComplex){term.re, term.im});
  }
}

INLINE Complex dot_taps(const double *row, u32 length, const Taps *taps, bool is_real) {
  f64x2 plain[2] = {0}, turned[2] = {0};
  const double *weight = taps->weights;
  for (u32 left = taps->count, at = taps->first; left; at = 0) {
    const u32 run = min_u32(left, length - at);
    const double *cell = row + 2 * at;
    for (u32 pairs = run / 2; pairs; pairs--, cell += 4, weight += 4) {
      plain[0] += load(cell) * weight[0], plain[1] += load(cell + 2) * weight[2];
      if (!is_real) turned[0] += load(cell) * weight[1], turned[1] += load(cell + 2) * weight[3];
    }
    if (run % 2) plain[0] += load(cell) * weight[0], turned[0] += load(cell) * weight[1], weight += 2;
    left -= run;
  }
  const f64x2 p = plain[0] + plain[1], t = turned[0] + turned[1];
  return (Complex){p[0] - t[1], p[1] + t[0]};
}

// Each target sums its own Gaussian, one axis at a time, over the nodes within its reach.
KERNEL(sum_over_grid, GridSumJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const NodeAxis *axes = job->axes;
  Taps taps[3];
  for (u32 k = range.begin; k < range.end; k++) {
    const double re = alpha_re(&job->alphas, k), im = alpha_im(&job->alphas, k);
    for (u32 a = 0; a < 3; a++) find_taps(&axes[a], k, re, im, __builtin_sqrt(job->depth / re), &taps[a]);
    Complex total = {0};
    for (u32 i = 0; i < taps[0].count; i++) {
      const u32 plane = (taps[0].first + i) % axes[0].count;
      for (u32 j = 0, at = taps[1].first; j < taps[1].count; j++, at = at + 1 == axes[1].count ? 0 : at + 1) {
        const double *row = job->grid + 2 * (plane * axes[1].count + at) * axes[2].count;
        const Complex sum =
            im == 0 ? dot_taps(row, axes[2].count, &taps[2], true) : dot_taps(row, axes[2].count, &taps[2], false);
        const Complex term =
            multiply_one(sum, multiply_one(((Complex *)taps[0].weights)[i], ((Complex *)taps[1].weights)[j]));
        total.re += term.re, total.im += term.im;
      }
    }
    ((Complex *)job->results)[k] = total;
  }
}
