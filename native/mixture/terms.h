// What the kernels of Gaussian mixtures share.
#pragma once

#include "laplace/exponential.h"

enum { ISOTROPIC, DIAGONAL, FULL };

// The numbers that describe one covariance. A full one is its lower half, row by row.
INLINE u32 packed_width(u32 form, u32 d) { return form == ISOTROPIC ? 1 : form == DIAGONAL ? d : d * (d + 1) / 2; }
