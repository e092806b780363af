#include "fitting/complex.h"

typedef struct {
  const double *points, *values;
  const u8 *is_support;
  double *column;
  u32 count, support;
} LoewnerColumnJob;

// The divided differences with one support point. The rows of support points are zero.
KERNEL(loewner_column, LoewnerColumnJob) {
  const f64x2 *z = (const f64x2 *)job->points, *f = (const f64x2 *)job->values;
  const u32 j = job->support;
  for (u32 i = 0; i < job->count; i++) {
    store_f64(job->column + 2 * i, job->is_support[i] ? (f64x2){0, 0} : times(f[i] - f[j], reciprocal(z[i] - z[j])));
  }
}

typedef struct {
  const double *terms; // for each support point: itself, its weight, and its weight times its value
  const double *points;
  double *values;
  u32 term_count, count, chunk;
} BarycentricJob;

// Σ wⱼ fⱼ / (z − zⱼ) over Σ wⱼ / (z − zⱼ), a point in each lane. It is not finite at a support point.
KERNEL(barycentric_values, BarycentricJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i += 2) {
    const u32 next = min_u32(i + 1, range.end - 1);
    const f64x2 a = load_f64(job->points + 2 * i), b = load_f64(job->points + 2 * next);
    const f64x2 x = SHUFFLE(a, b, 0, 2), y = SHUFFLE(a, b, 1, 3);
    f64x2 top_re = {0, 0}, top_im = {0, 0}, low_re = {0, 0}, low_im = {0, 0};
    for (const double *term = job->terms; term < job->terms + 6 * job->term_count; term += 6) {
      const f64x2 dx = x - term[0], dy = term[1] - y, scale = 1 / (dx * dx + dy * dy), re = dx * scale, im = dy * scale;
      low_re += re * term[2] - im * term[3];
      low_im += re * term[3] + im * term[2];
      top_re += re * term[4] - im * term[5];
      top_im += re * term[5] + im * term[4];
    }
    const f64x2 square = low_re * low_re + low_im * low_im;
    const f64x2 re = (top_re * low_re + top_im * low_im) / square, im = (top_im * low_re - top_re * low_im) / square;
    store_f64(job->values + 2 * i, SHUFFLE(re, im, 0, 2));
    store_f64(job->values + 2 * next, SHUFFLE(re, im, 1, 3));
  }
}

typedef struct {
  const double *a, *b;
  double *summary; // the largest |a − b|², its index, and the sum of them all; NaN counts as infinite
  u32 count;
} WorstMisfitJob;

KERNEL(worst_misfit, WorstMisfitJob) {
  double worst = -1, sum = 0;
  u32 place = 0;
  for (u32 i = 0; i < job->count; i++) {
    double square = squared(load_f64(job->a + 2 * i) - load_f64(job->b + 2 * i));
    if (square != square) square = __builtin_inf();
    sum += square;
    if (square > worst) worst = square, place = i;
  }
  job->summary[0] = worst;
  job->summary[1] = place;
  job->summary[2] = sum;
}

typedef struct {
  const double *triangle; // complex, by rows, `stride` apart
  double *norms;          // receives the columns' norms
  double *vector;         // a guess, then the result
  double *scratch;        // 2 · count complex numbers
  u32 count, stride;
} LeastVectorJob;

#define MOST_INVERSE_ITERATIONS 30

// The right singular vector of the least singular value, with the columns scaled to one norm, by inverse iteration.
KERNEL(least_singular_vector, LeastVectorJob) {
  const u32 n = job->count, stride = job->stride;
  const f64x2 *r = (const f64x2 *)job->triangle;
  f64x2 *w = (f64x2 *)job->vector, *y = (f64x2 *)job->scratch, *inverse_pivots = y + n;
  double *norms = job->norms;
  for (u32 c = 0; c < n; c++) {
    double square = 0;
    for (u32 i = 0; i <= c; i++) square += squared(r[i * stride + c]);
    norms[c] = square > 0 ? __builtin_sqrt(square) : 1;
    const f64x2 pivot = r[c * stride + c], least = {1e-17 * norms[c], 0};
    inverse_pivots[c] = reciprocal(squared(pivot) > squared(least) ? pivot : least);
    w[c] /= splat_f64(norms[c]);
  }
  double growth = 0;
  for (u32 iteration = 0; iteration < MOST_INVERSE_ITERATIONS; iteration++) {
    for (u32 i = 0; i < n; i++) y[i] = w[i] * splat_f64(norms[i] * norms[i]);
    for (u32 i = 0; i < n; i++) {
      y[i] = times(y[i], conjugate(inverse_pivots[i]));
      for (u32 c = i + 1; c < n; c++) y[c] -= times(conjugate(r[i * stride + c]), y[i]);
    }
    double square = 0;
    for (u32 i = n; i-- > 0;) {
      f64x2 rest = y[i];
      for (u32 c = i + 1; c < n; c++) rest -= times(r[i * stride + c], w[c]);
      w[i] = times(rest, inverse_pivots[i]);
      square += squared(w[i] * splat_f64(norms[i]));
    }
    for (u32 i = 0; i < n; i++) w[i] /= splat_f64(__builtin_sqrt(square));
    if (iteration > 1 && square < growth * (1 + 1e-6)) break;
    growth = square;
  }
}

typedef struct {
  const double *points, *weights;
  double *roots; // guesses, then the roots
  u8 *is_found;  // zeros at first
  u32 count, root_count;
} BarycentricRootsJob;

#define MOST_SWEEPS 1000

// The roots of Σ wⱼ / (z − zⱼ), by the iteration of Ehrlich and Aberth. Unlike an eigensolver's, each is exact for
// weights that differ in their last digits, however the points crowd.
KERNEL(barycentric_roots, BarycentricRootsJob) {
  const f64x2 *z = (const f64x2 *)job->points, *w = (const f64x2 *)job->weights;
  f64x2 *roots = (f64x2 *)job->roots;
  for (u32 sweep = 0, left = job->root_count; left > 0 && sweep < MOST_SWEEPS; sweep++) {
    for (u32 k = 0; k < job->root_count; k++) {
      if (job->is_found[k]) continue;
      f64x2 sum = {0, 0}, slope = {0, 0}, pull = {0, 0};
      double size = 0;
      for (u32 j = 0; j < job->count; j++) {
        const f64x2 inverse = reciprocal(roots[k] - z[j]), term = times(w[j], inverse);
        sum += term;
        slope -= times(term, inverse);
        pull += inverse;
        size += __builtin_fabs(term[0]) + __builtin_fabs(term[1]);
      }
      for (u32 j = 0; j < job->root_count; j++) {
        if (j != k) pull -= reciprocal(roots[k] - roots[j]);
      }
      const f64x2 step = reciprocal(times(slope, reciprocal(sum)) + pull);
      const bool moves = squared(step) < __builtin_inf() && squared(step) > 1e-32 * squared(roots[k]);
      if (moves) roots[k] -= step;
      if (!moves || __builtin_sqrt(squared(sum)) < 4e-16 * size) job->is_found[k] = 1, left--;
    }
  }
}
