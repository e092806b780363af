// The FFT along one axis of an array: copy a few lines into the cache, transform them there, and copy them out.
// Pruning, periodic folding, reordering and scaling all happen in those two copies.
#include "core/real.h"
#include "fft/line.h"

typedef struct {
  FftLine line;
  FftSide source, target;
  u32 inner_count;        // lines for each outer index
  u32 batch_count, chunk; // a batch is BLOCK lines of one outer index
  double factor;          // on every output
  bool backward;          // exp(+i…)
  real *scratch;          // GROUPS groups for each thread
} FftLinesJob;

// A stretch of a side's elements over which neither the index nor the place wraps around.
typedef struct {
  u32 element, index, place, count;
} Run;

INLINE Run run_from(const FftSide *side, u32 length, u32 element) {
  if (element == side->count) return (Run){0};
  const u32 index = (side->first + element) % length, place = (side->rotation + element) % side->count;
  const u32 end = element < length ? min_u32(length, side->count) : side->count;
  return (Run){element, index, place, min_u32(end - element, min_u32(length - index, side->count - place))};
}

#define EACH_RUN(run, side, length)                                                                                    \
  for (Run run = run_from(side, length, 0); run.count; run = run_from(side, length, run.element + run.count))

// Visits each element e of a side, with its index k and its address p.
#define EACH_ELEMENT(side, length, base, ...)                                                                          \
  EACH_RUN(run, side, length) {                                                                                        \
    const u32 step = (side)->step, end = run.element + run.count;                                                      \
    real *p = (base) + run.place * step;                                                                               \
    for (u32 e = run.element, k = run.index; e != end; e++, k++, p += step) __VA_ARGS__                                \
  }

// The factors for an element's real and imaginary parts.
INLINE VComplex factors_of(const real *scale, u32 e, VComplex common) {
  return scale ? scale_by(common, splat(scale[e])) : common;
}

INLINE VComplex weigh(VComplex z, VComplex factors) { return (VComplex){z.re * factors.re, z.im * factors.im}; }

INLINE VComplex common_factors(real factor, bool conjugate) {
  return (VComplex){splat(factor), splat(conjugate ? -factor : factor)};
}

// Offsets of `count` lines from `first` on. The last line stands in for those past the end.
INLINE void line_offsets(u32 *at, u32 count, u32 first, u32 inner_count, u32 inner_step) {
  UNROLLED
  for (u32 l = 0; l < count; l++) at[l] = min_u32(first + l, inner_count - 1) * inner_step;
}

static void clear_missing(const FftSide *source, u32 length, VComplex *x) {
  if (source->count >= length) return;
  const u32 begin = (source->first + source->count) % length, missing = length - source->count;
  const u32 before_wrap = min_u32(missing, length - begin);
  __builtin_memset(x + begin, 0, before_wrap * sizeof *x);
  __builtin_memset(x, 0, (missing - before_wrap) * sizeof *x);
}

// What a copy of complex lines has to do. Each use has constants here, and so gets a loop with no tests in it.
typedef struct {
  bool is_block; // BLOCK lines side by side; otherwise LANES lines at any distance from each other
  bool is_scaled, is_added;
} Copy;

// A backward transform is the forward one with the parts swapped on the way in and out, which costs nothing.
typedef struct {
  vreal *re, *im;
} Parts;

INLINE Parts parts_of(const VComplex *x, bool backward) {
  return (Parts){(vreal *)x + backward, (vreal *)x + !backward};
}

INLINE void gather_run(Copy copy, const real *p, u32 step, const u32 *at, const real *scale, Parts x, u32 pitch,
                       u32 count) {
  for (const vreal *end = x.re + 2 * count; x.re != end; x.re += 2, x.im += 2, p += step) {
    const vreal weight = splat(copy.is_scaled ? *scale++ : 1);
    UNROLLED
    for (u32 g = 0; g < (copy.is_block ? GROUPS : 1); g++) {
      VComplex z = copy.is_block ? load_complex(p + 2 * LANES * g) : gather_complex(p, at);
      if (copy.is_scaled) z = scale_by(z, weight);
      if (copy.is_added) z = add(z, (VComplex){x.re[2 * g * pitch], x.im[2 * g * pitch]});
      x.re[2 * g * pitch] = z.re, x.im[2 * g * pitch] = z.im;
    }
  }
}

INLINE void gather(const FftLinesJob *job, bool is_block, const real *base, u32 first, VComplex *x) {
  const FftSide *side = &job->source;
  const u32 n = job->line.length, pitch = group_pitch(n), step = side->step;
  u32 at[LANES];
  line_offsets(at, LANES, first, job->inner_count, side->inner_step);
  for (u32 g = 0; g < (is_block ? GROUPS : 1); g++) clear_missing(side, n, x + g * pitch);
  EACH_RUN(run, side, n) {
    const real *p = base + run.place * step + (is_block ? 2 * first : 0);
    const real *scale = side->scale ? side->scale + run.element : 0;
    const Parts to = parts_of(x + run.index, job->backward);
    if (run.element >= n)
      gather_run((Copy){is_block, side->scale, true}, p, step, at, scale, to, pitch, run.count);
    else if (side->scale)
      gather_run((Copy){is_block, true, false}, p, step, at, scale, to, pitch, run.count);
    else
      gather_run((Copy){is_block, false, false}, p, step, at, scale, to, pitch, run.count);
  }
}

INLINE void scatter_run(Copy copy, real *p, u32 step, const u32 *at, const real *scale, vreal factor, Parts x,
                        const u32 *places, u32 pitch, u32 count) {
  for (const u32 *end = places + count; places != end; places++, p += step) {
    const vreal *re = x.re + 2 * *places, *im = x.im + 2 * *places;
    const vreal weight = copy.is_scaled && scale ? factor * *scale++ : factor;
    UNROLLED
    for (u32 g = 0; g < (copy.is_block ? GROUPS : 1); g++) {
      VComplex z = {re[2 * g * pitch], im[2 * g * pitch]};
      if (copy.is_scaled) z = scale_by(z, weight);
      if (copy.is_block)
        store_complex(p + 2 * LANES * g, z);
      else
        scatter_complex(p, at, z);
    }
  }
}

INLINE void scatter(const FftLinesJob *job, bool is_block, real *base, u32 first, const VComplex *x) {
  const FftSide *side = &job->target;
  const u32 n = job->line.length, pitch = group_pitch(n), step = side->step;
  const Parts from = parts_of(x, job->backward);
  const vreal factor = splat(job->factor);
  u32 at[LANES];
  line_offsets(at, LANES, first, job->inner_count, side->inner_step);
  EACH_RUN(run, side, n) {
    real *p = base + run.place * step + (is_block ? 2 * first : 0);
    const real *scale = side->scale ? side->scale + run.element : 0;
    const u32 *places = job->line.places + run.index;
    if (scale || job->factor != 1)
      scatter_run((Copy){is_block, true, false}, p, step, at, scale, factor, from, places, pitch, run.count);
    else
      scatter_run((Copy){is_block, false, false}, p, step, at, scale, factor, from, places, pitch, run.count);
  }
}

OUTLINE void gather_block(const FftLinesJob *job, real *base, u32 first, VComplex *x) {
  gather(job, true, base, first, x);
}
OUTLINE void gather_group(const FftLinesJob *job, real *base, u32 first, VComplex *x) {
  gather(job, false, base, first, x);
}
OUTLINE void scatter_block(const FftLinesJob *job, real *base, u32 first, VComplex *x) {
  scatter(job, true, base, first, x);
}
OUTLINE void scatter_group(const FftLinesJob *job, real *base, u32 first, VComplex *x) {
  scatter(job, false, base, first, x);
}

// Real lines a and b go through one transform as a + ib. Their spectra are its Hermitian and anti-Hermitian parts.
OUTLINE void from_real_pairs(const FftLinesJob *job, real *source, real *target, u32 first, VComplex *x) {
  const u32 n = job->line.length, *places = job->line.places;
  const real *scale = job->source.scale;
  u32 at[2 * LANES];
  line_offsets(at, 2 * LANES, first, job->inner_count, job->source.inner_step);
  clear_missing(&job->source, n, x);
  EACH_ELEMENT(&job->source, n, source, {
    VComplex z = {gather_real(p, at), gather_real(p, at + LANES)};
    if (scale) z = scale_by(z, splat(scale[e]));
    x[k] = run.element < n ? z : add(x[k], z);
  })
  transform_line(&job->line, x);

  const VComplex common = common_factors(job->factor / 2, job->backward);
  scale = job->target.scale;
  line_offsets(at, 2 * LANES, first, job->inner_count, job->target.inner_step);
  EACH_ELEMENT(&job->target, n, target, {
    const VComplex factors = factors_of(scale, e, common), z = x[places[k]], mirror = x[places[k ? n - k : 0]];
    scatter_complex(p, at, weigh((VComplex){z.re + mirror.re, z.im - mirror.im}, factors));
    scatter_complex(p, at + LANES, weigh((VComplex){z.im + mirror.im, mirror.re - z.re}, factors));
  })
}

// The real part of a transform is the transform of the Hermitian part, so two of them again fit in one.
OUTLINE void to_real_pairs(const FftLinesJob *job, real *source, real *target, u32 first, VComplex *x) {
  const u32 n = job->line.length, *places = job->line.places;
  const real *scale = job->source.scale;
  const VComplex common = common_factors(job->factor / 2, job->backward);
  u32 at[2 * LANES];
  line_offsets(at, 2 * LANES, first, job->inner_count, job->source.inner_step);
  __builtin_memset(x, 0, n * sizeof *x);
  EACH_ELEMENT(&job->source, n, source, {
    const VComplex factors = factors_of(scale, e, common);
    const VComplex a = weigh(gather_complex(p, at), factors), b = weigh(gather_complex(p, at + LANES), factors);
    VComplex *mirror = x + (k ? n - k : 0);
    x[k] = add(x[k], (VComplex){a.re - b.im, a.im + b.re});
    *mirror = add(*mirror, (VComplex){a.re + b.im, b.re - a.im});
  })
  transform_line(&job->line, x);

  scale = job->target.scale;
  line_offsets(at, 2 * LANES, first, job->inner_count, job->target.inner_step);
  EACH_ELEMENT(&job->target, n, target, {
    const VComplex z = scale ? scale_by(x[places[k]], splat(scale[e])) : x[places[k]];
    scatter_real(p, at, z.re);
    scatter_real(p, at + LANES, z.im);
  })
}

static void transform_batch(const FftLinesJob *job, u32 outer, u32 first, VComplex *x) {
  real *source = job->source.data + outer * job->source.outer_step;
  real *target = job->target.data + outer * job->target.outer_step;
  const u32 end = min_u32(first + BLOCK, job->inner_count);

  if (job->source.is_real || job->target.is_real) {
    for (u32 line = first; line < end; line += 2 * LANES)
      (job->source.is_real ? from_real_pairs : to_real_pairs)(job, source, target, line, x);
  } else if (end - first == BLOCK && job->source.inner_step == 2 && job->target.inner_step == 2) {
    gather_block(job, source, first, x);
    for (u32 g = 0; g < GROUPS; g++) transform_line(&job->line, x + g * group_pitch(job->line.length));
    scatter_block(job, target, first, x);
  } else {
    for (u32 line = first; line < end; line += LANES) {
      gather_group(job, source, line, x);
      transform_line(&job->line, x);
      scatter_group(job, target, line, x);
    }
  }
}

KERNEL(fft_lines, FftLinesJob) {
  VComplex *x = (VComplex *)job->scratch + thread * GROUPS * group_pitch(job->line.length);
  const u32 per_outer = (job->inner_count + BLOCK - 1) / BLOCK;
  const Range batches = task_range(task, job->chunk, job->batch_count);
  for (u32 b = batches.begin; b < batches.end; b++) transform_batch(job, b / per_outer, b % per_outer * BLOCK, x);
}
