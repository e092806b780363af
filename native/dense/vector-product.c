// Products with vectors. LAPACK's reductions to Hessenberg and bidiagonal form spend half their work here.
#include "dense/view.h"

enum { GROUP = 4 }; // columns taken in one pass

// y ← y + Σ factors[j] · (column j), for `count` columns with contiguous entries.
INLINE void add_columns(int width, int count, int m, const f64x2 *factors, View a, double *y) {
  f64x2 straight[GROUP], crossed[GROUP];
  UNROLLED
  for (int j = 0; j < count; j++) {
    straight[j] = conjugate_if(a.conjugate, splat_f64(factors[j][0]));
    crossed[j] = (f64x2){a.conjugate ? factors[j][1] : -factors[j][1], factors[j][1]};
  }
  int i = 0;
  NOT_UNROLLED
  for (; i + 1 < width * m; i += 2) {
    f64x2 sum = load_f64(y + i);
    UNROLLED
    for (int j = 0; j < count; j++) {
      const f64x2 z = load_f64(a.data + j * a.across + i);
      sum += width == 2 ? straight[j] * z + crossed[j] * swap_parts(z) : straight[j] * z;
    }
    store_f64(y + i, sum);
  }
  if (i < width * m)
    for (int j = 0; j < count; j++) y[i] += factors[j][0] * a.data[j * a.across + i];
}

// The products of `count` rows, whose entries are contiguous, with x.
INLINE void multiply_rows(int width, int count, int n, View a, const double *x, f64x2 *results) {
  f64x2 straight[GROUP] = {0}, crossed[GROUP] = {0};
  int p = 0;
  NOT_UNROLLED
  for (; p + 1 < width * n; p += 2) {
    const f64x2 z = load_f64(x + p);
    UNROLLED
    for (int i = 0; i < count; i++) {
      const f64x2 row = load_f64(a.data + i * a.down + p);
      straight[i] += row * z;
      if (width == 2) crossed[i] += row * swap_parts(z);
    }
  }
  const double sign = a.conjugate ? -1 : 1;
  UNROLLED
  for (int i = 0; i < count; i++) {
    const f64x2 s = straight[i], c = crossed[i];
    if (width == 2)
      results[i] = (f64x2){s[0] - sign * s[1], c[0] + sign * c[1]};
    else
      results[i] = (f64x2){s[0] + s[1] + (p < n ? a.data[i * a.down + p] * x[p] : 0), 0};
  }
}

void add_multiple(int width, int n, f64x2 alpha, const double *x, int x_step, double *y, int y_step) {
  const View column = {(double *)x, x_step, 0, false};
  if (x_step == width && y_step == width)
    return width == 2 ? add_columns(2, 1, n, &alpha, column, y) : add_columns(1, 1, n, &alpha, column, y);
  for (int i = 0; i < n; i++, x += x_step, y += y_step)
    store_scalar(y, width, load_scalar(y, width) + times(alpha, load_scalar(x, width)));
}

f64x2 dot_product(int width, int n, bool conjugate, const double *x, int x_step, const double *y, int y_step) {
  f64x2 sum = {0, 0};
  if (x_step == width && y_step == width) {
    const View row = {(double *)x, 0, width, conjugate};
    width == 2 ? multiply_rows(2, 1, n, row, y, &sum) : multiply_rows(1, 1, n, row, y, &sum);
    return sum;
  }
  for (int i = 0; i < n; i++, x += x_step, y += y_step)
    sum += times(conjugate_if(conjugate, load_scalar(x, width)), load_scalar(y, width));
  return sum;
}

INLINE void add_by_columns(int width, int m, int n, f64x2 alpha, View a, const double *x, double *y) {
  f64x2 factors[GROUP];
  for (int j = 0; j < n;) {
    const int count = j + GROUP <= n ? GROUP : 1;
    for (int l = 0; l < count; l++) factors[l] = times(alpha, load_scalar(x + width * (j + l), width));
    if (count == GROUP)
      add_columns(width, GROUP, m, factors, from(a, 0, j), y);
    else
      add_columns(width, 1, m, factors, from(a, 0, j), y);
    j += count;
  }
}

INLINE void add_by_rows(int width, int m, int n, f64x2 alpha, View a, const double *x, double *y) {
  f64x2 sums[GROUP];
  for (int i = 0; i < m;) {
    const int count = i + GROUP <= m ? GROUP : 1;
    if (count == GROUP)
      multiply_rows(width, GROUP, n, from(a, i, 0), x, sums);
    else
      sums[0] = dot_product(width, n, a.conjugate, entry(a, i, 0), width, x, width);
    for (int l = 0; l < count; l++, i++)
      store_scalar(y + width * i, width, load_scalar(y + width * i, width) + times(alpha, sums[l]));
  }
}

static void copy_vector(int width, int n, View source, View target) {
  for (int i = 0; i < n; i++)
    store_scalar(entry(target, i, 0), width, conjugate_if(source.conjugate, load_scalar(entry(source, i, 0), width)));
}

void add_matrix_vector(int width, int m, int n, f64x2 alpha, View a, View x, View y) {
  // The loops need contiguous vectors, so others pass through the stack in pieces.
  enum { PIECE = 1024 };
  const bool gathers_x = x.down != width || x.conjugate;
  if (gathers_x || y.down != width) {
    double piece[2 * PIECE];
    const View buffer = {piece, width, 0, false};
    const int length = gathers_x ? n : m;
    for (int start = 0; start < length; start += PIECE) {
      const int count = min_u32(PIECE, length - start);
      copy_vector(width, count, from(gathers_x ? x : y, start, 0), buffer);
      if (gathers_x) {
        add_matrix_vector(width, m, count, alpha, from(a, 0, start), buffer, y);
      } else {
        add_matrix_vector(width, count, n, alpha, from(a, start, 0), x, buffer);
        copy_vector(width, count, buffer, from(y, start, 0));
      }
    }
  } else if (a.down == width) {
    width == 2 ? add_by_columns(2, m, n, alpha, a, x.data, y.data) : add_by_columns(1, m, n, alpha, a, x.data, y.data);
  } else {
    width == 2 ? add_by_rows(2, m, n, alpha, a, x.data, y.data) : add_by_rows(1, m, n, alpha, a, x.data, y.data);
  }
}
