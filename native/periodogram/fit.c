// The least-squares fit at one frequency, without the normal equations, for where those are ill-conditioned.
//
// With z = exp(2πi f t), the model is z⁻ᴴ times a polynomial of degree 2H in z. Arnoldi's process gives that space an
// orthonormal basis, however closely the z crowd together: at the lowest frequencies, and at their aliases.
#include "periodogram/series.h"

#define MOST_TERMS (2 * MOST_HARMONICS + 1)

typedef struct {
  Series series;
  const double *frequencies; // one for each task
  double time_rounding;      // how far rounding may have moved a time
  double *power;
  double *coefficients; // of z⁻ᴴ to zᴴ, complex, for each task; may be null
  double *scratch;      // 2H + 2 complex vectors for each thread
} FitJob;

typedef struct {
  double re, im;
} Scalar;

INLINE double norm_of(const Phase *v, u32 length) {
  f64x2 sum = {0};
  for (u32 j = 0; j < length; j++) sum += v[j].re * v[j].re + v[j].im * v[j].im;
  return __builtin_sqrt(sum_pair(sum));
}

// Takes the unit vector q out of v, and gives how much of it there was.
INLINE Scalar remove_part(Phase *v, const Phase *q, u32 length) {
  Phase dot = {{0}, {0}};
  for (u32 j = 0; j < length; j++)
    dot.re += q[j].re * v[j].re + q[j].im * v[j].im, dot.im += q[j].re * v[j].im - q[j].im * v[j].re;
  const Scalar part = {sum_pair(dot.re), sum_pair(dot.im)};
  for (u32 j = 0; j < length; j++) {
    const Phase along = times_phase(q[j], (Phase){splat_f64(part.re), splat_f64(part.im)});
    v[j].re -= along.re, v[j].im -= along.im;
  }
  return part;
}

// target += factor · source, for polynomials.
INLINE void add_multiple(Scalar *target, const Scalar *source, Scalar factor, u32 terms) {
  for (u32 n = 0; n < terms; n++) {
    target[n].re += factor.re * source[n].re - factor.im * source[n].im;
    target[n].im += factor.re * source[n].im + factor.im * source[n].re;
  }
}

// The multiplier z - 1, and the first basis vector √w z⁻ᴴ.
INLINE void start_basis(const Series *series, double frequency, Phase *step, Phase *first) {
  for (u32 j = 0; j < series->count / 2; j++) {
    const f64x2 turns = turns_at(splat_f64(frequency), load_f64(series->times + 2 * j));
    // cos θ - 1 would cancel; the half angle keeps its digits.
    const Phase half = phase_of_turns(0.5 * turns), start = phase_of_turns(turns * -(double)series->harmonics);
    const f64x2 root = sqrt_f64(load_f64(series->weights + 2 * j));
    step[j] = (Phase){-2 * half.im * half.im, 2 * half.im * half.re};
    first[j] = (Phase){root * start.re, root * start.im};
  }
}

// next = step · last. It gives the norm of `last` away from time 0, where alone the times' rounding acts.
INLINE double advance(const Series *series, const Phase *step, const Phase *last, Phase *next) {
  f64x2 exposed = {0};
  for (u32 j = 0; j < series->count / 2; j++) {
    const f64x2 square = last[j].re * last[j].re + last[j].im * last[j].im;
    exposed += (f64x2)((i64x2)square & (i64x2)(load_f64(series->times + 2 * j) != 0));
    next[j] = times_phase(step[j], last[j]);
  }
  return __builtin_sqrt(sum_pair(exposed));
}

// Divides q by its norm, and gives the part of √w y that lies along it.
INLINE Scalar normalise_and_project(const Series *series, Phase *q, double norm) {
  Phase dot = {{0}, {0}};
  for (u32 j = 0; j < series->count / 2; j++) {
    const f64x2 y = sqrt_f64(load_f64(series->weights + 2 * j)) * load_f64(series->values + 2 * j);
    q[j].re *= 1 / norm, q[j].im *= 1 / norm;
    dot.re += q[j].re * y, dot.im -= q[j].im * y;
  }
  return (Scalar){sum_pair(dot.re), sum_pair(dot.im)};
}

KERNEL(fit_series, FitJob) {
  const Series *series = &job->series;
  const u32 terms = 2 * series->harmonics + 1, length = series->count / 2;
  const double frequency = job->frequencies[task];
  Phase *step = (Phase *)job->scratch + thread * (terms + 1) * length, *basis = step + length;
  start_basis(series, frequency, step, basis);

  Scalar polynomials[MOST_TERMS][MOST_TERMS], model[MOST_TERMS] = {{0}};
  double power = 0;
  for (u32 k = 0; k < terms; k++) {
    Phase *q = basis + k * length;
    Scalar *polynomial = polynomials[k];
    for (u32 n = 0; n < terms; n++) polynomial[n] = (Scalar){k == 0 && n == 0, 0};
    double norm = 1;
    if (k > 0) {
      const double exposed = advance(series, step, q - length, q), whole = norm = norm_of(q, length);
      add_multiple(polynomial + 1, polynomials[k - 1], (Scalar){1, 0}, k);
      add_multiple(polynomial, polynomials[k - 1], (Scalar){-1, 0}, k);
      // After heavy cancellation, what is left is not orthogonal until a second pass.
      for (u32 pass = 0; pass < 2 && (pass == 0 || norm < 0.1 * whole); pass++) {
        for (u32 m = 0; m < k; m++) {
          const Scalar part = remove_part(q, basis + m * length, length);
          add_multiple(polynomial, polynomials[m], (Scalar){-part.re, -part.im}, k);
        }
        norm = norm_of(q, length);
      }
      // Only rounding is left: the samples fall on k phases, as even ones do on two at the Nyquist frequency.
      if (!(norm > TWO_PI * frequency * job->time_rounding * exposed + 1e-14 * whole + 1e-150)) break;
      for (u32 n = 0; n <= k; n++) polynomial[n].re /= norm, polynomial[n].im /= norm;
    }
    const Scalar part = normalise_and_project(series, q, norm);
    add_multiple(model, polynomial, part, k + 1);
    power += part.re * part.re + part.im * part.im;
  }
  // At frequency 0 the model is a constant, which the values' mean has already taken.
  job->power[task] = frequency == 0 ? 0 : power < 1 ? power : 1;
  if (job->coefficients) __builtin_memcpy(job->coefficients + 2 * terms * task, model, terms * sizeof(Scalar));
}
