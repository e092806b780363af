// The rest of what translated LAPACK expects: Fortran's larger intrinsics, and its tuning parameters.
#include "dense/f2c.h"

#include <math.h>

double z_abs(doublecomplex *z) {
  const double square = z->r * z->r + z->i * z->i;
  return square > 1e-290 && square < 1e290 ? sqrt(square) : hypot(z->r, z->i);
}

// Smith's division, which squares nothing.
void z_div(doublecomplex *result, doublecomplex *a, doublecomplex *b) {
  if (fabs(b->r) >= fabs(b->i)) {
    const double ratio = b->i / b->r, size = b->r + ratio * b->i;
    *result = (doublecomplex){(a->r + a->i * ratio) / size, (a->i - a->r * ratio) / size};
  } else {
    const double ratio = b->r / b->i, size = b->i + ratio * b->r;
    *result = (doublecomplex){(a->r * ratio + a->i) / size, (a->i * ratio - a->r) / size};
  }
}

void z_sqrt(doublecomplex *result, doublecomplex *z) {
  const double larger = sqrt(0.5 * z_abs(z) + 0.5 * fabs(z->r)), smaller = larger ? 0.5 * fabs(z->i) / larger : 0;
  *result =
      z->r >= 0 ? (doublecomplex){larger, copysign(smaller, z->i)} : (doublecomplex){smaller, copysign(larger, z->i)};
}

double pow_di(double *x, integer *n) { return pow(*x, *n); }
integer pow_ii(integer *x, integer *n) { return (integer)pow(*x, *n); }

void pow_zi(doublecomplex *result, doublecomplex *z, integer *n) {
  if (*n < 0) __builtin_trap();
  doublecomplex p = {1, 0};
  for (int i = 0; i < *n; i++) p = (doublecomplex){p.r * z->r - p.i * z->i, p.r * z->i + p.i * z->r};
  *result = p;
}

// Keeps a Fortran compiler from holding a sum in a wider register. WebAssembly has none.
double dlamc3_(double *a, double *b) { return *a + *b; }

// Strings are joined only to be shown to ilaenv, which ignores them here.
int s_cat(char *, char **, integer *, integer *, ftnlen) { return 0; }

// The recursive panel factorisations cannot pass through f2c, so the plain ones take their place.
int dgetf2_(), zgetf2_(), dpotf2_(), zpotf2_();
int dgetrf2_(int *m, int *n, void *a, int *lda, int *pivots, int *info) { return dgetf2_(m, n, a, lda, pivots, info); }
int zgetrf2_(int *m, int *n, void *a, int *lda, int *pivots, int *info) { return zgetf2_(m, n, a, lda, pivots, info); }
int dpotrf2_(char *uplo, int *n, void *a, int *lda, int *info, ftnlen) { return dpotf2_(uplo, n, a, lda, info, 1); }
int zpotrf2_(char *uplo, int *n, void *a, int *lda, int *info, ftnlen) { return zpotf2_(uplo, n, a, lda, info, 1); }

// Only the compact form of the SVD, which we never ask for, would reach this.
int dlasda_(int *, int *, int *, int *, void *, void *, void *, int *, void *, int *, void *, void *, void *, void *,
            int *, int *, int *, int *, void *, void *, void *, void *, int *, int *) {
  __builtin_trap();
}

// The shifts in one sweep of the QR algorithm on a block of this order.
static int shifts_for(int order) { return order < 60 ? 4 : order < 150 ? 10 : order < 590 ? 24 : 64; }

integer ilaenv_(integer *question, char *, char *, integer *, integer *low, integer *high, integer *, ftnlen, ftnlen) {
  enum { BLOCK = 1, LEAST_BLOCK, CROSSOVER, LEAF = 9, IEEE, LEAST_MULTISHIFT = 12, WINDOW, NIBBLE, SHIFTS, GATHER };
  switch (*question) {
  case BLOCK:
    return 16;
  case LEAST_BLOCK:
    return 2;
  case CROSSOVER:
    return 48;
  case LEAF:
    return 25;
  case IEEE:
    return 1;
  case LEAST_MULTISHIFT:
    return 75;
  case WINDOW:
    return shifts_for(*high - *low + 1) * 3 / 2;
  case NIBBLE:
    return 14;
  case SHIFTS:
    return shifts_for(*high - *low + 1);
  case GATHER:
    return 1; // reflections are gathered and applied by the matrix product
  default:
    __builtin_trap();
  }
}
