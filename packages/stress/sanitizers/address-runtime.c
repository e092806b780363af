// What code compiled with -fsanitize=address calls. Emscripten's own library would need its malloc and its JavaScript,
// and could not allow a read where it forbids a write.
//
// The byte at address / 8 describes eight bytes. The compiler writes those of the stack, and shadow.ts those of the
// heap.
//   0            all may be read and written
//   k, 1 to 7    the first k may be read and written
//   0x10 + k     all may be read, and the first k written
//   0x20 + k     the first k may be read
//   0x80 and up  none may be touched
#include "core/kernel.h"

#define SHADOW_END (1u << 29)
#define GLOBAL_REDZONE 0xf9
#define ALLOCA_REDZONE 0xca

void record_finding(const char *what, const char *file, u32 line, u32 address, u32 size);

INLINE u8 *shadow_of(u32 address) { return (u8 *)(uintptr_t)(address >> 3); }

INLINE u32 open_bytes(u8 shadow, bool is_write) {
  if (shadow >= 0x80) return 0;
  if (shadow >= 0x20) return is_write ? 0 : shadow - 0x20;
  if (shadow >= 0x10) return is_write ? shadow - 0x10 : 8;
  return shadow ? shadow : 8;
}

OUTLINE void check_bytes(u32 address, u32 size, bool is_write) {
  for (u32 done = 0; done < size;) {
    const u32 at = address + done, offset = at & 7, count = min_u32(8 - offset, size - done);
    if (at < SHADOW_END || offset + count > open_bytes(*shadow_of(at), is_write)) {
      record_finding(is_write ? "write" : "read", 0, 0, address, size);
    }
    done += count;
  }
}

// Up to 16 bytes lie in at most three groups of eight.
INLINE void check(u32 address, u32 size, bool is_write) {
  const bool is_short = size <= 16 && address >= SHADOW_END;
  if (is_short && !(*shadow_of(address) | *shadow_of(address + size / 2) | *shadow_of(address + size - 1))) return;
  check_bytes(address, size, is_write);
}

#define ACCESSES(size)                                                                                                 \
  void __asan_load##size(u32 address) { check(address, size, false); }                                                 \
  void __asan_store##size(u32 address) { check(address, size, true); }
ACCESSES(1)
ACCESSES(2)
ACCESSES(4)
ACCESSES(8)
ACCESSES(16)

void __asan_loadN(u32 address, u32 size) { check(address, size, false); }
void __asan_storeN(u32 address, u32 size) { check(address, size, true); }

void *__asan_memset(void *to, int value, u32 size) {
  check_bytes((uintptr_t)to, size, true);
  return __builtin_memset(to, value, size);
}

void *__asan_memmove(void *to, const void *from, u32 size) {
  check_bytes((uintptr_t)from, size, false);
  check_bytes((uintptr_t)to, size, true);
  return __builtin_memmove(to, from, size);
}

void *__asan_memcpy(void *to, const void *from, u32 size) {
  const u32 gap = to < from ? (uintptr_t)from - (uintptr_t)to : (uintptr_t)to - (uintptr_t)from;
  if (gap > 0 && gap < size) record_finding("overlapping memcpy", 0, 0, (uintptr_t)to, size);
  return __asan_memmove(to, from, size);
}

#define SET_SHADOW(hex)                                                                                                \
  void __asan_set_shadow_##hex(u8 *shadow, u32 size) { __builtin_memset(shadow, 0x##hex, size); }
SET_SHADOW(00)
SET_SHADOW(f1)
SET_SHADOW(f2)
SET_SHADOW(f3)
SET_SHADOW(f5)
SET_SHADOW(f8)

static void poison(u32 from, u32 to, u8 value) {
  if (from & 7) *shadow_of(from) = from & 7;
  for (u32 at = (from + 7) & ~7u; at < to; at += 8) *shadow_of(at) = value;
}

// An array of variable length has 32 bytes before it, and 32 after the next multiple of 32.
void __asan_alloca_poison(u32 address, u32 size) {
  poison(address - 32, address, ALLOCA_REDZONE);
  poison(address + size, ((address + size + 31) & ~31u) + 32, ALLOCA_REDZONE);
}

void __asan_allocas_unpoison(u32 top, u32 bottom) {
  if (top && top < bottom) __builtin_memset(shadow_of(top), 0, (bottom - top) / 8);
}

typedef struct {
  u32 start, size, padded_size, unused[5];
} Global;

void __asan_register_globals(const Global *globals, u32 count) {
  for (const Global *g = globals; g < globals + count; g++) {
    poison(g->start + g->size, g->start + g->padded_size, GLOBAL_REDZONE);
  }
}

void __asan_unregister_globals(__attribute__((unused)) const Global *globals, __attribute__((unused)) u32 count) {}
void __asan_init(void) {}
void __asan_version_mismatch_check_v8(void) {}
void __asan_handle_no_return(void) {}
