// KISS FFT, for short lengths with prime factors above 5.
#include "core/real.h"

#define kiss_fft_scalar real
#define kiss_fft WITH_PRECISION(kiss_fft)
#define kiss_fft_alloc WITH_PRECISION(kiss_fft_alloc)
#define kiss_fft_stride WITH_PRECISION(kiss_fft_stride)
#define kiss_fft_cleanup WITH_PRECISION(kiss_fft_cleanup)
#define kiss_fft_next_fast_size WITH_PRECISION(kiss_fft_next_fast_size)
// Kernels have no heap and no output.
#define KISS_FFT_USE_ALLOCA
#define KISS_FFT_MALLOC(bytes) ((void *)0)
#define KISS_FFT_FREE(pointer)
#define NDEBUG
#include <kiss_fft.c>

#define HEADER_BYTES 512

typedef struct {
  u8 *state; // HEADER_BYTES and `length` complex numbers
  real *data;
  u32 length, inner_count; // data is [outer, length, inner_count]
  u32 line_count, chunk;
  double factor;
  bool backward;
  real *scratch; // one line for each thread
} KissJob;

KERNEL(kiss_prepare, KissJob) {
  size_t bytes = HEADER_BYTES + job->length * sizeof(Complex);
  if (!kiss_fft_alloc(job->length, job->backward, job->state, &bytes)) __builtin_trap();
}

KERNEL(kiss_lines, KissJob) {
  const u32 n = job->length, inner = job->inner_count;
  const real factor = job->factor;
  kiss_fft_cpx *spectrum = (kiss_fft_cpx *)job->scratch + thread * n;
  const Range lines = task_range(task, job->chunk, job->line_count);
  for (u32 line = lines.begin; line < lines.end; line++) {
    kiss_fft_cpx *data = (kiss_fft_cpx *)job->data + line / inner * inner * n + line % inner;
    kiss_fft_stride((kiss_fft_cfg)job->state, data, spectrum, inner);
    for (u32 k = 0; k < n; k++) data[k * inner] = (kiss_fft_cpx){spectrum[k].r * factor, spectrum[k].i * factor};
  }
}
