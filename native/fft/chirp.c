// The pieces of Bluestein's method, which turns a transform of any length into a convolution with a chirp.
#include "core/phase.h"
#include "core/real.h"

typedef struct {
  real *chirp;   // receives exp(sign πi k² / length)
  real *wrapped; // receives its conjugate at k and at padded - k
  u32 length, padded, chunk;
  i32 sign;
} ChirpJob;

KERNEL(make_chirp, ChirpJob) {
  const Range range = task_range(task, job->chunk, job->length);
  const u64 period = 2 * (u64)job->length;
  Complex *chirp = (Complex *)job->chirp, *wrapped = (Complex *)job->wrapped;
  for (u64 k = range.begin; k < range.end; k += 2) {
    // Reduced as integers: k² itself would leave the phase few digits.
    const f64x2 squares = {(u32)(k * k % period), (u32)((k + 1) * (k + 1) % period)};
    const Phase w = phase_of_turns(squares / (job->sign * (double)period));
    for (u32 l = 0, i = k; l < 2 && i < range.end; l++, i++) {
      chirp[i] = (Complex){w.re[l], w.im[l]};
      wrapped[i] = wrapped[i ? job->padded - i : 0] = (Complex){w.re[l], -w.im[l]};
    }
  }
}

// Lines numbered through an array [outer, length, inner_count], from `first` on.
typedef struct {
  real *data;
  u32 first, length, inner_count;
} Lines;

typedef struct {
  Lines source, target;
  const real *factors;
  u32 count;        // elements of each line
  u32 total, chunk; // over all lines
} MultiplyLinesJob;

INLINE real *element_address(const Lines *lines, u32 line, u32 element) {
  const u32 inner = lines->inner_count, number = lines->first + line;
  return lines->data + 2 * ((number / inner * lines->length + element) * inner + number % inner);
}

// Element e of each target line is that of the source line times factors[e].
KERNEL(multiply_lines, MultiplyLinesJob) {
  const Range range = task_range(task, job->chunk, job->total);
  const u32 source_step = 2 * job->source.inner_count, target_step = 2 * job->target.inner_count;
  u32 from[LANES], to[LANES];
  UNROLLED
  for (u32 l = 0; l < LANES; l++) from[l] = l * source_step, to[l] = l * target_step;

  for (u32 i = range.begin; i < range.end;) {
    const u32 line = i / job->count, begin = i % job->count, end = min_u32(job->count, begin + range.end - i);
    const real *source = element_address(&job->source, line, begin), *factors = job->factors;
    real *target = element_address(&job->target, line, begin);
    u32 e = begin;
    for (; e + LANES <= end; e += LANES, source += LANES * source_step, target += LANES * target_step)
      scatter_complex(target, to, multiply(gather_complex(source, from), load_complex(factors + 2 * e)));
    for (; e < end; e++, source += source_step, target += target_step)
      *(Complex *)target = multiply_one(*(const Complex *)source, ((const Complex *)factors)[e]);
    i += end - begin;
  }
}
