// The two-scale relations between a box and its children. A child's number has a bit for each axis, set in the upper
// half.
#include "multiwavelet/contract.h"

typedef struct {
  const u32 *families; // the address of a parent, then those of 8 children, or 0 for one that is not wanted
  const double *lower[3];
  const double *upper[3];
  double *scratch; // 2 blocks for each thread
  u32 count, chunk, width, dimensions;
} SplitBoxesJob;

static void split_along(const SplitBoxesJob *job, const u32 *children, const double *source, double *scratch, u32 axis,
                        u32 bits) {
  const BlockShape shape = block_shape(job->width, job->dimensions);
  const bool is_last = axis + 1 == job->dimensions;
  NOT_UNROLLED
  for (u32 side = 0; side < 2; side++) {
    const u32 child = bits | side << axis;
    u32 wanted = 0;
    for (u32 other = child; other < 8; other += 2 << axis) wanted |= children[other];
    if (!wanted) continue;
    double *target = is_last ? block_at(children[child]) : scratch;
    contract_pair(shape, side ? job->upper[axis] : job->lower[axis], source, 0, target);
    if (!is_last) split_along(job, children, target, scratch + shape.size, axis + 1, child);
  }
}

// Children that share a half along the first axes share those products. With one child, this is any tensor product of
// matrices.
KERNEL(split_boxes, SplitBoxesJob) {
  const Range range = task_range(task, job->chunk, job->count);
  double *scratch = job->scratch + 2 * thread * block_shape(job->width, job->dimensions).size;
  for (u32 i = range.begin; i < range.end; i++) {
    split_along(job, job->families + 9 * i + 1, block_at(job->families[9 * i]), scratch, 0, 0);
  }
}

typedef struct {
  const u32 *families; // as for splitting
  const u8 *widths;    // of each of those blocks
  const double *smooth, *detail, *identity;
  double *scratch; // 7 blocks for each thread
  double *lost;    // for each parent, the mean square of what it cannot hold
  u32 count, chunk, width, dimensions;
  u32 halved; // a bit for each axis along which the children differ
} MergeBoxesJob;

// Merges along the first `axes` axes, into `target` unless the block is at hand.
static const double *merge_along(const MergeBoxesJob *job, u32 family, u32 axes, u32 bits, double *target,
                                 double *scratch, double share) {
  const BlockShape shape = block_shape(job->width, job->dimensions);
  if (axes == 0) {
    const u32 slot = 9 * family + 1 + bits;
    if (job->widths[slot] == job->width) return block_at(job->families[slot]);
    resize_block(block_at(job->families[slot]), job->widths[slot], target, job->width, job->dimensions);
    return target;
  }
  const u32 bit = job->halved & 1 << (axes - 1);
  double *rest = scratch + 2 * shape.size;
  const double *left = merge_along(job, family, axes - 1, bits, scratch, rest, bit ? share / 2 : share), *right = 0;
  if (bit) {
    right = merge_along(job, family, axes - 1, bits | bit, scratch + shape.size, rest, share / 2);
    contract_pair(shape, job->detail, left, right, rest);
    job->lost[family] += share * sum_of_squares(rest, shape.size);
  }
  contract_pair(shape, bit ? job->smooth : job->identity, left, right, target);
  return target;
}

KERNEL(merge_boxes, MergeBoxesJob) {
  const Range range = task_range(task, job->chunk, job->count);
  double *scratch = job->scratch + 7 * thread * block_shape(job->width, job->dimensions).size;
  for (u32 i = range.begin; i < range.end; i++) {
    job->lost[i] = 0;
    merge_along(job, i, job->dimensions, 0, block_at(job->families[9 * i]), scratch, 1);
  }
}
