// 128-bit vectors of a fixed type. They need only their elements' alignment.
#pragma once

#include "core/kernel.h"

typedef double f64x2 __attribute__((vector_size(16), aligned(4), may_alias));
typedef float f32x4 __attribute__((vector_size(16), aligned(4), may_alias));
typedef int32_t i32x4 __attribute__((vector_size(16), aligned(4), may_alias));
typedef uint32_t u32x4 __attribute__((vector_size(16), aligned(4), may_alias));
typedef int64_t i64x2 __attribute__((vector_size(16), aligned(4), may_alias));

#define SHUFFLE __builtin_shufflevector

INLINE f64x2 splat_f64(double x) { return (f64x2){x, x}; }
INLINE f64x2 load_f64(const double *p) { return *(const f64x2 *)p; }
INLINE void store_f64(double *p, f64x2 v) { *(f64x2 *)p = v; }
INLINE f64x2 nearest_f64(f64x2 v) { return __builtin_wasm_nearest_f64x2(v); }
INLINE f64x2 abs_f64(f64x2 v) { return (f64x2)((i64x2)v & INT64_MAX); }
INLINE f64x2 sqrt_f64(f64x2 v) { return __builtin_wasm_sqrt_f64x2(v); }
// Both give `a` if either is NaN.
INLINE f64x2 min_f64(f64x2 a, f64x2 b) { return __builtin_wasm_pmin_f64x2(a, b); }
INLINE f64x2 max_f64(f64x2 a, f64x2 b) { return __builtin_wasm_pmax_f64x2(a, b); }

// Lane by lane, by the result of a comparison.
INLINE f64x2 pick_f64(i64x2 mask, f64x2 yes, f64x2 no) { return (f64x2)((mask & (i64x2)yes) | (~mask & (i64x2)no)); }

// Elements i and i + 1 of an array of either precision.
INLINE f64x2 load_either(const void *data, bool is_single, u32 i) {
  typedef float f32x2 __attribute__((vector_size(8), aligned(4), may_alias));
  if (is_single) return __builtin_convertvector(*(const f32x2 *)((const float *)data + i), f64x2);
  return load_f64((const double *)data + i);
}

INLINE u32x4 min_u32x4(u32x4 a, u32x4 b) { return (u32x4)__builtin_wasm_min_u_i32x4(a, b); }
INLINE u32x4 max_u32x4(u32x4 a, u32x4 b) { return (u32x4)__builtin_wasm_max_u_i32x4(a, b); }
