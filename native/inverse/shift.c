// Factors that move the band of a type 1 or 2 transform, and the step of density compensation that uses them.
#include "core/lanes.h"
#include "core/phase.h"
#include "core/real.h"

typedef struct {
  const void *coordinates;
  double turns_high, turns_low; // their sum is the shift over 2π
  bool is_single;
} ShiftedAxis;

typedef struct {
  ShiftedAxis axes[3];
  real *factors; // complex, with room up to a multiple of 4
  u32 dimensions, count, chunk;
} ShiftJob;

// exp(i shift · x), with no loss of digits however large the shift.
KERNEL(shift_factors, ShiftJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 j = range.begin; j < range.end; j += 2) {
    f64x2 turns = {0};
    for (u32 a = 0; a < job->dimensions; a++) {
      const ShiftedAxis *axis = job->axes + a;
      const f64x2 x = load_either(axis->coordinates, axis->is_single, j);
      turns += turns_at(splat_f64(axis->turns_high), x) + axis->turns_low * x;
    }
    const Phase z = phase_of_turns(turns);
    store_four(job->factors + 2 * j, SHUFFLE(z.re, z.im, 0, 2), SHUFFLE(z.re, z.im, 1, 3));
  }
}

typedef struct {
  const real *sums, *factors; // complex
  real *weights;              // with room up to a multiple of 4
  double peak;                // of the kernel
  u32 count, chunk;
} DensityJob;

// Divides each weight by the weighted density at its point, which is the real part of its sum with the shift undone.
KERNEL(divide_by_density, DensityJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 j = range.begin; j < range.end; j += LANES) {
    const VComplex sum = load_complex(job->sums + 2 * j), factor = load_complex(job->factors + 2 * j);
    const vreal weight = load(job->weights + j), density = sum.re * factor.re + sum.im * factor.im;
    // The kernel is never negative, so a density below the point's own part is the transform's error.
    const vreal own = weight * (real)job->peak;
    store(job->weights + j, weight / pick((vmask)(density > own), density, own));
  }
}
