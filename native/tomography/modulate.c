// The passes between the FFTs of the slant stack.
#include "core/lanes.h"
#include "core/phase.h"
#include "core/real.h"

typedef struct {
  real *data;
  u32 row_step, step; // in reals
  bool is_real;
} StridedRows;

typedef struct {
  StridedRows source, target; // a real target receives the real part
  const real *factors;        // complex
  u32 factor_row_step;        // in reals; 0 if the rows share their factors
  u32 rows, count, chunk;
  u32 padded; // a complex target's row, whose step must then be 2, is zero from count to here
  double scale;
  bool conjugate; // the factors
} ModulateRowsJob;

// target = scale source factors. The target may be the source.
KERNEL(modulate_rows, ModulateRowsJob) {
  const Range rows = task_range(task, job->chunk, job->rows);
  const StridedRows source = job->source, target = job->target;
  const u32 count = job->count;
  const real scale = job->scale, imaginary_scale = job->conjugate ? -scale : scale;
  for (u32 row = rows.begin; row < rows.end; row++) {
    const real *from = source.data + row * source.row_step, *factors = job->factors + row * job->factor_row_step;
    real *to = target.data + row * target.row_step;
    for (u32 i = 0; i < count; i += LANES) {
      // The last element stands in for those past the end.
      u32 reads[LANES], writes[LANES], own[LANES];
      UNROLLED
      for (u32 l = 0; l < LANES; l++) {
        const u32 element = min_u32(i + l, count - 1);
        reads[l] = element * source.step, writes[l] = element * target.step, own[l] = 2 * element;
      }
      const VComplex factor = gather_complex(factors, own);
      const VComplex value =
          source.is_real ? (VComplex){gather_real(from, reads), splat(0)} : gather_complex(from, reads);
      const VComplex product = multiply(value, (VComplex){factor.re * scale, factor.im * imaginary_scale});
      if (target.is_real)
        scatter_real(to, writes, product.re);
      else
        scatter_complex(to, writes, product);
    }
    if (job->padded > count) __builtin_memset(to + 2 * count, 0, 2 * (job->padded - count) * sizeof(real));
  }
}

typedef struct {
  real *chirps;          // complex
  const double *squares; // whole numbers, with room for an even count
  u32 rows, count, chunk;
  double denominator;
} SlantChirpsJob;

// Row k is exp(2πi (2k + 1) squares / denominator). Whole turns come off exactly, before the division.
KERNEL(make_slant_chirps, SlantChirpsJob) {
  const Range rows = task_range(task, job->chunk, job->rows);
  const u32 count = job->count;
  const double denominator = job->denominator;
  for (u32 k = rows.begin; k < rows.end; k++) {
    Complex *row = (Complex *)job->chirps + k * count;
    for (u32 i = 0; i < count; i += 2) {
      const f64x2 numerator = load_f64(job->squares + i) * (2.0 * k + 1);
      const Phase phase =
          phase_of_turns((numerator - nearest_f64(numerator / denominator) * denominator) / denominator);
      for (u32 l = 0; l < min_u32(2, count - i); l++) row[i + l] = (Complex){phase.re[l], phase.im[l]};
    }
  }
}
