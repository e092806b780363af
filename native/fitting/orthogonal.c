// Orthonormal complex columns, one after another in memory.
#include "fitting/complex.h"

typedef struct {
  double *columns; // `count` orthonormal ones, then the new one
  double *shares;  // receives the new column's `count` + 1 complex coordinates; the last is real
  u32 length, count;
} OrthonormalizeJob;

// Σ conj(qᵢ) xᵢ.
INLINE f64x2 inner_product(const f64x2 *q, const f64x2 *x, u32 length) {
  f64x2 straight[2] = {0}, crossed[2] = {0};
  u32 i = 0;
  for (; i + 2 <= length; i += 2) {
    UNROLLED
    for (u32 l = 0; l < 2; l++) {
      straight[l] += q[i + l] * x[i + l];
      crossed[l] += q[i + l] * SHUFFLE(x[i + l], x[i + l], 1, 0);
    }
  }
  const f64x2 last = i < length ? times(x[i], conjugate(q[i])) : (f64x2){0, 0};
  return last + (f64x2){sum_of(straight[0] + straight[1]), sum_of(conjugate(crossed[0] + crossed[1]))};
}

INLINE void add_multiple(f64x2 *target, const f64x2 *q, f64x2 factor, u32 length) {
  const f64x2 re = splat_f64(factor[0]), im = {-factor[1], factor[1]};
  for (u32 i = 0; i < length; i++) target[i] += q[i] * re + SHUFFLE(q[i], q[i], 1, 0) * im;
}

// Gram–Schmidt, repeated while a pass cancels most of the column. One that lies in the others' span becomes zero.
KERNEL(orthonormalize_column, OrthonormalizeJob) {
  const u32 length = job->length, count = job->count;
  f64x2 *columns = (f64x2 *)job->columns, *shares = (f64x2 *)job->shares, *x = columns + count * length;
  for (u32 c = 0; c <= count; c++) shares[c] = (f64x2){0, 0};
  double square = inner_product(x, x, length)[0];
  bool is_settled = false;
  for (u32 pass = 0; pass < 4 && !is_settled; pass++) {
    for (u32 c = count; c-- > 0;) {
      const f64x2 share = inner_product(columns + c * length, x, length);
      add_multiple(x, columns + c * length, -share, length);
      shares[c] += share;
    }
    const double before = square;
    square = inner_product(x, x, length)[0];
    is_settled = square >= before / 16;
  }
  const double norm = is_settled && square > 1e-290 ? __builtin_sqrt(square) : 0;
  const f64x2 factor = splat_f64(norm > 0 ? 1 / norm : 0);
  for (u32 i = 0; i < length; i++) x[i] *= factor;
  shares[count][0] = norm;
}

typedef struct {
  const double *samples, *source;
  double *target;
  u32 rows, columns;
} CorrelateJob;

// target[i] = Σ conj(samples[i + j]) source[j].
KERNEL(correlate_directly, CorrelateJob) {
  const f64x2 *samples = (const f64x2 *)job->samples, *source = (const f64x2 *)job->source;
  for (u32 i = 0; i < job->rows; i++) store_f64(job->target + 2 * i, inner_product(samples + i, source, job->columns));
}

typedef struct {
  double *columns;  // `count` of Q, then the unit vector of `row` made orthonormal to them
  double *triangle; // R by rows, `stride` apart, with room for one more row
  u32 length, count, stride, row;
} DeleteRowJob;

// (x, y) becomes (c x − s y, conj(s) x + conj(c) y).
INLINE void rotate(f64x2 *x, f64x2 *y, f64x2 c, f64x2 s, u32 length) {
  const f64x2 c_re = splat_f64(c[0]), c_im = splat_f64(c[1]), s_re = splat_f64(s[0]), s_im = splat_f64(s[1]);
  for (u32 i = 0; i < length; i++) {
    const f64x2 a = x[i], b = y[i], ia = times_i(a), ib = times_i(b);
    x[i] = a * c_re + ia * c_im - b * s_re - ib * s_im;
    y[i] = a * s_re - ia * s_im + b * c_re - ib * c_im;
  }
}

// Updates Q R for a row that becomes zero (Daniel, Gragg, Kaufman and Stewart): rotations gather that row of Q into
// the extra column, which is then dropped.
KERNEL(delete_factor_row, DeleteRowJob) {
  const u32 length = job->length, count = job->count, row = job->row;
  f64x2 *extra = (f64x2 *)job->columns + count * length, *extra_row = (f64x2 *)job->triangle + count * job->stride;
  for (u32 c = 0; c < count; c++) extra_row[c] = (f64x2){0, 0};
  for (u32 j = count; j-- > 0;) {
    f64x2 *column = (f64x2 *)job->columns + j * length;
    const double square = squared(column[row]) + squared(extra[row]);
    if (square > 1e-290) {
      const f64x2 scale = splat_f64(1 / __builtin_sqrt(square)), c = extra[row] * scale, s = column[row] * scale;
      rotate(column, extra, c, s, length);
      rotate((f64x2 *)job->triangle + j * job->stride + j, extra_row + j, conjugate(c), conjugate(s), count - j);
    }
    column[row] = (f64x2){0, 0};
  }
}
