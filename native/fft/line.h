// The FFT of LANES lines at once, one line in each lane, and the two ends by which data enters and leaves it.
#pragma once

#include "core/real.h"

// A length with no prime factor but 2, 3 and 5, and its tables.
typedef struct {
  u32 length, stages;
  u8 radices[16];
  const real *twiddles; // for each stage and each butterfly, its radix - 1 complex factors
  const u32 *places;    // where each frequency ends up in the line
} FftLine;

// One end of a transform. It stores `count` elements of each line: element e stands for index (first + e) modulo the
// length, and lies at place (e + rotation) modulo count. Fewer elements than the length means zeros in a source and
// unwanted outputs in a target. More are added up in a source, and repeat in a target. Steps count real numbers.
typedef struct {
  real *data;
  const real *scale; // a factor for each element, or none
  u32 count, first, rotation;
  u32 step, inner_step, outer_step;
  bool is_real; // a real target receives the real part
} FftSide;

// Lines go to and from memory GROUPS vectors at a time, which is two whole cache lines.
#define GROUPS 4
#define BLOCK (GROUPS * LANES)

// The distance between the groups in scratch space. It leaves room for a block, and is odd so that they fall in
// different cache sets.
INLINE u32 group_pitch(u32 length) { return (length + 16) | 1; }

// The forward transform, in place. Frequency k is left at x[line->places[k]].
#define transform_line WITH_PRECISION(transform_line)
void transform_line(const FftLine *line, VComplex *x);
