// One Gaussian's convolution along one axis, over all the boxes of a level.
#include "multiwavelet/contract.h"

// Every norm here is squared.
typedef struct {
  const u32 *inputs;         // addresses
  const double *input_norms; // for each input, one for each fibre of each slab
  const double *input_peaks; // the largest of those. Where a norm is 0, the data may not have been written.
  const u32 *outputs;        // addresses
  double *output_norms;      // null in the last pass, which adds to its outputs
  double *output_peaks;
  const i32 *neighbours;  // for each output, the inputs at offsets -span to span, or -1
  const u32 *gaps;        // for each output, its offsets from the nearest target along the two later axes
  const double *later[2]; // the norms of the later passes' matrices, by offset
  u32 later_reach[2];
  const double *matrices;     // by offset. That for 0 is a chessboard, so two of its columns are stored as one.
  const double *column_norms; // by offset
  const double *matrix_norms;
  double threshold;
  u32 count, chunk, width, dimensions, span, reach;
  bool is_odd;
} ConvolveAxisJob;

typedef struct {
  const double *data, *norms;
  double peak;
} Neighbour;

static const double zero_norms[MOST_WIDTH * MOST_WIDTH] = {0};

INLINE Neighbour neighbour(const ConvolveAxisJob *job, i32 input, u32 fibres) {
  if (input < 0 || job->input_peaks[input] == 0) return (Neighbour){0, zero_norms, 0};
  return (Neighbour){block_at(job->inputs[input]), job->input_norms + input * fibres, job->input_peaks[input]};
}

// Gathers the products for fibre j whose norms are above the threshold.
OUTLINE void gather(const ConvolveAxisJob *job, Contraction *c, const i32 *around, u32 reach, u32 j, double threshold) {
  const BlockShape shape = block_shape(job->width, job->dimensions);
  const u32 width = shape.width, fibres = shape.fibres, start = j * shape.length;
  const Neighbour own = neighbour(job, around[0], width * fibres);
  NOT_UNROLLED
  for (u32 k = 0; own.data && k < width; k += 2) {
    const u32 even = k + job->is_odd, odd = even ^ 1;
    const double a = own.norms[even * fibres + j], b = own.norms[odd * fibres + j];
    if (a * job->column_norms[even] + b * job->column_norms[odd] <= threshold) continue;
    push_apart(c, job->matrices + k / 2 * width, a > 0 ? own.data + start + even * shape.slab : zero_fibre,
               b > 0 ? own.data + start + odd * shape.slab : zero_fibre);
  }
  for (u32 l = 1; l <= reach; l++) {
    const Neighbour left = neighbour(job, *(around - l), width * fibres);
    const Neighbour right = neighbour(job, around[l], width * fibres);
    if ((left.peak + right.peak) * job->matrix_norms[l] <= threshold) continue;
    const double *matrix = job->matrices + l * width * width, *column_norms = job->column_norms + l * width;
    double sign = job->is_odd ? -1 : 1;
    NOT_UNROLLED
    for (u32 k = 0, at = start; k < width; k++, at += shape.slab, sign = -sign) {
      const double a = left.norms[k * fibres + j], b = right.norms[k * fibres + j];
      if ((a + b) * column_norms[k] <= threshold) continue;
      push_mirrored(c, matrix + k * width, a > 0 ? left.data + at : zero_fibre, b > 0 ? right.data + at : zero_fibre,
                    sign);
    }
  }
}

// How much the later passes leave of an output, on its way to the nearest target.
INLINE double importance(const ConvolveAxisJob *job, u32 output) {
  double product = 1;
  for (u32 i = 0; i < 2 && job->later[i]; i++) {
    const u32 gap = job->gaps[2 * output + i];
    product *= gap <= job->later_reach[i] ? job->later[i][gap] : 0;
  }
  return product;
}

// The furthest offset that matters, or -1.
INLINE i32 needed_reach(const ConvolveAxisJob *job, const i32 *around, double threshold) {
  i32 l = job->reach;
  for (; l >= 0; l--) {
    const double peaks = neighbour(job, around[-l], 0).peak + neighbour(job, around[l], 0).peak;
    if (peaks * job->matrix_norms[l] > threshold) break;
  }
  return l;
}

KERNEL(convolve_axis, ConvolveAxisJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const BlockShape shape = block_shape(job->width, job->dimensions);
  Contraction c;
  for (u32 output = range.begin; output < range.end; output++) {
    const i32 *around = job->neighbours + output * (2 * job->span + 1) + job->span;
    const double weight = importance(job, output), threshold = job->threshold / weight;
    const i32 reach = weight > 0 ? needed_reach(job, around, threshold) : -1;
    double peak = 0;
    for (u32 j = 0; reach >= 0 && j < shape.fibres; j++) {
      double *rows = block_at(job->outputs[output]) + j * shape.length * shape.width;
      begin_contraction(&c, shape, rows, !job->output_norms);
      gather(job, &c, around, reach, j, threshold);
      if (c.count > 0) flush_contraction(&c);
      if (!job->output_norms) continue;
      double *norms = job->output_norms + output * shape.slab + j * shape.length;
      NOT_UNROLLED
      for (u32 n = 0; n < shape.length; n++) {
        norms[n] = c.has_sum ? sum_of_squares(rows + n * shape.width, shape.width) : 0;
        if (norms[n] > peak) peak = norms[n];
      }
    }
    if (job->output_norms) job->output_peaks[output] = peak;
  }
}
