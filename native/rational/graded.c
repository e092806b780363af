// The singular vectors of a graded matrix, with even their tiny entries right: QR with complete pivoting, and then
// Jacobi rotations of the rows of R (Demmel and Veselić, 1992).
#include "rational/pole.h"

#include <math.h>

double z_abs(void *z);

INLINE void swap(f64x2 *a, f64x2 *b) {
  const f64x2 kept = *a;
  *a = *b, *b = kept;
}

INLINE double squared_length(const f64x2 *x, u32 count) {
  f64x2 sum = {0, 0};
  for (u32 i = 0; i < count; i++) sum += x[i] * x[i];
  return sum_of(sum);
}

// x ← x − factor (vᴴx) v. Gives the squared length of x without its first entry.
INLINE double reflect(const f64x2 *v, double factor, f64x2 *x, u32 count) {
  f64x2 straight = {0, 0}, crossed = {0, 0}, squares = {0, 0};
  for (u32 i = 0; i < count; i++) straight += v[i] * x[i], crossed += v[i] * SHUFFLE(x[i], x[i], 1, 0);
  const f64x2 re = splat_f64(factor * sum_of(straight)), im = (f64x2){-factor, factor} * (crossed[0] - crossed[1]);
  x[0] -= re * v[0] + im * SHUFFLE(v[0], v[0], 1, 0);
  for (u32 i = 1; i < count; i++) {
    x[i] -= re * v[i] + im * SHUFFLE(v[i], v[i], 1, 0);
    squares += x[i] * x[i];
  }
  return sum_of(squares);
}

typedef struct {
  double *matrix;  // square, and destroyed
  double *rows;    // row k of R, conjugated and in the matrix's own order of columns, as column k
  double *squares; // scratch for each column
  u8 *is_done;     // zero for each column
  u32 *rank;
  u32 order;
  double floor; // rows end when no column is longer than this
} GradedQrJob;

KERNEL(graded_qr, GradedQrJob) {
  const u32 n = job->order;
  f64x2 *a = (f64x2 *)job->matrix, *row = (f64x2 *)job->rows;
  for (u32 j = 0; j < n; j++) job->squares[j] = squared_length(a + j * n, n);
  for (u32 k = *job->rank = 0; k < n; *job->rank = ++k, row += n) {
    u32 column = 0, top = k;
    for (u32 j = 1; j < n; j++)
      if (job->squares[j] > job->squares[column]) column = j;
    const double length = sqrt(job->squares[column]);
    if (!(length > job->floor)) return;
    f64x2 *v = a + column * n;
    for (u32 i = k + 1; i < n; i++)
      if (squared(v[i]) > squared(v[top])) top = i;
    for (u32 j = 0; j < n && top != k; j++) swap(a + j * n + k, a + j * n + top);

    const double head = sqrt(squared(v[k]));
    const f64x2 direction = v[k] / head;
    for (u32 i = k + 1; i < n; i++) v[i] /= head + length;
    v[k] = direction;
    job->is_done[column] = true, job->squares[column] = 0;
    for (u32 j = 0; j < n; j++) {
      if (!job->is_done[j]) job->squares[j] = reflect(v + k, 1 + head / length, a + j * n + k, n - k);
      row[j] = job->is_done[j] ? splat_f64(0) : conjugate(a[j * n + k]);
    }
    row[column] = conjugate(direction) * -length;
  }
}

typedef struct {
  double *columns, *squares; // `squares` gets the columns' squared lengths
  u32 *changed; // for each column, the last sweep that rotated it; and after them, the last that rotated any
  u32 length, count, sweep; // sweeps count from 1
  double threshold;
} JacobiSweepJob;

// A pair is left alone when its product is small beside the sum of its terms' magnitudes. The usual test, against the
// columns' lengths, would leave the small entries of a graded column wrong.
KERNEL(jacobi_sweep, JacobiSweepJob) {
  const u32 n = job->length;
  f64x2 *columns = (f64x2 *)job->columns;
  for (u32 j = 0; j < job->count; j++) job->squares[j] = squared_length(columns + j * n, n);
  for (u32 j = 0; j < job->count; j++) {
    for (u32 k = j + 1; k < job->count; k++) {
      if (max_u32(job->changed[j], job->changed[k]) + 1 < job->sweep) continue;
      f64x2 *p = columns + j * n, *q = columns + k * n, straight = {0, 0}, crossed = {0, 0}, bound = {0, 0};
      for (u32 i = 0; i < n; i++) {
        const f64x2 s = p[i] * q[i], c = p[i] * SHUFFLE(q[i], q[i], 1, 0);
        straight += s, crossed += c, bound += magnitudes(s) + magnitudes(c);
      }
      const f64x2 product = {sum_of(straight), crossed[0] - crossed[1]};
      if (!(sum_of(magnitudes(product)) > job->threshold * sum_of(bound) + 1e-305)) continue;

      const double size = z_abs(&(f64x2){product[0], product[1]}),
                   ratio = (job->squares[k] - job->squares[j]) / (2 * size);
      const double tangent =
          fabs(ratio) > 1e8 ? 0.5 / ratio : copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
      const double cosine = 1 / sqrt(1 + tangent * tangent);
      const f64x2 sine = product / size * (cosine * tangent), re = splat_f64(sine[0]), im = {-sine[1], sine[1]};
      for (u32 i = 0; i < n; i++) {
        const f64x2 x = p[i], y = q[i];
        p[i] = cosine * x - (re * y - im * SHUFFLE(y, y, 1, 0));
        q[i] = cosine * y + (re * x + im * SHUFFLE(x, x, 1, 0));
      }
      job->squares[j] -= tangent * size, job->squares[k] += tangent * size;
      job->changed[j] = job->changed[k] = job->changed[job->count] = job->sweep;
    }
  }
}
