#include "core/real.h"

typedef struct {
  real *spectrum; // complex
  const real *row_terms, *column_terms;
  u32 rows, count, chunk; // a row's count of complex numbers is a multiple of LANES
} DivideByLorentzianJob;

// Divides each frequency by the sum of its row's term and its column's.
KERNEL(divide_by_lorentzian, DivideByLorentzianJob) {
  const Range rows = task_range(task, job->chunk, job->rows);
  for (u32 row = rows.begin; row < rows.end; row++) {
    real *line = job->spectrum + 2 * row * job->count;
    const real row_term = job->row_terms[row];
    for (u32 k = 0; k < job->count; k += LANES)
      store_complex(line + 2 * k, scale_by(load_complex(line + 2 * k), 1 / (load(job->column_terms + k) + row_term)));
  }
}
