// Lane-by-lane choices, and the ragged ends of rows.
#pragma once

#include "core/real.h"

#if PRECISION == 32
typedef i32x4 vmask;
INLINE vreal least(vreal a, vreal b) { return __builtin_wasm_pmin_f32x4(a, b); }
INLINE vreal greatest(vreal a, vreal b) { return __builtin_wasm_pmax_f32x4(a, b); }
INLINE vreal root(vreal a) { return __builtin_wasm_sqrt_f32x4(a); }
INLINE vreal lane_numbers(void) { return (vreal){0, 1, 2, 3}; }
// Adding this leaves a number's nearest integer in the low bits of the sum.
#define ROUNDER 0x1.8p23f
#else
typedef i64x2 vmask;
INLINE vreal least(vreal a, vreal b) { return __builtin_wasm_pmin_f64x2(a, b); }
INLINE vreal greatest(vreal a, vreal b) { return __builtin_wasm_pmax_f64x2(a, b); }
INLINE vreal root(vreal a) { return __builtin_wasm_sqrt_f64x2(a); }
INLINE vreal lane_numbers(void) { return (vreal){0, 1}; }
#define ROUNDER 0x1.8p52
#endif

INLINE vreal pick(vmask mask, vreal yes, vreal no) { return (vreal)((mask & (vmask)yes) | (~mask & (vmask)no)); }
INLINE bool any_lane(vmask mask) {
  return __builtin_wasm_any_true_v128((signed char __attribute__((vector_size(16))))mask);
}

// Stores no more than `room` lanes.
INLINE void store_up_to(real *p, vreal v, u32 room) {
  if (room >= LANES) return store(p, v);
  for (u32 l = 0; l < room; l++) p[l] = v[l];
}

INLINE vreal magnitude(vreal a) { return greatest(a, -a); }

// The elements of a row from `first` on. Those past either end repeat the end.
INLINE vreal load_clamped(const real *row, i32 first, u32 count) {
  if (first >= 0 && (u32)first + LANES <= count) return load(row + first);
  u32 at[LANES];
  UNROLLED
  for (i32 l = 0; l < LANES; l++) at[l] = first + l < 0 ? 0 : min_u32(first + l, count - 1);
  return gather_real(row, at);
}

INLINE vreal median_of_three(vreal a, vreal b, vreal c) { return greatest(least(a, b), least(greatest(a, b), c)); }

// Each lane of a sum with ROUNDER, as a whole number below 65536.
INLINE void rounded_lanes(vreal rounded, u32 *at) {
  const u32x4 bits = (u32x4)rounded & 0xffff;
  UNROLLED
  for (u32 l = 0; l < LANES; l++) at[l] = bits[l * 4 / LANES];
}
