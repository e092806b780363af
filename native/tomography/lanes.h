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
