// The lines through an image's spectrum that its projections sample.
#include "core/real.h"

typedef struct {
  const double *steps; // for each view, the two coordinates of its first frequency after 0
  double *first, *second;
  u32 views, count, chunk;
} PolarPointsJob;

KERNEL(make_polar_points, PolarPointsJob) {
  const Range views = task_range(task, job->chunk, job->views);
  const u32 count = job->count;
  for (u32 view = views.begin; view < views.end; view++) {
    for (u32 axis = 0; axis < 2; axis++) {
      double *line = (axis ? job->second : job->first) + view * count;
      const double step = job->steps[2 * view + axis];
      u32 k = 0;
      for (f64x2 ks = {0, 1}; k + 2 <= count; k += 2, ks += 2) store_f64(line + k, ks * step);
      if (k < count) line[k] = k * step;
    }
  }
}

typedef struct {
  real *spectra;
  const real *factors; // complex, shared by the views
  const u8 *mirrored;  // for each view, whether it stands for its negative frequencies
  u32 views, count, chunk;
  bool adjoint;
} ShiftSpectraJob;

// Conjugates the mirrored views and multiplies by the factors, in place; or applies the adjoint of that.
KERNEL(shift_spectra, ShiftSpectraJob) {
  const Range views = task_range(task, job->chunk, job->views);
  const u32 count = job->count;
  const real *factors = job->factors;
  for (u32 view = views.begin; view < views.end; view++) {
    const real mirror = job->mirrored[view] ? -1 : 1;
    // conj(f) z is conj(f conj(z)), so both directions are one product between two optional conjugations.
    const real before = job->adjoint ? -1 : mirror, after = job->adjoint ? -mirror : 1;
    real *line = job->spectra + 2 * view * count;
    u32 k = 0;
    for (; k + LANES <= count; k += LANES) {
      VComplex z = load_complex(line + 2 * k);
      z = multiply((VComplex){z.re, z.im * before}, load_complex(factors + 2 * k));
      store_complex(line + 2 * k, (VComplex){z.re, z.im * after});
    }
    for (; k < count; k++) {
      const Complex z = multiply_one((Complex){line[2 * k], line[2 * k + 1] * before}, ((const Complex *)factors)[k]);
      ((Complex *)line)[k] = (Complex){z.re, z.im * after};
    }
  }
}
