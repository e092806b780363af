// The trigonometric sums behind a periodogram: the inputs of their transforms, and the sums as they are written.
#include "periodogram/series.h"

typedef struct {
  Series series;
  double frequency;
  u32 harmonic, chunk;
  double *angles;
} AnglesJob;

// The angle by which each sample advances over `harmonic` times the frequency, from -π to π.
KERNEL(series_angles, AnglesJob) {
  const Range range = task_range(task, job->chunk, job->series.count);
  for (u32 j = range.begin; j < range.end; j += 2) {
    const f64x2 turns = turns_at(splat_f64(job->frequency), load_f64(job->series.times + j)) * (double)job->harmonic;
    store_f64(job->angles + j, (turns - nearest_f64(turns)) * TWO_PI);
  }
}

typedef struct {
  Series series;
  double frequency;
  u32 harmonic, chunk;
  double *of_weights, *of_values; // complex; the second may be null
} StrengthsJob;

// w exp(2πi h f t) and w y exp(2πi h f t), so that mode 0 of their transforms lies at frequency h f.
KERNEL(series_strengths, StrengthsJob) {
  const Range range = task_range(task, job->chunk, job->series.count);
  const Series series = job->series;
  for (u32 j = range.begin; j < range.end; j += 2) {
    const f64x2 turns = turns_at(splat_f64(job->frequency), load_f64(series.times + j));
    const Phase z = phase_of_turns(turns * (double)job->harmonic);
    const f64x2 w = load_f64(series.weights + j), wy = w * load_f64(series.values + j);
    store_interleaved(job->of_weights + 2 * j, w * z.re, w * z.im);
    if (job->of_values) store_interleaved(job->of_values + 2 * j, wy * z.re, wy * z.im);
  }
}

typedef struct {
  Series series;
  double frequency;
  u32 chunk;
  double *partial_sums; // for each task, the complex sums in the order of power.c
} DirectSumsJob;

INLINE void sum_range(const DirectSumsJob *job, Range range, u32 harmonics, double *out) {
  const Series series = job->series;
  const f64x2 frequency = splat_f64(job->frequency);
  Phase sums[3 * MOST_HARMONICS];
  for (u32 row = 0; row < 3 * harmonics; row++) sums[row] = (Phase){{0}, {0}};
  for (u32 j = range.begin; j < range.end; j += 4) {
    // Two vectors at a time, so that their polynomials overlap in the pipeline.
    const Phase z[2] = {phase_of_turns(turns_at(frequency, load_f64(series.times + j))),
                        phase_of_turns(turns_at(frequency, load_f64(series.times + j + 2)))};
    UNROLLED
    for (u32 v = 0; v < 2; v++) {
      const f64x2 w = load_f64(series.weights + j + 2 * v), y = load_f64(series.values + j + 2 * v);
      Phase term = {w * z[v].re, w * z[v].im};
      for (u32 h = 0; h < 2 * harmonics; h++, term = times_phase(term, z[v])) {
        if (h < harmonics) sums[h].re += y * term.re, sums[h].im += y * term.im;
        sums[harmonics + h].re += term.re, sums[harmonics + h].im += term.im;
      }
    }
  }
  for (u32 row = 0; row < 3 * harmonics; row++)
    out[2 * row] = sum_pair(sums[row].re), out[2 * row + 1] = sum_pair(sums[row].im);
}

// All the sums at one frequency.
KERNEL(series_sums, DirectSumsJob) {
  const Range range = task_range(task, job->chunk, job->series.count);
  const u32 harmonics = job->series.harmonics;
  double *out = job->partial_sums + 6 * harmonics * task;
  if (harmonics == 1)
    sum_range(job, range, 1, out);
  else
    sum_range(job, range, harmonics, out);
}
