// Decimation in frequency, in place. The outputs stay in digit-reversed order, since every caller copies them out
// anyway; that keeps a line in half the cache that a Stockham transform needs.
#include "core/real.h"
#include "fft/line.h"

// a - ib and a + ib.
INLINE VComplex minus_i(VComplex a, VComplex b) { return (VComplex){a.re + b.im, a.im - b.re}; }
INLINE VComplex plus_i(VComplex a, VComplex b) { return (VComplex){a.re - b.im, a.im + b.re}; }

// Stores output j of a butterfly. The last stage has no twiddles.
INLINE void put(VComplex *x, u32 m, const Complex *w, bool twiddled, u32 j, VComplex y) {
  x[j * m] = twiddled && j ? multiply(y, splat_complex(w[j - 1])) : y;
}

INLINE void radix2(VComplex *x, u32 m, const Complex *w, bool twiddled) {
  const VComplex a = x[0], b = x[m];
  put(x, m, w, twiddled, 0, add(a, b));
  put(x, m, w, twiddled, 1, subtract(a, b));
}

INLINE void radix3(VComplex *x, u32 m, const Complex *w, bool twiddled) {
  const VComplex a = x[0], sum = add(x[m], x[2 * m]);
  const VComplex odd = scale_by(subtract(x[m], x[2 * m]), splat(0.86602540378443864676)); // sin(2π/3)
  const VComplex even = subtract(a, scale_by(sum, splat(0.5)));
  put(x, m, w, twiddled, 0, add(a, sum));
  put(x, m, w, twiddled, 1, minus_i(even, odd));
  put(x, m, w, twiddled, 2, plus_i(even, odd));
}

// The transform of a, b, c, d, stored as the outputs first, first + step, and so on.
INLINE void put4(VComplex *x, u32 m, const Complex *w, bool twiddled, u32 first, u32 step, VComplex a, VComplex b,
                 VComplex c, VComplex d) {
  const VComplex ac = add(a, c), a_c = subtract(a, c), bd = add(b, d), b_d = subtract(b, d);
  put(x, m, w, twiddled, first, add(ac, bd));
  put(x, m, w, twiddled, first + 2 * step, subtract(ac, bd));
  put(x, m, w, twiddled, first + step, minus_i(a_c, b_d));
  put(x, m, w, twiddled, first + 3 * step, plus_i(a_c, b_d));
}

INLINE void radix4(VComplex *x, u32 m, const Complex *w, bool twiddled) {
  put4(x, m, w, twiddled, 0, 1, x[0], x[m], x[2 * m], x[3 * m]);
}

INLINE void radix5(VComplex *x, u32 m, const Complex *w, bool twiddled) {
  const vreal sin1 = splat(0.95105651629515357212), sin2 = splat(0.58778525229247312917); // of 2π/5 and 4π/5
  const VComplex a = x[0], s1 = add(x[m], x[4 * m]), d1 = subtract(x[m], x[4 * m]);
  const VComplex s2 = add(x[2 * m], x[3 * m]), d2 = subtract(x[2 * m], x[3 * m]);
  const VComplex sum = add(s1, s2), middle = subtract(a, scale_by(sum, splat(0.25)));
  const VComplex swing = scale_by(subtract(s1, s2), splat(0.55901699437494742410)); // √5 / 4
  put(x, m, w, twiddled, 0, add(a, sum));
  const VComplex even1 = add(middle, swing), odd1 = add(scale_by(d1, sin1), scale_by(d2, sin2));
  put(x, m, w, twiddled, 1, minus_i(even1, odd1));
  put(x, m, w, twiddled, 4, plus_i(even1, odd1));
  const VComplex even2 = subtract(middle, swing), odd2 = subtract(scale_by(d1, sin2), scale_by(d2, sin1));
  put(x, m, w, twiddled, 2, minus_i(even2, odd2));
  put(x, m, w, twiddled, 3, plus_i(even2, odd2));
}

INLINE void radix8(VComplex *x, u32 m, const Complex *w, bool twiddled) {
  const vreal root_half = splat(0.70710678118654752440);
  VComplex sum[4], d[4];
  UNROLLED
  for (u32 j = 0; j < 4; j++) sum[j] = add(x[j * m], x[(j + 4) * m]), d[j] = subtract(x[j * m], x[(j + 4) * m]);
  put4(x, m, w, twiddled, 0, 2, sum[0], sum[1], sum[2], sum[3]);
  const VComplex d1 = scale_by(minus_i(d[1], d[1]), root_half), d3 = scale_by(plus_i(d[3], d[3]), -root_half);
  put4(x, m, w, twiddled, 1, 2, d[0], d1, (VComplex){d[2].im, -d[2].re}, d3);
}

// One stage over `count` elements, in blocks of radix × m.
#define STAGE(R)                                                                                                       \
  OUTLINE void stage##R(VComplex *x, u32 count, u32 m, const Complex *twiddles) {                                      \
    const VComplex *end = x + count;                                                                                   \
    if (m == 1) {                                                                                                      \
      for (; x != end; x += R) radix##R(x, 1, 0, false);                                                               \
      return;                                                                                                          \
    }                                                                                                                  \
    for (; x != end; x += (R - 1) * m) {                                                                               \
      const VComplex *last = x + m;                                                                                    \
      for (const Complex *w = twiddles; x != last; x++, w += R - 1) radix##R(x, m, w, true);                           \
    }                                                                                                                  \
  }
STAGE(2)
STAGE(3)
STAGE(4)
STAGE(5)
STAGE(8)

static void run_stage(u32 radix, VComplex *x, u32 count, u32 m, const Complex *twiddles) {
  (radix == 2   ? stage2
   : radix == 3 ? stage3
   : radix == 4 ? stage4
   : radix == 5 ? stage5
                : stage8)(x, count, m, twiddles);
}

// Elements that fit in half of a 32 KB first-level cache.
#define CACHED 512

// Goes depth first until a block fits in the cache, and stage by stage from there.
static void transform_block(const FftLine *line, u32 stage, VComplex *x, u32 count, const Complex *twiddles) {
  for (u32 m = count; stage < line->stages; stage++) {
    const u32 radix = line->radices[stage];
    m /= radix;
    run_stage(radix, x, count, m, twiddles);
    twiddles += m * (radix - 1);
    if (count > CACHED) {
      for (u32 j = 0; j < radix; j++) transform_block(line, stage + 1, x + j * m, m, twiddles);
      return;
    }
  }
}

void transform_line(const FftLine *line, VComplex *x) {
  transform_block(line, 0, x, line->length, (const Complex *)line->twiddles);
}
