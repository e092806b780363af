// From counts to line integrals.
#include "core/lanes.h"
#include "core/real.h"

typedef struct {
  const real *frames;
  double *sums; // added to; with room for an even count
  u32 frame_count, count, chunk;
} SumFramesJob;

KERNEL(sum_frames, SumFramesJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 frame = 0; frame < job->frame_count; frame++) {
    const real *data = job->frames + frame * job->count;
    for (u32 i = range.begin; i < range.end; i += 2)
      store_f64(job->sums + i, load_f64(job->sums + i) + load_either(data, PRECISION == 32, i));
  }
}

INLINE bool is_usable(real value) { return value > 0 && value < __builtin_inf(); }

// Replaces each run of unusable values by a straight line between its neighbours, and returns how many there were.
static u32 bridge_gaps(real *row, u32 count) {
  u32 replaced = 0;
  for (u32 begin = 0; begin < count; begin++) {
    if (is_usable(row[begin])) continue;
    u32 end = begin;
    while (end < count && !is_usable(row[end])) end++;
    const real left = begin ? row[begin - 1] : end < count ? row[end] : 1, right = end < count ? row[end] : left;
    for (u32 i = begin; i < end; i++) row[i] = left + (right - left) * ((real)(i - begin + 1) / (end - begin + 1));
    replaced += end - begin;
    begin = end;
  }
  return replaced;
}

typedef struct {
  real *data;
  const real *darks, *gains; // one frame of each
  const real *row_gains;     // one for each row of the data, or null
  u32 *replaced;             // one for each task
  u32 rows, rows_per_frame, count, chunk;
} NormalizeCountsJob;

// (data - dark) gain, in place. What is not positive and finite is bridged.
KERNEL(normalize_counts, NormalizeCountsJob) {
  const Range rows = task_range(task, job->chunk, job->rows);
  const u32 count = job->count;
  u32 replaced = 0;
  for (u32 row = rows.begin; row < rows.end; row++) {
    real *data = job->data + row * count;
    const u32 offset = row % job->rows_per_frame * count;
    const real *darks = job->darks + offset, *gains = job->gains + offset;
    const real row_gain = job->row_gains ? job->row_gains[row] : 1;
    vmask bad = {0};
    u32 i = 0;
    for (; i + LANES <= count; i += LANES) {
      const vreal value = (load(data + i) - load(darks + i)) * load(gains + i) * row_gain;
      bad |= ~((vmask)(value > 0) & (vmask)(value < (real)__builtin_inf()));
      store(data + i, value);
    }
    bool has_gaps = any_lane(bad);
    for (; i < count; i++) has_gaps |= !is_usable(data[i] = (data[i] - darks[i]) * gains[i] * row_gain);
    if (has_gaps) replaced += bridge_gaps(data, count);
  }
  job->replaced[task] = replaced;
}

#if PRECISION == 32
#define FRACTION_BITS 23
#define LOG_TERMS 5
#define LEAST_NORMAL 0x1p-126f
#else
#define FRACTION_BITS 52
#define LOG_TERMS 11
#define LEAST_NORMAL 0x1p-1022
#endif

// With x = 2^e m and m within a factor √2 of 1, log x = e log 2 + 2 atanh((m - 1) / (m + 1)).
INLINE vreal logarithm(vreal x) {
  const vmask bits = (vmask)greatest(x, splat(LEAST_NORMAL));
  const vmask exponent = (bits - (vmask)splat(0.70710678118654752)) >> FRACTION_BITS;
  const vreal m = (vreal)(bits - (exponent << FRACTION_BITS)), s = (m - 1) / (m + 1);
  vreal series = splat(0);
  UNROLLED
  for (i32 term = LOG_TERMS - 1; term >= 0; term--) series = series * (s * s) + (real)(2.0 / (2 * term + 1));
  return ((vreal)((vmask)splat(ROUNDER) + exponent) - ROUNDER) * (real)0.69314718055994531 + s * series;
}

typedef struct {
  real *data;
  u32 count, chunk;
} MinusLogJob;

KERNEL(minus_log, MinusLogJob) {
  const Range range = task_range(task, job->chunk, job->count);
  real *data = job->data;
  for (u32 i = range.begin; i < range.end; i += LANES)
    store_up_to(data + i, 0 - logarithm(load(data + i)), range.end - i);
}
