// Keeps the first finding of either sanitizer in the shared memory, so that one made on a worker is seen too.
#include "core/kernel.h"

static struct {
  const char *what, *file;
  u32 line, address, size;
} finding;

__attribute__((used, visibility("default"))) void *sanitizer_finding(void) { return &finding; }

void record_finding(const char *what, const char *file, u32 line, u32 address, u32 size) {
  if (!finding.what) finding = (__typeof__(finding)){what, file, line, address, size};
  __builtin_trap();
}
