// What is done to each block by itself.
#include "multiwavelet/contract.h"

typedef struct {
  const u32 *sources, *targets; // addresses
  const u8 *widths;             // of the sources
  const double *factors;
  double *scratch; // a block for each thread
  u32 count, chunk, width, dimensions;
  bool adds, drops_last; // an odd order leaves the last degree empty
} CopyBlocksJob;

// target = factor × source, or with `adds` that much more, at the targets' width.
KERNEL(copy_blocks, CopyBlocksJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const BlockShape shape = block_shape(job->width, job->dimensions);
  const u32 width = shape.width;
  for (u32 b = range.begin; b < range.end; b++) {
    const double *source = block_at(job->sources[b]);
    double *target = block_at(job->targets[b]);
    if (job->widths[b] != width) {
      double *resized = job->scratch + thread * shape.size;
      resize_block(source, job->widths[b], resized, width, job->dimensions);
      source = resized;
    }
    const f64x2 factor = splat_f64(job->factors[b]);
    NOT_UNROLLED
    for (u32 i = 0; i < shape.size; i += 2) {
      store_f64(target + i, factor * load_f64(source + i) + (job->adds ? load_f64(target + i) : splat_f64(0)));
    }
    for (u32 row = 0; job->drops_last && row < shape.slab; row++) {
      const bool is_last = row % width == width - 1 || row / width == width - 1;
      NOT_UNROLLED
      for (u32 k = is_last ? 0 : width - 1; k < width; k++) target[row * width + k] = 0;
    }
  }
}

typedef struct {
  const u32 *blocks;
  double *spectra; // for each block and degree, the squares of the coefficients of that degree, summed over the axes
  double *norms, *peaks; // null, or as convolve_axis reads them
  u32 count, chunk, width, dimensions;
} MeasureBlocksJob;

KERNEL(measure_blocks, MeasureBlocksJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const BlockShape shape = block_shape(job->width, job->dimensions);
  const u32 width = shape.width, fibres = width * shape.fibres;
  for (u32 b = range.begin; b < range.end; b++) {
    const double *row = block_at(job->blocks[b]);
    double *spectrum = job->spectra + b * width, *norms = job->norms ? job->norms + b * fibres : 0;
    f64x2 last[MOST_WIDTH / 2] = {0};
    double others[MOST_WIDTH] = {0};
    for (u32 i = 0; i < shape.fibres; i++) {
      for (u32 j = 0; j < shape.length; j++, row += width) {
        f64x2 sum = {0, 0};
        NOT_UNROLLED
        for (u32 k = 0; k < width / 2; k++) {
          const f64x2 square = load_f64(row + 2 * k) * load_f64(row + 2 * k);
          sum += square, last[k] += square;
        }
        const double norm = sum[0] + sum[1];
        if (job->dimensions > 2) others[i] += norm;
        if (job->dimensions > 1) others[j] += norm;
        if (norms) norms[i * shape.length + j] = norm;
      }
    }
    NOT_UNROLLED
    for (u32 k = 0; k < width; k++) spectrum[k] = ((double *)last)[k] + others[k];
    if (!norms) continue;
    double peak = 0;
    NOT_UNROLLED
    for (u32 k = 0; k < fibres; k++) {
      if (job->dimensions == 1) norms[k] = spectrum[k];
      if (norms[k] > peak) peak = norms[k];
    }
    job->peaks[b] = peak;
  }
}

typedef struct {
  const u32 *firsts, *seconds;
  double *sums; // null to leave the products in the first blocks
  u32 count, chunk, size;
} MultiplyBlocksJob;

KERNEL(multiply_blocks, MultiplyBlocksJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 b = range.begin; b < range.end; b++) {
    double *x = block_at(job->firsts[b]);
    const double *y = block_at(job->seconds[b]);
    f64x2 sum = {0, 0};
    NOT_UNROLLED
    for (u32 i = 0; i < job->size; i += 2) {
      const f64x2 product = load_f64(x + i) * load_f64(y + i);
      if (job->sums)
        sum += product;
      else
        store_f64(x + i, product);
    }
    if (job->sums) job->sums[b] = sum[0] + sum[1];
  }
}

typedef struct {
  const u32 *blocks;        // for each point
  const double *places;     // its coordinates in that block, from -1 to 1
  const double *recurrence; // for each degree k, the a and b of p[k + 1] = a t p[k] - b p[k - 1]
  double *values;
  double scale;
  u32 count, chunk, width, dimensions;
} EvaluateBlocksJob;

KERNEL(evaluate_blocks, EvaluateBlocksJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const BlockShape shape = block_shape(job->width, job->dimensions);
  const u32 width = shape.width, dimensions = job->dimensions;
  double basis[3][MOST_WIDTH] = {{1}, {1}};
  for (u32 point = range.begin; point < range.end; point++) {
    for (u32 axis = 0; axis < dimensions; axis++) {
      const double t = job->places[point * dimensions + axis];
      double before = 0, p = 1;
      NOT_UNROLLED
      for (u32 k = 0; k < width; k++) {
        const double next = job->recurrence[2 * k] * t * p - job->recurrence[2 * k + 1] * before;
        basis[3 - dimensions + axis][k] = before = p, p = next;
      }
    }
    const double *row = block_at(job->blocks[point]);
    f64x2 total = {0, 0};
    for (u32 i = 0; i < shape.fibres; i++) {
      for (u32 j = 0; j < shape.length; j++, row += width) {
        f64x2 sum = {0, 0};
        NOT_UNROLLED
        for (u32 k = 0; k < width; k += 2) sum += load_f64(row + k) * load_f64(basis[2] + k);
        total += sum * splat_f64(basis[0][i] * basis[1][j]);
      }
    }
    job->values[point] = job->scale * (total[0] + total[1]);
  }
}
