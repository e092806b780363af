// Convolves views without leaving the cache. Two real views share each lane as its real and imaginary parts, and since
// the kernel is real they never mix.
#include "core/real.h"
#include "fft/line.h"

typedef struct {
  FftLine line;
  const real *source, *view_weights, *column_weights;
  const real *fade;     // 2 pad factors on the edge values: the left side's, then the right side's
  const real *response; // complex, at every frequency of the line
  const real *window;   // a factor for each sample of a target row
  real *target;
  real *scratch; // two lines for each thread
  u32 views, count, pad;
  u32 start, target_count; // a target row is the line from `start` on, around its end
} FilterViewsJob;

INLINE void transpose(vreal *v) {
#if PRECISION == 32
  const vreal a = SHUFFLE(v[0], v[1], 0, 4, 1, 5), b = SHUFFLE(v[2], v[3], 0, 4, 1, 5);
  const vreal c = SHUFFLE(v[0], v[1], 2, 6, 3, 7), d = SHUFFLE(v[2], v[3], 2, 6, 3, 7);
  v[0] = SHUFFLE(a, b, 0, 1, 4, 5), v[1] = SHUFFLE(a, b, 2, 3, 6, 7);
  v[2] = SHUFFLE(c, d, 0, 1, 4, 5), v[3] = SHUFFLE(c, d, 2, 3, 6, 7);
#else
  const vreal a = SHUFFLE(v[0], v[1], 0, 2);
  v[1] = SHUFFLE(v[0], v[1], 1, 3), v[0] = a;
#endif
}

// Writes LANES weighted views to every second vector, which is one part of a line.
INLINE void read_part(const FilterViewsJob *job, const u32 *views, vreal *part) {
  const u32 count = job->count;
  const real *source = job->source, *columns = job->column_weights;
  const vreal weights = gather_real(job->view_weights, views);
  u32 at[LANES], d = 0;
  UNROLLED
  for (u32 l = 0; l < LANES; l++) at[l] = views[l] * count;
  for (; d + LANES <= count; d += LANES) {
    vreal block[LANES];
    UNROLLED
    for (u32 l = 0; l < LANES; l++) block[l] = load(source + at[l] + d) * load(columns + d);
    transpose(block);
    UNROLLED
    for (u32 l = 0; l < LANES; l++) part[2 * (d + l)] = block[l] * weights;
  }
  for (; d < count; d++) part[2 * d] = gather_real(source + d, at) * columns[d] * weights;
}

INLINE void write_part(const FilterViewsJob *job, const u32 *views, const vreal *part) {
  const u32 count = job->target_count;
  real *target = job->target;
  u32 at[LANES], d = 0;
  UNROLLED
  for (u32 l = 0; l < LANES; l++) at[l] = views[l] * count;
  for (; d + LANES <= count; d += LANES) {
    vreal block[LANES];
    UNROLLED
    for (u32 l = 0; l < LANES; l++) block[l] = part[2 * (d + l)];
    transpose(block);
    UNROLLED
    for (u32 l = 0; l < LANES; l++) store(target + at[l] + d, block[l]);
  }
  for (; d < count; d++) scatter_real(target + d, at, part[2 * d]);
}

// A task is 2 LANES views. The target may be the source, if their rows are equally long.
KERNEL(filter_views, FilterViewsJob) {
  const u32 length = job->line.length, count = job->count, pad = job->pad, *places = job->line.places;
  const real *fade = job->fade, *window = job->window;
  const Complex *response = (const Complex *)job->response;
  VComplex *x = (VComplex *)job->scratch + 2 * thread * length, *y = x + length;
  // The last view stands in for those past the end.
  const u32 first = 2 * LANES * task, parts = first + LANES < job->views ? 2 : 1;
  u32 views[2 * LANES];
  for (u32 l = 0; l < 2 * LANES; l++) views[l] = min_u32(first + l, job->views - 1);

  for (u32 part = 0; part < 2; part++) read_part(job, views + part * LANES, (vreal *)x + part);
  __builtin_memset(x + count + pad, 0, (length - count - 2 * pad) * sizeof *x);
  const VComplex left = x[0], right = x[count - 1];
  for (u32 i = 0; i < pad; i++) {
    x[length - pad + i] = scale_by(left, splat(fade[i]));
    x[count + i] = scale_by(right, splat(fade[pad + i]));
  }

  // A second forward transform, of the spectrum in reverse order, is the inverse.
  transform_line(&job->line, x);
  for (u32 k = 0; k < length; k++) y[k ? length - k : 0] = multiply(x[places[k]], splat_complex(response[k]));
  transform_line(&job->line, y);

  for (u32 i = 0, k = job->start; i < job->target_count; i++, k = k + 1 < length ? k + 1 : 0)
    x[i] = scale_by(y[places[k]], splat(window[i]));
  for (u32 part = 0; part < parts; part++) write_part(job, views + part * LANES, (const vreal *)x + part);
}
