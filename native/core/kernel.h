// What every kernel is made of. docs/architecture.md shows how to add one.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef int32_t i32;
typedef uint64_t u64;

#define JOIN_(a, b) a##b
#define JOIN(a, b) JOIN_(a, b)

// A file that includes core/real.h is compiled once for each precision, so its external names need a suffix.
#ifdef PRECISION
#define WITH_PRECISION(name) JOIN(name##_f, PRECISION)
#else
#define WITH_PRECISION(name) name
#endif

// Declares a function that TypeScript calls once for each `task` from 0 up, on any thread and in any order.
// `thread` counts from 0 and may only pick scratch space: results must not depend on it.
#define KERNEL(name, Job)                                                                                              \
  __attribute__((used, visibility("default"))) void WITH_PRECISION(name)(                                              \
      const Job *restrict job, __attribute__((unused)) u32 task, __attribute__((unused)) u32 thread)

#define INLINE static inline __attribute__((always_inline, unused))
#define UNROLLED _Pragma("clang loop unroll(full)")

INLINE u32 min_u32(u32 a, u32 b) { return a < b ? a : b; }
INLINE u32 max_u32(u32 a, u32 b) { return a > b ? a : b; }

typedef struct {
  u32 begin, end;
} Range;

// A task's share of `count` items, taken `chunk` at a time.
INLINE Range task_range(u32 task, u32 chunk, u32 count) {
  const u32 begin = task * chunk;
  return (Range){begin, begin + min_u32(chunk, count - begin)};
}
