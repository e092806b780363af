// Faults that the sanitizers must catch. This file is only in the instrumented module.
#include "core/vector.h"

#define PLANTED __attribute__((used, visibility("default")))

static i32 table[5];
static volatile double sink;

PLANTED void planted_write_byte(u8 *array, i32 at) { array[at] = 1; }
PLANTED void planted_read_byte(const u8 *array, i32 at) { sink = array[at]; }
PLANTED void planted_write_vector(double *array, i32 at) { store_f64(array + at, splat_f64(1)); }
PLANTED void planted_add_in_place(double *array, i32 at) { array[at] += 1; }
PLANTED void planted_clear(u8 *array, u32 bytes) { __builtin_memset(array, 0, bytes); }

OUTLINE void set_one(volatile i32 *array, i32 at) { array[at] = 1; }
PLANTED void planted_write_global(i32 at) { set_one(table, at); }

PLANTED void planted_write_stack(i32 at) {
  i32 local[5];
  set_one(local, at);
}

PLANTED void planted_write_variable_stack(i32 length, i32 at) {
  i32 local[length];
  set_one(local, at);
}

PLANTED i32 planted_sum(i32 a, i32 b) { return a + b; }
PLANTED u32 planted_shift(u32 a, u32 b) { return a << b; }
PLANTED u32 planted_cast(double x) { return (u32)x; }
