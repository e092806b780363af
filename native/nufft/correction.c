// The factors that undo the window's effect on each frequency.
#include "core/phase.h"
#include "core/real.h"

// A Chebyshev series in 2t² - 1, where t is the frequency over the edge of the window's band.
typedef struct {
  const double *coefficients;
  u32 terms;
} Correction;

// Vectors in flight, which hide the latency of Clenshaw's recurrence.
#define CHAINS 4
#define STEP (2 * CHAINS)

// Multiplies the products by the correction at t.
INLINE void correct(const Correction *correction, const f64x2 *t, f64x2 *products) {
  f64x2 twice[CHAINS], b1[CHAINS], b2[CHAINS];
  UNROLLED
  for (u32 v = 0; v < CHAINS; v++) twice[v] = t[v] * t[v] * 4 - 2, b1[v] = b2[v] = splat_f64(0);
  for (u32 k = correction->terms - 1; k > 0; k--) {
    const f64x2 c = splat_f64(correction->coefficients[k]);
    UNROLLED
    for (u32 v = 0; v < CHAINS; v++) {
      const f64x2 b0 = twice[v] * b1[v] + (c - b2[v]);
      b2[v] = b1[v], b1[v] = b0;
    }
  }
  UNROLLED
  for (u32 v = 0; v < CHAINS; v++) products[v] *= twice[v] * b1[v] * 0.5 + (correction->coefficients[0] - b2[v]);
}

typedef struct {
  Correction correction;
  real *table; // receives the factor of mode k at reach + k, for k from -reach to reach
  u32 reach, chunk;
  double t_per_mode;
} ModeCorrectionJob;

// Tasks cover the modes from 0 to reach.
KERNEL(correct_modes, ModeCorrectionJob) {
  const Range range = task_range(task, job->chunk, job->reach + 1);
  real *zero = job->table + job->reach;
  for (u32 k = range.begin; k < range.end; k += STEP) {
    f64x2 t[CHAINS], factors[CHAINS];
    UNROLLED
    for (u32 v = 0; v < CHAINS; v++)
      t[v] = (splat_f64(k) + (f64x2){2 * v, 2 * v + 1}) * job->t_per_mode, factors[v] = splat_f64(1);
    correct(&job->correction, t, factors);
    for (u32 l = 0; l < min_u32(STEP, range.end - k); l++) zero[k + l] = *(zero - k - l) = ((const double *)factors)[l];
  }
}

// A coordinate x contributes the phase (x - origin) turns_per_unit, and the correction at (x - centre) t_per_unit.
typedef struct {
  const void *coordinates;
  double origin, turns_per_unit, centre, t_per_unit;
  bool is_single;
} FactorAxis;

typedef struct {
  FactorAxis axes[3];
  Correction correction; // none if it has no terms
  real *factors;         // complex, with room for a multiple of STEP
  u32 dimensions, count, chunk;
  bool has_phase;
} PointFactorsJob;

// The factors that type 3 applies before spreading and after interpolating.
KERNEL(make_point_factors, PointFactorsJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i += STEP) {
    f64x2 turns[CHAINS], sizes[CHAINS];
    UNROLLED
    for (u32 v = 0; v < CHAINS; v++) turns[v] = splat_f64(0), sizes[v] = splat_f64(1);
    for (const FactorAxis *axis = job->axes; axis < job->axes + job->dimensions; axis++) {
      f64x2 t[CHAINS];
      UNROLLED
      for (u32 v = 0; v < CHAINS; v++) {
        const f64x2 x = load_either(axis->coordinates, axis->is_single, i + 2 * v);
        turns[v] += (x - axis->origin) * axis->turns_per_unit;
        t[v] = (x - axis->centre) * axis->t_per_unit;
      }
      if (job->correction.terms) correct(&job->correction, t, sizes);
    }
    UNROLLED
    for (u32 v = 0; v < CHAINS; v++) {
      const Phase phase = job->has_phase ? phase_of_turns(turns[v]) : (Phase){splat_f64(1), splat_f64(0)};
      const f64x2 re = phase.re * sizes[v], im = phase.im * sizes[v];
      store_four(job->factors + 2 * (i + 2 * v), SHUFFLE(re, im, 0, 2), SHUFFLE(re, im, 1, 3));
    }
  }
}
