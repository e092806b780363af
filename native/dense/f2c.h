// The types and intrinsics that LAPACK uses once f2c has turned it into C. This stands in for f2c's own header and
// library, so that every intrinsic is inlined. Fortran passes all by address, and appends the length of each string.
#pragma once

typedef int integer, logical, ftnlen;
typedef float real;
typedef char *address;
typedef double doublereal;
typedef struct {
  double r, i;
} doublecomplex;

#define VOID void
#define TRUE_ 1
#define FALSE_ 0
#define min(a, b) ((a) <= (b) ? (a) : (b))
#define max(a, b) ((a) >= (b) ? (a) : (b))
#define abs(x) _Generic((x), int: __builtin_abs, default: __builtin_fabs)(x)
#define INTRINSIC static inline __attribute__((always_inline, unused))

INTRINSIC double d_sign(double *a, double *b) { return __builtin_copysign(*a, *b); }
INTRINSIC double d_imag(doublecomplex *z) { return z->i; }
INTRINSIC integer i_dnnt(double *x) { return (integer)__builtin_round(*x); }
INTRINSIC void d_cnjg(doublecomplex *result, doublecomplex *z) { *result = (doublecomplex){z->r, -z->i}; }
INTRINSIC double d_lg10(double *x) { return __builtin_log(*x) * 0.4342944819032518; }
INTRINSIC double pow_dd(double *x, double *y) { return __builtin_pow(*x, *y); }
INTRINSIC logical lsame_(char *a, char *b, ftnlen, ftnlen) { return (*a | 32) == (*b | 32); }
INTRINSIC logical disnan_(double *x) { return *x != *x; }
INTRINSIC double dcabs1_(doublecomplex *z) { return __builtin_fabs(z->r) + __builtin_fabs(z->i); }
INTRINSIC int dlabad_(double *, double *) { return 0; }

// LAPACK refuses an argument only if we call it wrongly.
INTRINSIC int xerbla_(char *, integer *, ftnlen) { __builtin_trap(); }

// The constants of IEEE doubles, each asked for by its initial.
INTRINSIC double dlamch_(char *name, ftnlen) {
  switch (*name | 32) {
  case 'e':
    return 0x1p-53;
  case 'p':
    return 0x1p-52;
  case 'b':
    return 2;
  case 'o':
    return __DBL_MAX__;
  case 's':
  case 'u':
    return __DBL_MIN__;
  default:
    __builtin_trap();
  }
}
