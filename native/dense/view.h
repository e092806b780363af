// Real and complex matrices with any strides, so that a transpose costs nothing and one routine serves every case.
#pragma once

#include "core/vector.h"

typedef struct {
  double *data;
  int down, across; // doubles from one row, and from one column, to the next
  bool conjugate;
} View;

// Whether one of LAPACK's letters is this small one, in either case.
INLINE bool is_letter(char given, char small) { return (given | ('a' - 'A')) == small; }

// A column-major matrix as BLAS gives it. `width` is the doubles in an entry, and `operation` is N, T or C.
INLINE View view_of(const void *data, int leading, int width, char operation) {
  if (is_letter(operation, 'n')) return (View){(double *)data, width, width * leading, false};
  return (View){(double *)data, width * leading, width, width == 2 && is_letter(operation, 'c')};
}

INLINE double *entry(View a, int row, int column) { return a.data + row * a.down + column * a.across; }
INLINE View from(View a, int row, int column) { return (View){entry(a, row, column), a.down, a.across, a.conjugate}; }
INLINE View transposed(View a) { return (View){a.data, a.across, a.down, a.conjugate}; }

// One complex number fills a vector.
INLINE f64x2 swap_parts(f64x2 z) { return SHUFFLE(z, z, 1, 0); }
INLINE f64x2 conjugate_if(bool conjugate, f64x2 z) { return z * (f64x2){1, conjugate ? -1 : 1}; }
INLINE f64x2 times(f64x2 a, f64x2 b) { return splat_f64(a[0]) * b + (f64x2){-a[1], a[1]} * swap_parts(b); }
INLINE f64x2 load_scalar(const double *p, int width) { return width == 2 ? load_f64(p) : (f64x2){*p, 0}; }

INLINE void store_scalar(double *p, int width, f64x2 z) {
  if (width == 2)
    store_f64(p, z);
  else
    *p = z[0];
}

// C ← βC, for m × n entries. With β = 0, C may hold anything.
void scale_matrix(int width, int m, int n, f64x2 beta, View c);
// C ← C + αAB, where A is m × k.
void add_product(int width, int m, int n, int k, f64x2 alpha, View a, View b, View c);
// y ← y + αAx, where A is m × n with one stride of a single entry, and x and y are columns.
void add_matrix_vector(int width, int m, int n, f64x2 alpha, View a, View x, View y);
// y ← y + αx. Steps count doubles.
void add_multiple(int width, int n, f64x2 alpha, const double *x, int x_step, double *y, int y_step);
// Σ xᵢyᵢ, with x conjugated if asked.
f64x2 dot_product(int width, int n, bool conjugate, const double *x, int x_step, const double *y, int y_step);
