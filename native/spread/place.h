// Where points fall on a grid. The grid is open: it is as long as the points need, and nothing here wraps around.
#pragma once

#include "core/real.h"

// A point's position is u = (x - centre) scale + shift, in cells. Its first tap is at the cell nearest to u, and its
// offset is twice the remainder, from -1 to 1.
typedef struct {
  const void *coordinates;
  double centre, shift;
  double scale_high, scale_low; // their sum is the scale, and the first has 26 bits
  u32 stride;                   // in cells
  u32 bit;                      // where this axis's tap starts in a record's cell
  bool is_single;               // the coordinates' own precision
} PlacedAxis;

// A sorted point is this, followed by its offset along each axis. `cell` holds its first taps, as bit fields.
typedef struct {
  u32 index, cell;
  real offsets[];
} Record;

INLINE u32 record_size(u32 dimensions) { return sizeof(Record) + dimensions * sizeof(real); }

// Points are handled RUN at a time, a step at a time, so that each step is a tight loop.
#define RUN 256

// Writes the first taps and offsets of `count` points from `begin` on, and garbage up to the next multiple of 4.
#define place_axis WITH_PRECISION(place_axis)
void place_axis(const PlacedAxis *axis, u32 begin, u32 count, u32 *taps, real *offsets);

// sums[i] += ((taps[i] & mask) >> shift) stride. That builds cell numbers and sorting keys alike.
INLINE void add_digit(u32 *sums, const u32 *taps, u32 count, u32 mask, u32 shift, u32 stride) {
  for (u32 i = 0; i < count; i += 4) *(u32x4 *)(sums + i) += ((*(const u32x4 *)(taps + i) & mask) >> shift) * stride;
}
