// The FFT of one line too long for the cache, as a matrix of short ones (Bailey's four steps).
//
// With n = n1 n2, input j = j1 n2 + j2 and output k = k2 n1 + k1, the columns are transformed over j1 and multiplied by
// exp(-2πi k1 j2 / n); then the rows are transformed over j2. In between the matrix is kept in strips of BLOCK columns,
// so that the first half writes it in order and the second reads it in square tiles.
#include "core/phase.h"
#include "core/real.h"
#include "fft/line.h"

typedef struct {
  FftLine columns, rows; // of lengths n1 and n2
  FftSide source, target;
  real *strips;
  real *near_twiddles; // exp(-2πi k1 l / n) for l < BLOCK, as GROUPS vectors for each k1
  double factor;
  bool backward;
  real *scratch;
} FftLongJob;

INLINE u32 total_length(const FftLongJob *job) { return job->columns.length * job->rows.length; }

INLINE VComplex *scratch_of(const FftLongJob *job, u32 thread) {
  return (VComplex *)job->scratch + thread * GROUPS * group_pitch(max_u32(job->columns.length, job->rows.length));
}

// a + b modulo n, for a and b below n.
INLINE u32 wrapped_sum(u32 a, u32 b, u32 n) { return a + b < n ? a + b : a + b - n; }

INLINE u32 element_of(const FftSide *side, u32 n, u32 index) {
  return index >= side->first ? index - side->first : index + n - side->first;
}

INLINE real *address_of(const FftSide *side, u32 element) {
  return side->data + wrapped_sum(element, side->rotation, side->count) * side->step;
}

// Whether the BLOCK indices from this element's on are plain neighbours in memory, each stored once.
INLINE bool is_plain(const FftSide *side, u32 n, u32 element) {
  return side->step == 2 && !side->is_real && element + BLOCK <= min_u32(side->count, n) &&
         element + n >= side->count && wrapped_sum(element, side->rotation, side->count) + BLOCK <= side->count;
}

INLINE bool is_absent(const FftSide *side, u32 n, u32 element) {
  return element >= side->count && element + BLOCK <= n;
}

INLINE VComplex scaled(const FftSide *side, u32 element, VComplex z) {
  return side->scale ? scale_by(z, load(side->scale + element)) : z;
}

OUTLINE void read_singly(const FftSide *side, u32 n, u32 index, u32 count, Complex *values) {
  for (u32 l = 0; l < BLOCK; l++) values[l] = (Complex){0, 0};
  for (u32 l = 0; l < count; l++) {
    for (u32 e = element_of(side, n, index + l); e < side->count; e += n) {
      const real *p = address_of(side, e), scale = side->scale ? side->scale[e] : 1;
      values[l].re += scale * p[0];
      if (!side->is_real) values[l].im += scale * p[1];
    }
  }
}

OUTLINE void write_singly(const FftSide *side, u32 n, u32 index, u32 count, const Complex *values) {
  for (u32 l = 0; l < count; l++) {
    for (u32 e = element_of(side, n, index + l); e < side->count; e += n) {
      real *p = address_of(side, e);
      const real scale = side->scale ? side->scale[e] : 1;
      p[0] = scale * values[l].re;
      if (!side->is_real) p[1] = scale * values[l].im;
    }
  }
}

OUTLINE void gather_columns(const FftLongJob *job, u32 first, VComplex *x) {
  const FftSide side = job->source;
  const u32 n1 = job->columns.length, n2 = job->rows.length, n = n1 * n2, pitch = group_pitch(n1);
  const vreal sign = splat(job->backward ? -1 : 1);
  for (u32 j1 = 0; j1 < n1; j1++) {
    const u32 e = element_of(&side, n, j1 * n2 + first);
    if (is_plain(&side, n, e)) {
      const real *p = address_of(&side, e);
      UNROLLED
      for (u32 g = 0; g < GROUPS; g++) {
        const VComplex z = scaled(&side, e + g * LANES, load_complex(p + 2 * LANES * g));
        x[g * pitch + j1] = (VComplex){z.re, z.im * sign};
      }
    } else if (is_absent(&side, n, e)) {
      UNROLLED
      for (u32 g = 0; g < GROUPS; g++) x[g * pitch + j1] = (VComplex){splat(0), splat(0)};
    } else {
      Complex values[BLOCK];
      read_singly(&job->source, n, j1 * n2 + first, min_u32(BLOCK, n2 - first), values);
      for (u32 g = 0; g < GROUPS; g++) {
        const VComplex z = load_complex(&values[g * LANES].re);
        x[g * pitch + j1] = (VComplex){z.re, z.im * sign};
      }
    }
  }
}

// exp(-2πi a / n) and exp(-2πi b / n).
INLINE Phase roots_of_unity(u32 a, u32 b, u32 n) { return phase_of_turns((f64x2){a, b} / -(double)n); }

// One task for each BLOCK values of k1.
KERNEL(fft_long_twiddles, FftLongJob) {
  const Range range = task_range(task, BLOCK, job->columns.length);
  for (u32 k1 = range.begin; k1 < range.end; k1++) {
    for (u32 l = 0; l < BLOCK; l += 2) {
      const Phase w = roots_of_unity(k1 * l, k1 * (l + 1), total_length(job));
      real *lanes = job->near_twiddles + 2 * (k1 * BLOCK + l / LANES * LANES) + l % LANES;
      lanes[0] = w.re[0], lanes[1] = w.re[1], lanes[LANES] = w.im[0], lanes[LANES + 1] = w.im[1];
    }
  }
}

// The twiddle of column first + l is that of column `first` times that of column l.
OUTLINE void store_strip(const FftLongJob *job, u32 first, const VComplex *x) {
  const u32 n1 = job->columns.length, n = total_length(job), pitch = group_pitch(n1), *places = job->columns.places;
  const VComplex *near = (const VComplex *)job->near_twiddles;
  real *strip = job->strips + 2 * first * n1;

  enum { FINE = 32 };
  Complex fine[FINE];
  for (u32 k = 0; k < FINE; k += 2) {
    const Phase w = roots_of_unity(k * first, (k + 1) * first, n);
    fine[k] = (Complex){w.re[0], w.im[0]}, fine[k + 1] = (Complex){w.re[1], w.im[1]};
  }
  for (u32 base = 0; base < n1; base += FINE) {
    const Phase w = roots_of_unity(base * first, 0, n);
    const VComplex coarse = splat_complex((Complex){w.re[0], w.im[0]});
    for (u32 k1 = base; k1 < min_u32(base + FINE, n1); k1++, near += GROUPS, strip += 2 * BLOCK) {
      const VComplex far = multiply(coarse, splat_complex(fine[k1 - base])), *y = x + places[k1];
      UNROLLED
      for (u32 g = 0; g < GROUPS; g++)
        store_complex(strip + 2 * LANES * g, multiply(y[g * pitch], multiply(far, near[g])));
    }
  }
}

// One task for each strip.
KERNEL(fft_long_columns, FftLongJob) {
  VComplex *x = scratch_of(job, thread);
  gather_columns(job, task * BLOCK, x);
  for (u32 g = 0; g < GROUPS; g++) transform_line(&job->columns, x + g * group_pitch(job->columns.length));
  store_strip(job, task * BLOCK, x);
}

// Fills whole blocks, and so may write up to BLOCK - 1 elements past a row, into the gap between the groups.
OUTLINE void gather_rows(const FftLongJob *job, u32 first, VComplex *x) {
  const u32 n1 = job->columns.length, n2 = job->rows.length, pitch = group_pitch(n2), strip_step = 2 * BLOCK * n1;
  const u32 rows = min_u32(BLOCK, n1 - first);
  const real *tile = job->strips + 2 * BLOCK * first;
  for (u32 j2 = 0; j2 < n2; j2 += BLOCK, tile += strip_step) {
    NOT_UNROLLED
    for (u32 g = 0; g < GROUPS; g++) {
      u32 at[LANES];
      UNROLLED
      for (u32 l = 0; l < LANES; l++) at[l] = min_u32(g * LANES + l, rows - 1) * 2 * BLOCK;
      UNROLLED
      for (u32 l = 0; l < BLOCK; l++) x[g * pitch + j2 + l] = gather_complex(tile + 2 * l, at);
    }
  }
}

OUTLINE void scatter_rows(const FftLongJob *job, u32 first, const VComplex *x) {
  const FftSide side = job->target;
  const u32 n1 = job->columns.length, n2 = job->rows.length, n = n1 * n2, pitch = group_pitch(n2);
  const u32 *places = job->rows.places;
  const vreal re = splat(job->factor), im = job->backward ? -re : re;
  for (u32 k2 = 0; k2 < n2; k2++) {
    const u32 e = element_of(&side, n, k2 * n1 + first);
    const VComplex *y = x + places[k2];
    if (first + BLOCK <= n1 && is_plain(&side, n, e)) {
      real *p = address_of(&side, e);
      UNROLLED
      for (u32 g = 0; g < GROUPS; g++) {
        const VComplex z = {y[g * pitch].re * re, y[g * pitch].im * im};
        store_complex(p + 2 * LANES * g, scaled(&side, e + g * LANES, z));
      }
    } else if (!is_absent(&side, n, e)) {
      Complex values[BLOCK];
      for (u32 g = 0; g < GROUPS; g++)
        store_complex(&values[g * LANES].re, (VComplex){y[g * pitch].re * re, y[g * pitch].im * im});
      write_singly(&job->target, n, k2 * n1 + first, min_u32(BLOCK, n1 - first), values);
    }
  }
}

// One task for each BLOCK rows.
KERNEL(fft_long_rows, FftLongJob) {
  VComplex *x = scratch_of(job, thread);
  gather_rows(job, task * BLOCK, x);
  for (u32 g = 0; g < GROUPS; g++) transform_line(&job->rows, x + g * group_pitch(job->rows.length));
  scatter_rows(job, task * BLOCK, x);
}
