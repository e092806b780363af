// The attenuation between every pixel and the camera. Shifting each line of the map makes the rays of a view upright,
// and in a line's spectrum a shift is a phase. So each frequency is one running integral across the lines.
#include "core/real.h"
#include "spect/functions.h"

// Lines between two exact phases, so that the recurrence between them keeps its digits.
#define RUN 16

typedef struct {
  const real *spectra;   // complex: `lines` rows of `pitch`, which leaves room for a whole last vector
  const real *taps;      // the integral between two lines, from `reach` lines on either side
  real *depths, *slopes; // laid out as the spectra; slopes may be null
  real *scratch;         // 3 lines + 4 reach complex vectors for each thread
  u32 lines, pitch, count, chunk, reach;
  double turns;                 // of the shift, for each line and each frequency
  double of_running, of_whole;  // a depth is these shares of the integral so far and of the whole one
  double of_derivative, of_map; // a slope is these shares of i k times the depth and of the map
} IntegrateRaysJob;

KERNEL(integrate_rays, IntegrateRaysJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const u32 lines = job->lines, reach = job->reach, pitch = 2 * job->pitch;
  const real *taps = job->taps;
  VComplex *phases = (VComplex *)job->scratch + thread * (3 * lines + 4 * reach), *running = phases + lines;
  VComplex *upright = running + lines + 2 * reach;
  __builtin_memset(upright - 2 * reach, 0, 2 * reach * sizeof *upright);
  __builtin_memset(upright + lines, 0, 2 * reach * sizeof *upright);

  for (u32 k = range.begin; k < range.end; k += LANES) {
    const real *spectra = job->spectra + 2 * k;
    const VComplex step = phases_from(job->turns * k, job->turns);
    VComplex phase = step, sum = {0};
    for (u32 u = 0; u < lines; u++) {
      phase = u % RUN ? multiply(phase, step) : phases_from(job->turns * u * k, job->turns * u);
      phases[u] = (VComplex){phase.re, -phase.im};
      upright[u] = multiply(load_complex(spectra + u * pitch), phase);
    }
    for (i32 u = 1 - (i32)reach; u < (i32)(lines + reach); u++) {
      VComplex piece = {0};
      for (i32 j = 0; j < (i32)reach; j++)
        piece = add(piece, scale_by(add(upright[u + j], upright[u - 1 - j]), splat(taps[j])));
      sum = add(sum, piece);
      if ((u32)u < lines) running[u] = sum;
    }
    const VComplex whole = scale_by(sum, splat(job->of_whole));
    const vreal rate = (lane_numbers() + (real)k) * (real)job->of_derivative;
    const vreal of_running = splat(job->of_running), of_map = splat(job->of_map);
    real *depths = job->depths, *slopes = job->slopes;
    for (u32 u = 0; u < lines; u++) {
      const VComplex depth = multiply(add(scale_by(running[u], of_running), whole), phases[u]);
      store_complex(depths + 2 * k + u * pitch, depth);
      if (!slopes) continue;
      const VComplex derivative = {-rate * depth.im, rate * depth.re};
      store_complex(slopes + 2 * k + u * pitch, add(derivative, scale_by(load_complex(spectra + u * pitch), of_map)));
    }
  }
}

typedef struct {
  real *values, *slopes; // slopes may be null
  u32 count, chunk;
} ExponentiateDepthsJob;

// Turns a function and its derivative into its exponential and the derivative of that.
KERNEL(exponentiate_depths, ExponentiateDepthsJob) {
  const Range range = task_range(task, job->chunk, job->count);
  real *values = job->values, *slopes = job->slopes;
  for (u32 i = range.begin; i < range.end; i += LANES) {
    const vreal weight = exp_lanes(load(values + i));
    store_up_to(values + i, weight, range.end - i);
    if (slopes) store_up_to(slopes + i, weight * load(slopes + i), range.end - i);
  }
}
