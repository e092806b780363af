// Work on fields, which hold order × order values for each element, with x running fastest.
#include "waves/helmholtz.h"

enum { HIGHEST_ORDER = 64 };

typedef struct {
  const double *source, *along_x, *along_y; // the matrices are rows × order
  const double *weights;                    // for each value of the result, or null
  double *target;
  u32 order, rows;
  double factor;
  bool adds;
} WaveTensorJob;

// Applies a matrix along each axis of one element. The target may be the source.
KERNEL(wave_tensor, WaveTensorJob) {
  const u32 p = job->order, n = job->rows;
  double half[HIGHEST_ORDER * HIGHEST_ORDER], whole[HIGHEST_ORDER * HIGHEST_ORDER];
  set_zero(half, n * p), set_zero(whole, n * n);
  add_real_product(n, p, p, 1, real_view(job->along_x, n), real_view(job->source + task * p * p, p),
                   real_view(half, n));
  add_real_product(n, n, p, job->factor, real_view(half, n), transposed(real_view(job->along_y, n)),
                   real_view(whole, n));
  double *target = job->target + task * n * n;
  if (job->weights)
    for (u32 i = 0; i < n * n; i++) whole[i] *= job->weights[task * n * n + i];
  for (u32 i = 0; i < n * n; i++) target[i] = job->adds ? target[i] + whole[i] : whole[i];
}

typedef struct {
  double *field;
  u32 elements, order, axis;
} WaveJoinJob;

// Gives both copies of a node their mean, where the elements of one row or column meet.
KERNEL(wave_join, WaveJoinJob) {
  const u32 n = job->elements, p = job->order, across = job->axis ? p : 1, along = job->axis ? 1 : p;
  const u32 step = (job->axis ? n : 1) * p * p;
  double *line = job->field + task * (job->axis ? 1 : n) * p * p;
  for (u32 e = 0; e < n; e++) {
    double *end = line + e * step + (p - 1) * across, *start = line + (e + 1 < n ? e + 1 : 0) * step;
    for (u32 i = 0; i < p * along; i += along) end[i] = start[i] = (end[i] + start[i]) / 2;
  }
}

typedef struct {
  const double *vectors; // for each leaf, interior × modes
  const u32 *places;     // of the element's nodes, in the solver's order
  double *fields, *coefficients;
  u32 elements, order, modes, stride, count;
  bool to_modes;
} WaveModesJob;

// Takes `count` loads of one element to its eigenbasis, or as many solutions back. The rim is only copied.
KERNEL(wave_modes, WaveModesJob) {
  const u32 p = job->order, interior = (p - 2) * (p - 2), rim = 4 * p - 4, modes = job->modes;
  const View vectors = real_view(job->vectors + task * job->stride * interior * modes, interior);
  double values[HIGHEST_ORDER * HIGHEST_ORDER];
  for (u32 k = 0; k < job->count; k++) {
    double *field = job->fields + (k * job->elements + task) * p * p;
    double *coefficients = job->coefficients + (task * job->count + k) * (modes + rim);
    if (job->to_modes) {
      for (u32 i = 0; i < p * p; i++) values[i] = field[job->places[i]];
      set_zero(coefficients, modes);
      add_real_product(modes, 1, interior, 1, transposed(vectors), real_view(values, 1), real_view(coefficients, 1));
      __builtin_memcpy(coefficients + modes, values + interior, rim * sizeof(double));
    } else {
      set_zero(values, interior);
      add_real_product(interior, 1, modes, 1, vectors, real_view(coefficients, 1), real_view(values, 1));
      __builtin_memcpy(values + interior, coefficients + modes, rim * sizeof(double));
      for (u32 i = 0; i < p * p; i++) field[job->places[i]] = values[i];
    }
  }
}

typedef struct {
  const double *fields, *x, *y;
  const double *nodes, *weights; // of the barycentric formula on [0, 1]
  double *values;
  u32 elements, order, field_count, count, chunk;
} WaveEvaluateJob;

// Gives the element that holds x, and the values there of its cardinal polynomials.
static u32 locate(const WaveEvaluateJob *job, double x, double *cardinal) {
  x = (x - __builtin_floor(x)) * job->elements;
  const u32 element = min_u32(x, job->elements - 1);
  double sum = 0;
  for (u32 i = 0; i < job->order; i++) {
    // On a node, that node's term swamps the others.
    const double gap = x - element - job->nodes[i];
    sum += cardinal[i] = job->weights[i] / (__builtin_fabs(gap) < 1e-100 ? 1e-100 : gap);
  }
  for (u32 i = 0; i < job->order; i++) cardinal[i] /= sum;
  return element;
}

KERNEL(wave_evaluate, WaveEvaluateJob) {
  const Range range = task_range(task, job->chunk, job->count);
  const u32 n = job->elements, p = job->order;
  double along_x[HIGHEST_ORDER], along_y[HIGHEST_ORDER];
  for (u32 i = range.begin; i < range.end; i++) {
    const u32 element = locate(job, job->x[i], along_x) + n * locate(job, job->y[i], along_y);
    for (u32 k = 0; k < job->field_count; k++) {
      const double *field = job->fields + (k * n * n + element) * p * p;
      double sum = 0;
      for (u32 row = 0; row < p; row++)
        sum += along_y[row] * dot_product(1, p, false, along_x, 1, field + row * p, 1)[0];
      job->values[k * job->count + i] = sum;
    }
  }
}
