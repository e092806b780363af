#include "core/kernel.h"

typedef struct {
  void *data;
  u32 bytes, chunk;
} ClearJob;

KERNEL(clear_bytes, ClearJob) {
  const Range range = task_range(task, job->chunk, job->bytes);
  __builtin_memset((u8 *)job->data + range.begin, 0, range.end - range.begin);
}
