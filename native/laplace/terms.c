// Single entries of the matrix exp(Σ rate × node + i Σ frequency × node), whose sums run over one or two axes.
#include "laplace/exponential.h"

// One axis of the rows or of the columns. Exponents have rates and frequencies here, and nodes have themselves twice.
typedef struct {
  const double *magnitudes, *phases;
} TermAxis;

// One row or column, along one axis.
typedef struct {
  double magnitude, phase;
} TermPoint;

typedef struct {
  TermAxis inputs[2], outputs[2];
  const double *values;
  double *results;
  u32 dimensions, input_count, output_count, chunk;
} TermSumJob;

// The sum as it is written.
KERNEL(sum_exponentials, TermSumJob) {
  const Range range = task_range(task, job->chunk, job->output_count);
  for (u32 k = range.begin; k < range.end; k += 2) {
    f64x2 re = {0}, im = {0};
    for (u32 j = 0; j < job->input_count; j++) {
      f64x2 magnitude = {0}, turns = {0};
      for (u32 a = 0; a < job->dimensions; a++) {
        magnitude += load_f64(job->outputs[a].magnitudes + k) * job->inputs[a].magnitudes[j];
        turns += turns_of_product(load_f64(job->outputs[a].phases + k), splat_f64(job->inputs[a].phases[j]));
      }
      const Phase term = exp_complex(magnitude, turns);
      re += term.re * job->values[2 * j] - term.im * job->values[2 * j + 1];
      im += term.im * job->values[2 * j] + term.re * job->values[2 * j + 1];
    }
    store_f64(job->results + 2 * k, SHUFFLE(re, im, 0, 2));
    if (k + 1 < range.end) store_f64(job->results + 2 * k + 2, SHUFFLE(re, im, 1, 3));
  }
}

typedef struct {
  TermAxis axes[2];
  TermPoint across[2]; // the column at which each row is taken, or the reverse
  TermPoint origin[2]; // the row whose entry there divides all the others
  double log_scale;
  double *factors; // complex, with room for an even number
  u32 dimensions, count, chunk;
} TermFactorsJob;

// The factors that move a block's centre to the origin.
KERNEL(make_block_factors, TermFactorsJob) {
  const Range range = task_range(task, job->chunk, job->count);
  f64x2 first_turns = {0};
  for (u32 a = 0; a < job->dimensions; a++)
    first_turns -= turns_of_product(splat_f64(job->origin[a].phase), splat_f64(job->across[a].phase));
  for (u32 i = range.begin; i < range.end; i += 2) {
    f64x2 magnitude = splat_f64(job->log_scale), turns = first_turns;
    for (u32 a = 0; a < job->dimensions; a++) {
      magnitude += (load_f64(job->axes[a].magnitudes + i) - job->origin[a].magnitude) * job->across[a].magnitude;
      turns += turns_of_product(load_f64(job->axes[a].phases + i), splat_f64(job->across[a].phase));
    }
    const Phase factor = exp_complex(magnitude, turns);
    store_interleaved(job->factors + 2 * i, factor.re, factor.im);
  }
}

typedef struct {
  double *table; // with room for an even number
  double start, step;
  u32 count, chunk;
} GeometricJob;

// table[i] = exp(start + i step).
KERNEL(tabulate_growth, GeometricJob) {
  const Range range = task_range(task, job->chunk, job->count);
  for (u32 i = range.begin; i < range.end; i += 2)
    store_f64(job->table + i, exp_f64((f64x2){i, i + 1} * job->step + job->start));
}
