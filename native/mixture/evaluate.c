// The values of a Gaussian mixture at scattered points.
#include "mixture/terms.h"

#include <math.h>

enum { BLOCK = 32 };

typedef struct {
  // For each term: its weight w, log |w|, a lower bound on W's singular values, the mean, and W packed.
  // The term is w exp(-|W (x - mean)|²).
  const double *records;
  const double *points;
  const u32 *order; // of the points, with neighbours together; or null
  double *values;
  u32 size, dimension, form, count;
  double cut;    // terms whose logarithm is below this on a whole block of points are left out at first
  bool is_exact; // whether those are added after all wherever the sum turns out to be small
} MixtureValuesJob;

typedef struct {
  const f64x2 *x; // pairs of points, one coordinate after another
  const double *center;
  double radius;
  u32 pairs;
} Block;

INLINE void add_term(u32 form, u32 d, const double *record, Block block, f64x2 *restrict sums) {
  const double *mean = record + 3, *w = mean + d;
  f64x2 squares[BLOCK / 2];
  for (u32 p = 0; p < block.pairs; p++) squares[p] = splat_f64(0);
  for (u32 k = 0; k < d; k++) {
    if (form == FULL) {
      const double *row = w + k * (k + 1) / 2;
      for (u32 p = 0; p < block.pairs; p++) {
        f64x2 z = {0, 0};
        NOT_UNROLLED
        for (u32 l = 0; l <= k; l++) z += (block.x[l * block.pairs + p] - mean[l]) * row[l];
        squares[p] -= z * z;
      }
    } else {
      const f64x2 *x = block.x + k * block.pairs, center = splat_f64(mean[k]), scale = splat_f64(w[form ? k : 0]);
      for (u32 p = 0; p < block.pairs; p++) {
        const f64x2 z = (x[p] - center) * scale;
        squares[p] -= z * z;
      }
    }
  }
  for (u32 p = 0; p < block.pairs; p++) sums[p] += exp_f64(squares[p]) * record[0];
}

// Adds the terms whose bound on the block has a logarithm from `low` up to `high`.
OUTLINE void add_band(const MixtureValuesJob *job, Block block, double low, double high, f64x2 *sums) {
  const u32 d = job->dimension, form = job->form, stride = 3 + d + packed_width(form, d);
  const double *record = job->records;
  for (u32 j = 0; j < job->size; j++, record += stride) {
    double square = 0;
    NOT_UNROLLED
    for (u32 k = 0; k < d; k++) square += (record[3 + k] - block.center[k]) * (record[3 + k] - block.center[k]);
    // A distance that overflows says nothing.
    const double gap = (sqrt(square) - block.radius) * record[2];
    const double level = gap > 0 && square < INFINITY ? record[1] - gap * gap : record[1];
    if (level >= low && level < high) add_term(form, d, record, block, sums);
  }
}

KERNEL(mixture_values, MixtureValuesJob) {
  const Range range = task_range(task, BLOCK, job->count);
  const u32 d = job->dimension, count = range.end - range.begin, pairs = (count + 1) / 2;
  f64x2 x[d * pairs], sums[BLOCK / 2] = {0};
  double center[d], squares[BLOCK] = {0}, square = 0;
  u32 at[BLOCK];
  for (u32 i = 0; i < 2 * pairs; i++) {
    const u32 place = range.begin + min_u32(i, count - 1);
    at[i] = job->order ? job->order[place] : place;
  }
  for (u32 k = 0; k < d; k++) {
    double *line = (double *)(x + k * pairs), low = INFINITY, high = -INFINITY;
    for (u32 i = 0; i < 2 * pairs; i++) {
      line[i] = job->points[at[i] * d + k];
      low = line[i] < low ? line[i] : low, high = line[i] > high ? line[i] : high;
    }
    center[k] = low / 2 + high / 2;
    for (u32 i = 0; i < count; i++) squares[i] += (line[i] - center[k]) * (line[i] - center[k]);
  }
  for (u32 i = 0; i < count; i++) square = squares[i] > square ? squares[i] : square;

  // The margin covers the rounding of distances that are far greater than a term's width.
  const Block block = {x, center, sqrt(square) * (1 + 1e-12), pairs};
  add_band(job, block, job->cut, INFINITY, sums);
  const double *values = (const double *)sums;
  if (job->is_exact) {
    double least = INFINITY;
    for (u32 i = 0; i < count; i++) least = fabs(values[i]) < least ? fabs(values[i]) : least;
    const double lower = log(least * 0x1p-53 / job->size + 0x1p-1074);
    if (lower < job->cut) add_band(job, block, lower, job->cut, sums);
  }
  for (u32 i = 0; i < count; i++) job->values[at[i]] = values[i];
}
