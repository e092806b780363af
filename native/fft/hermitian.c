// Completes the spectrum of real data from the half that was computed.
#include "core/phase.h"
#include "core/real.h"

typedef struct {
  real *spectrum;     // [rows, length], with columns 0 to length / 2 filled
  const u32 *mirrors; // for each row, the row of the opposite frequency
  u32 length, rows, chunk;
} MirrorJob;

KERNEL(mirror_spectrum, MirrorJob) {
  const Range rows = task_range(task, job->chunk, job->rows);
  const u32 n = job->length;
  u32 reversed[LANES];
  UNROLLED
  for (u32 l = 0; l < LANES; l++) reversed[l] = 2 * (LANES - 1 - l);
  for (u32 r = rows.begin; r < rows.end; r++) {
    Complex *row = (Complex *)job->spectrum + r * n;
    const Complex *mirror = (const Complex *)job->spectrum + job->mirrors[r] * n;
    u32 k = n / 2 + 1;
    for (; k + LANES <= n; k += LANES) {
      const VComplex z = gather_complex(&mirror[n - k - (LANES - 1)].re, reversed);
      store_complex(&row[k].re, (VComplex){z.re, -z.im});
    }
    for (; k < n; k++) row[k] = (Complex){mirror[n - k].re, -mirror[n - k].im};
  }
}

typedef struct {
  const real *packed; // the transform of the even samples plus i times the odd ones
  real *spectrum;     // receives 2 × half values
  u32 half, chunk;
  i32 sign;
} UnpackJob;

// The last radix-2 step of a real transform that was done at half its length.
KERNEL(unpack_spectrum, UnpackJob) {
  const Range range = task_range(task, job->chunk, job->half);
  const u32 half = job->half;
  const Complex *packed = (const Complex *)job->packed;
  Complex *spectrum = (Complex *)job->spectrum;
  for (u32 k = range.begin; k < range.end; k += 2) {
    const u32 next = min_u32(k + 1, range.end - 1);
    const Phase w = phase_of_turns((f64x2){k, next} / (2.0 * job->sign * half));
    const Complex a = packed[k], b = packed[next], c = packed[k ? half - k : 0], d = packed[next ? half - next : 0];
    const f64x2 re = {a.re, b.re}, im = {a.im, b.im}, mirror_re = {c.re, d.re}, mirror_im = {c.im, d.im};
    const f64x2 even_re = (re + mirror_re) * 0.5, even_im = (im - mirror_im) * 0.5;
    const f64x2 odd_re = (im + mirror_im) * 0.5, odd_im = (mirror_re - re) * 0.5;
    const f64x2 turned_re = odd_re * w.re - odd_im * w.im, turned_im = odd_re * w.im + odd_im * w.re;
    UNROLLED
    for (u32 l = 0; l < 2; l++) {
      spectrum[l ? next : k] = (Complex){(even_re + turned_re)[l], (even_im + turned_im)[l]};
      spectrum[(l ? next : k) + half] = (Complex){(even_re - turned_re)[l], (even_im - turned_im)[l]};
    }
  }
}
