// The operator itself on elements of order 16, for the explicit methods that the benchmark compares with.
#include "core/vector.h"

enum { ORDER = 16, HALF = ORDER / 2, AREA = ORDER * ORDER };

// The nodes are symmetric, so a line's even and odd parts are differentiated apart, at half the cost. Lines lie across
// the vectors: an element is ORDER rows of HALF vectors, and once folded, HALF even rows and then HALF odd ones.

// The product of a HALF × HALF matrix and HALF rows, in tiles that just fit the registers.
OUTLINE void multiply_half(const double *matrix, const f64x2 *in, f64x2 *out) {
  NOT_UNROLLED
  for (u32 tile = 0; tile < HALF; tile++) {
    const u32 row = tile & 4, column = 2 * (tile & 3);
    const double *entries = matrix + row;
    f64x2 sums[4][2] = {0};
    NOT_UNROLLED
    for (const f64x2 *x = in + column, *end = x + HALF * HALF; x != end; x += HALF, entries += HALF) {
      UNROLLED
      for (u32 i = 0; i < 4; i++) sums[i][0] += x[0] * entries[i], sums[i][1] += x[1] * entries[i];
    }
    f64x2 *corner = out + row * HALF + column;
    UNROLLED
    for (u32 i = 0; i < 4; i++) corner[i * HALF] = sums[i][0], corner[i * HALF + 1] = sums[i][1];
  }
}

INLINE void multiply_halves(const double *matrix, const f64x2 *in, f64x2 *out) {
  multiply_half(matrix, in, out);
  multiply_half(matrix + HALF * HALF, in + HALF * HALF, out + HALF * HALF);
}

OUTLINE void differentiate_y(const double *matrix, const f64x2 *in, f64x2 *out) {
  f64x2 parts[AREA / 2];
  NOT_UNROLLED
  for (u32 i = 0; i < HALF * HALF; i += HALF) {
    const f64x2 *low = in + i, *high = in + (ORDER - 1) * HALF - i;
    f64x2 *even = out + i;
    UNROLLED
    for (u32 j = 0; j < HALF; j++) {
      const f64x2 a = low[j], b = high[j];
      even[j] = a + b, even[j + HALF * HALF] = a - b;
    }
  }
  multiply_halves(matrix, out, parts);
  NOT_UNROLLED
  for (u32 i = 0; i < HALF * HALF; i += HALF) {
    f64x2 *low = out + i, *high = out + (ORDER - 1) * HALF - i;
    const f64x2 *part = parts + i;
    UNROLLED
    for (u32 j = 0; j < HALF; j++) {
      const f64x2 odd = part[j], even = part[j + HALF * HALF];
      low[j] = even + odd, high[j] = even - odd;
    }
  }
}

// The same, with the element turned while it is folded and unfolded.
OUTLINE void differentiate_x(const double *matrix, const f64x2 *in, f64x2 *out) {
  f64x2 parts[AREA / 2];
  NOT_UNROLLED
  for (f64x2 *column = out; column < out + HALF; column++, in += ORDER) {
    UNROLLED
    for (u32 j = 0; j < HALF / 2; j++) {
      const f64x2 a = in[j], b = in[j + HALF], c = in[HALF - 1 - j], d = in[ORDER - 1 - j];
      const f64x2 first = SHUFFLE(a, b, 0, 2), last = SHUFFLE(c, d, 1, 3);
      const f64x2 second = SHUFFLE(a, b, 1, 3), before_last = SHUFFLE(c, d, 0, 2);
      column[ORDER * j] = first + last, column[ORDER * j + HALF] = second + before_last;
      column[ORDER * j + HALF * HALF] = first - last, column[ORDER * j + HALF * HALF + HALF] = second - before_last;
    }
  }
  multiply_halves(matrix, out, parts);
  NOT_UNROLLED
  for (const f64x2 *column = parts; column < parts + HALF; column++, out += ORDER) {
    UNROLLED
    for (u32 j = 0; j < HALF / 2; j++) {
      const f64x2 *odd = column + ORDER * j, *even = odd + HALF * HALF;
      const f64x2 first = even[0] + odd[0], last = even[0] - odd[0];
      const f64x2 second = even[HALF] + odd[HALF], before_last = even[HALF] - odd[HALF];
      out[j] = SHUFFLE(first, second, 0, 2), out[j + HALF] = SHUFFLE(first, second, 1, 3);
      out[HALF - 1 - j] = SHUFFLE(before_last, last, 0, 2), out[ORDER - 1 - j] = SHUFFLE(before_last, last, 1, 3);
    }
  }
}

typedef struct {
  const double *gradient, *divergence, *squared_speed;
  const double *source, *base; // u, v and eta, one after another
  double *target;
  u32 elements, chunk;
  double factor, coriolis;
} WaveRateJob;

// target = base + factor L source. The target's eta must then be joined.
KERNEL(wave_rate, WaveRateJob) {
  const Range range = task_range(task, job->chunk, job->elements);
  const u32 field = job->elements * AREA / 2;
  const double factor = job->factor, f = job->coriolis;
  f64x2 eta_x[AREA / 2], eta_y[AREA / 2], u_x[AREA / 2], v_y[AREA / 2];
  for (u32 at = range.begin * AREA / 2; at < range.end * AREA / 2; at += AREA / 2) {
    const f64x2 *u = (const f64x2 *)job->source + at, *v = u + field, *eta = v + field;
    const f64x2 *base = (const f64x2 *)job->base + at, *squared_speed = (const f64x2 *)job->squared_speed + at;
    f64x2 *target = (f64x2 *)job->target + at;
    differentiate_x(job->gradient, eta, eta_x), differentiate_y(job->gradient, eta, eta_y);
    differentiate_x(job->divergence, u, u_x), differentiate_y(job->divergence, v, v_y);
    for (u32 i = 0; i < AREA / 2; i++) {
      const f64x2 du = eta_x[i] - v[i] * f, dv = eta_y[i] + u[i] * f;
      target[i] = base[i] + du * factor;
      target[i + field] = base[i + field] + dv * factor;
      target[i + 2 * field] = base[i + 2 * field] + (u_x[i] + v_y[i]) * squared_speed[i] * factor;
    }
  }
}
