// The types that let a kernel be written once for both precisions.
// A C file that names this header in its own #include line is compiled twice.
#pragma once

#include "core/vector.h"

#if PRECISION == 32
typedef float real;
typedef f32x4 vreal;
#define LANES 4
#else
typedef double real;
typedef f64x2 vreal;
#define LANES 2
#endif

// One complex number, as arrays store it.
typedef struct __attribute__((may_alias)) {
  real re, im;
} Complex;

// LANES complex numbers with their parts apart, so that arithmetic needs no shuffle.
typedef struct {
  vreal re, im;
} VComplex;

INLINE vreal load(const real *p) { return *(const vreal *)p; }
INLINE void store(real *p, vreal v) { *(vreal *)p = v; }

#if PRECISION == 32
typedef int64_t __attribute__((aligned(4), may_alias)) FloatPair;

INLINE vreal splat(real x) { return (vreal){x, x, x, x}; }
INLINE real sum_lanes(vreal v) { return (v[0] + v[2]) + (v[1] + v[3]); }
INLINE VComplex split_parts(vreal a, vreal b) {
  return (VComplex){SHUFFLE(a, b, 0, 2, 4, 6), SHUFFLE(a, b, 1, 3, 5, 7)};
}
INLINE vreal join_low(VComplex z) { return SHUFFLE(z.re, z.im, 0, 4, 1, 5); }
INLINE vreal join_high(VComplex z) { return SHUFFLE(z.re, z.im, 2, 6, 3, 7); }

// Lane l is the real number at p + at[l].
INLINE vreal gather_real(const real *p, const u32 *at) { return (vreal){p[at[0]], p[at[1]], p[at[2]], p[at[3]]}; }

// Lane l is the complex number at p + at[l].
INLINE VComplex gather_complex(const real *p, const u32 *at) {
  const i64x2 low = {*(const FloatPair *)(p + at[0]), *(const FloatPair *)(p + at[1])};
  const i64x2 high = {*(const FloatPair *)(p + at[2]), *(const FloatPair *)(p + at[3])};
  return split_parts((vreal)low, (vreal)high);
}

INLINE void scatter_complex(real *p, const u32 *at, VComplex z) {
  const i64x2 low = (i64x2)join_low(z), high = (i64x2)join_high(z);
  *(FloatPair *)(p + at[0]) = low[0];
  *(FloatPair *)(p + at[1]) = low[1];
  *(FloatPair *)(p + at[2]) = high[0];
  *(FloatPair *)(p + at[3]) = high[1];
}
#else
INLINE vreal splat(real x) { return (vreal){x, x}; }
INLINE real sum_lanes(vreal v) { return v[0] + v[1]; }
INLINE VComplex split_parts(vreal a, vreal b) { return (VComplex){SHUFFLE(a, b, 0, 2), SHUFFLE(a, b, 1, 3)}; }
INLINE vreal join_low(VComplex z) { return SHUFFLE(z.re, z.im, 0, 2); }
INLINE vreal join_high(VComplex z) { return SHUFFLE(z.re, z.im, 1, 3); }
INLINE vreal gather_real(const real *p, const u32 *at) { return (vreal){p[at[0]], p[at[1]]}; }
INLINE VComplex gather_complex(const real *p, const u32 *at) { return split_parts(load(p + at[0]), load(p + at[1])); }

INLINE void scatter_complex(real *p, const u32 *at, VComplex z) {
  store(p + at[0], join_low(z));
  store(p + at[1], join_high(z));
}
#endif

// Rounds four doubles, two in each vector, and stores them.
INLINE void store_four(real *p, f64x2 a, f64x2 b) {
#if PRECISION == 32
  const f64x2 zero = {0, 0};
  const vreal low = __builtin_convertvector(SHUFFLE(a, zero, 0, 1, 2, 3), vreal);
  const vreal high = __builtin_convertvector(SHUFFLE(b, zero, 0, 1, 2, 3), vreal);
  store(p, SHUFFLE(low, high, 0, 1, 4, 5));
#else
  store(p, a);
  store(p + 2, b);
#endif
}

INLINE void scatter_real(real *p, const u32 *at, vreal v) {
  UNROLLED
  for (u32 l = 0; l < LANES; l++) p[at[l]] = v[l];
}

// LANES neighbouring complex numbers.
INLINE VComplex load_complex(const real *p) { return split_parts(load(p), load(p + LANES)); }

INLINE void store_complex(real *p, VComplex z) {
  store(p, join_low(z));
  store(p + LANES, join_high(z));
}

INLINE VComplex splat_complex(Complex z) { return (VComplex){splat(z.re), splat(z.im)}; }
INLINE VComplex add(VComplex a, VComplex b) { return (VComplex){a.re + b.re, a.im + b.im}; }
INLINE VComplex subtract(VComplex a, VComplex b) { return (VComplex){a.re - b.re, a.im - b.im}; }
INLINE VComplex scale_by(VComplex a, vreal s) { return (VComplex){a.re * s, a.im * s}; }

INLINE VComplex multiply(VComplex a, VComplex b) {
  return (VComplex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

INLINE Complex multiply_one(Complex a, Complex b) {
  return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
