// The pivoted Cholesky factor of Cᵢⱼ = aᵢ conj(aⱼ) / (1 − γᵢ conj γⱼ), from its generators (Demmel, 1999).
// A Schur complement has the same form, with each aᵢ times a Blaschke factor, so nothing is ever subtracted.
#include "rational/pole.h"

#include <math.h>

typedef struct {
  const Pole *poles;
  double *generators, *column;
  double *outcome; // the trace of what is left, and the index of its largest diagonal entry
  u32 count, pivot;
} CauchyStepJob;

KERNEL(eliminate_pole, CauchyStepJob) {
  const Pole *pivot = job->poles + job->pivot;
  f64x2 *generators = (f64x2 *)job->generators, *column = (f64x2 *)job->column;
  const double norm = sqrt(pivot->gap);
  double trace = 0, largest = 0;
  u32 next = 0;
  for (u32 i = 0; i < job->count; i++) {
    if (squared(generators[i]) == 0) {
      column[i] = splat_f64(0);
      continue;
    }
    const f64x2 apart = difference(job->poles + i, pivot), entry = times(generators[i], kernel_at(apart, pivot));
    column[i] = entry * norm;
    generators[i] = times(entry, apart);
    const double diagonal = squared(generators[i]) / job->poles[i].gap;
    trace += diagonal;
    if (diagonal > largest) largest = diagonal, next = i;
  }
  job->outcome[0] = trace;
  job->outcome[1] = next;
}
