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
#define NOT_UNROLLED _Pragma("clang loop unroll(disable)")
// Keeps a hot loop in a function of its own, where it has all the registers.
#define OUTLINE static __attribute__((noinline))

#define CACHE_LINE 64

// Brings at least one byte into the cache. WebAssembly has no prefetch, but a loop of one load for each cache line
// keeps several times as many misses under way as a loop that does some work on them.
INLINE void touch(const void *start, u32 bytes) {
  const volatile u8 *p = start;
  NOT_UNROLLED
  for (u32 at = 0; at < bytes - 1; at += CACHE_LINE) (void)p[at];
  (void)p[bytes - 1];
}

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
