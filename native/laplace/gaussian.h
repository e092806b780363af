// What the Gauss transform's kernels share.
#pragma once

#include "laplace/exponential.h"

// α for each target, or one α for all of them.
typedef struct {
  const double *each_re, *each_im;
  double re, im;
} Alphas;

INLINE double alpha_re(const Alphas *alphas, u32 target) {
  return alphas->each_re ? alphas->each_re[target] : alphas->re;
}
INLINE double alpha_im(const Alphas *alphas, u32 target) {
  return alphas->each_re ? alphas->each_im[target] : alphas->im;
}

// exp(-α square).
INLINE Phase gaussian(double re, double im, f64x2 square) { return exp_complex(square * -re, square * (-im / TWO_PI)); }
