// Projection with a weight for every pixel in every view. A view is a polynomial on each of many short cells, so
// backprojection evaluates one polynomial for each pixel, and projection adds up the matching moments.
#include "core/real.h"

typedef struct {
  real *image;
  const real *weights;      // an image for each view
  const double *directions; // for each view, the cells for a step in x and for one in y
  real *cells;              // for each view, 2 reach + 1 cells of `terms` numbers, a multiple of LANES
  u32 views, size, reach, terms, chunk;
} WeightedRaysJob;

INLINE void sweep_row(const WeightedRaysJob *job, u32 view, u32 row, u32 vectors, bool back) {
  const u32 size = job->size;
  const double across = job->directions[2 * view], half = size / 2;
  const double start = job->reach - half * across + (half - row) * job->directions[2 * view + 1];
  const real *weights = job->weights + (view * size + row) * size;
  real *pixels = job->image + row * size;
  vreal *cells = (vreal *)job->cells + view * (2 * job->reach + 1) * vectors;
  double column = 0;
  for (u32 i = 0; i < size; i++, column++) {
    const double place = start + column * across, rounded = place + 0x1.8p52;
    u64 bits;
    __builtin_memcpy(&bits, &rounded, sizeof bits);
    vreal *cell = cells + (u32)bits * vectors;
    const real u = place - (rounded - 0x1.8p52), square = u * u;
#if PRECISION == 32
    const vreal powers = {1, u, square, square * u}, stride = splat(square * square);
#else
    const vreal powers = {1, u}, stride = splat(square);
#endif
    if (back) {
      vreal sum = cell[vectors - 1];
      for (u32 v = vectors - 1; v > 0; v--) sum = sum * stride + cell[v - 1];
      pixels[i] += weights[i] * sum_lanes(sum * powers);
    } else {
      vreal moments = powers * (pixels[i] * weights[i]);
      for (u32 v = 0; v < vectors; v++, moments *= stride) cell[v] += moments;
    }
  }
}

// The usual tolerances get loops of a known length.
INLINE void sweep(const WeightedRaysJob *job, u32 view, u32 row, bool back) {
  const u32 vectors = job->terms / LANES;
  if (vectors == 2)
    sweep_row(job, view, row, 2, back);
  else if (vectors == 3)
    sweep_row(job, view, row, 3, back);
  else if (vectors == 5)
    sweep_row(job, view, row, 5, back);
  else
    sweep_row(job, view, row, vectors, back);
}

// A task is a view.
KERNEL(project_weighted, WeightedRaysJob) {
  const u32 length = (2 * job->reach + 1) * job->terms;
  __builtin_memset(job->cells + task * length, 0, length * sizeof(real));
  for (u32 row = 0; row < job->size; row++) sweep(job, task, row, false);
}

// Adds to the image. A task is `chunk` rows.
KERNEL(backproject_weighted, WeightedRaysJob) {
  const Range rows = task_range(task, job->chunk, job->size);
  for (u32 view = 0; view < job->views; view++)
    for (u32 row = rows.begin; row < rows.end; row++) sweep(job, view, row, true);
}

typedef struct {
  real *parts;         // complex: for each view, `terms` rows of `pitch`
  real *spectra;       // complex: a row for each view
  const real *factors; // complex: `terms` rows
  u32 terms, pitch;    // the pitch is a multiple of LANES
  bool adjoint;
} SumTaylorJob;

// Sums the spectra of a view's moments into the view's own, or applies the adjoint of that. A task is a view.
KERNEL(sum_taylor_terms, SumTaylorJob) {
  const u32 pitch = 2 * job->pitch;
  real *parts = job->parts + task * job->terms * pitch, *spectrum = job->spectra + task * pitch;
  for (u32 k = 0; k < pitch; k += 2 * LANES) {
    VComplex sum = job->adjoint ? load_complex(spectrum + k) : (VComplex){0};
    for (u32 at = k; at < job->terms * pitch; at += pitch) {
      const VComplex factor = load_complex(job->factors + at);
      if (job->adjoint)
        store_complex(parts + at, multiply(sum, (VComplex){factor.re, -factor.im}));
      else
        sum = add(sum, multiply(load_complex(parts + at), factor));
    }
    store_complex(spectrum + k, sum);
  }
}
