// Solves for many shifts at once, and sums the solutions. See helmholtz.h.
//
// Each right side is a complex mixture of a few real loads, and each result is the real part of a mixture of the
// solutions. So the elements' work for all shifts is a few real matrix products, with the real and imaginary parts
// of a shift in neighbouring columns.
#include "waves/helmholtz.h"

enum { CHUNK = 32 }; // shifts in one product

typedef struct {
  WaveLeaves leaves;
  u32 elements, count, load_count, sum_count;
  const double *shifts;  // count complex numbers
  const double *mixture; // 2 count × load_count
  const double *weights; // 2 count × sum_count
  const double *loads;   // for each element, (modes + rim) × load_count
  double *sums;          // for each element, (modes + rim) × sum_count
  double *rims;          // for each element, rim × 2 count: the right sides, and later the solutions
  double *work;          // for each thread, modes × 2 CHUNK
} WaveLeafJob;

// x ← (x + the mixed loads) / (λ + s), for the shifts of a chunk.
OUTLINE void solve_modes(const WaveLeafJob *job, u32 element, Range shifts, double *x) {
  const u32 modes = job->leaves.modes, length = modes + rim_of(&job->leaves), last = job->load_count - 1;
  const double *eigenvalues = job->leaves.eigenvalues + element * job->leaves.stride * modes;
  const double *a = job->loads + element * job->load_count * length, *b = a + length, *c = a + last * length;
  for (u32 j = shifts.begin; j < shifts.end; j++, x += 2 * modes) {
    const double *mixture = job->mixture + 2 * j;
    const f64x2 s = load_f64(job->shifts + 2 * j), of_a = load_f64(mixture), of_b = load_f64(mixture + 2 * job->count);
    const f64x2 of_c = last == 2 ? load_f64(mixture + 4 * job->count) : splat_f64(0);
    for (u32 m = 0; m < modes; m += 2) {
      const f64x2 p = load_f64(a + m), q = load_f64(b + m), r = load_f64(c + m);
      const f64x2 re = load_f64(x + m) + p * of_a[0] + q * of_b[0] + r * of_c[0];
      const f64x2 im = load_f64(x + modes + m) + p * of_a[1] + q * of_b[1] + r * of_c[1];
      const f64x2 d = load_f64(eigenvalues + m) + s[0], scale = 1 / (d * d + s[1] * s[1]);
      store_f64(x + m, (re * d + im * s[1]) * scale);
      store_f64(x + modes + m, (im * d - re * s[1]) * scale);
    }
  }
}

// One element's part of the right sides on the rims.
KERNEL(wave_condense, WaveLeafJob) {
  const u32 modes = job->leaves.modes, rim = rim_of(&job->leaves), length = modes + rim, columns = 2 * job->count;
  double *x = job->work + thread * modes * 2 * CHUNK;
  const View rims = real_view(job->rims + task * rim * columns, rim);
  set_zero(rims.data, rim * columns);
  add_real_product(rim, columns, job->load_count, 1,
                   real_view(job->loads + task * job->load_count * length + modes, length),
                   transposed(real_view(job->mixture, columns)), rims);
  for (u32 chunk = 0; chunk * CHUNK < job->count; chunk++) {
    const Range shifts = task_range(chunk, CHUNK, job->count);
    const u32 width = 2 * (shifts.end - shifts.begin);
    set_zero(x, modes * width);
    solve_modes(job, task, shifts, x);
    add_real_product(job->leaves.edges, width, modes, -1, coupling_of(&job->leaves, task * job->leaves.stride),
                     real_view(x, modes), from(rims, 0, 2 * shifts.begin));
  }
}

// Solves inside one element, given its rim, and adds to its sums.
KERNEL(wave_expand, WaveLeafJob) {
  const u32 modes = job->leaves.modes, rim = rim_of(&job->leaves), length = modes + rim, columns = 2 * job->count;
  double *x = job->work + thread * modes * 2 * CHUNK;
  const View rims = real_view(job->rims + task * rim * columns, rim), weights = real_view(job->weights, columns);
  const View sums = real_view(job->sums + task * job->sum_count * length, length);
  set_zero(sums.data, length * job->sum_count);
  for (u32 chunk = 0; chunk * CHUNK < job->count; chunk++) {
    const Range shifts = task_range(chunk, CHUNK, job->count);
    const u32 first = 2 * shifts.begin, width = 2 * shifts.end - first;
    set_zero(x, modes * width);
    add_real_product(modes, width, job->leaves.edges, -1,
                     transposed(coupling_of(&job->leaves, task * job->leaves.stride)), from(rims, 0, first),
                     real_view(x, modes));
    solve_modes(job, task, shifts, x);
    add_real_product(modes, job->sum_count, width, 1, real_view(x, modes), from(weights, first, 0), sums);
  }
  add_real_product(rim, job->sum_count, columns, 1, rims, weights, from(sums, modes, 0));
}

INLINE f64x2 joined(f64x2 by_real, f64x2 by_imaginary) { return by_real + swap_parts(by_imaginary) * (f64x2){-1, 1}; }

// x ← D⁻¹ L⁻¹ x for one panel, which has `rows` rows.
OUTLINE void forward(const f64x2 *panel, u32 rows, f64x2 *x) {
  f64x2 re[PANEL], im[PANEL];
  UNROLLED
  for (u32 k = 0; k < PANEL; k++) {
    UNROLLED
    for (u32 i = k + 1; i < PANEL; i++) x[i] -= times(x[k], panel[PANEL * i + k]);
    re[k] = splat_f64(x[k][0]), im[k] = (f64x2){x[k][1], -x[k][1]};
    x[k] = times(x[k], panel[PANEL * k + k]);
  }
  NOT_UNROLLED
  for (const f64x2 *row = panel + PANEL * PANEL, *end = panel + PANEL * rows; row != end; row += PANEL, x++) {
    const f64x2 straight = (row[0] * re[0] + row[1] * re[1]) + (row[2] * re[2] + row[3] * re[3]);
    const f64x2 crossed = (row[0] * im[0] + row[1] * im[1]) + (row[2] * im[2] + row[3] * im[3]);
    x[PANEL] -= straight + swap_parts(crossed);
  }
}

// x ← L⁻ᵀ x for one panel. It reads from the end, since the panels too are taken last to first.
OUTLINE void backward(const f64x2 *panel, u32 rows, f64x2 *x) {
  f64x2 by_real[PANEL] = {0}, by_imaginary[PANEL] = {0};
  const double *known = (const double *)(x + rows);
  NOT_UNROLLED
  for (const f64x2 *row = panel + PANEL * rows; row != panel + PANEL * PANEL;) {
    row -= PANEL, known -= 2;
    UNROLLED
    for (u32 k = 0; k < PANEL; k++) by_real[k] += row[k] * known[0], by_imaginary[k] += row[k] * known[1];
  }
  UNROLLED
  for (int k = PANEL - 1; k >= 0; k--) {
    x[k] -= joined(by_real[k], by_imaginary[k]);
    UNROLLED
    for (u32 i = k + 1; i < PANEL; i++) x[k] -= times(x[i], panel[PANEL * i + k]);
  }
}

// A box of the tree, children first. `nodes` is where the list of its unknowns starts.
typedef struct {
  u32 pivots, size, factor, nodes;
} Box;

static void sweep(const Box *box, const u32 *nodes, const f64x2 *panel, bool is_upward, f64x2 *all, f64x2 *x) {
  const u32 size = box->size, pivots = box->pivots;
  for (u32 i = 0; i < size; i++) x[i] = all[nodes[i]];
  if (is_upward) {
    for (u32 j = 0; j < pivots; panel += PANEL * (size - j), j += PANEL) forward(panel, size - j, x + j);
  } else {
    panel += pivots * size - pivots * (pivots - PANEL) / 2;
    for (u32 j = pivots; j > 0;) j -= PANEL, panel -= PANEL * (size - j), backward(panel, size - j, x + j);
  }
  for (u32 i = 0; i < (is_upward ? size : pivots); i++) all[nodes[i]] = x[i];
}

typedef struct {
  const u32 *boxes, *nodes, *rim_nodes;
  u32 box_count, node_count, elements, rim;
  u32 count, sides; // so many shifts in a row share a solver
  const double *factors;
  double *rims, *work;
  u32 factor_size, work_size; // in complex numbers
} WaveTreeJob;

// Solves on all the rims for one shift.
KERNEL(wave_tree, WaveTreeJob) {
  const u32 rim = job->rim, step = 2 * job->count * rim;
  const Box *boxes = (const Box *)job->boxes;
  const f64x2 *factors = (const f64x2 *)job->factors + task / job->sides * job->factor_size;
  f64x2 *all = (f64x2 *)job->work + thread * job->work_size, *x = all + job->node_count;
  double *rims = job->rims + 2 * task * rim;

  set_zero((double *)all, 2 * job->node_count);
  for (u32 e = 0; e < job->elements; e++) {
    const double *part = rims + e * step;
    for (u32 i = 0; i < rim; i++) all[job->rim_nodes[e * rim + i]] += (f64x2){part[i], part[rim + i]};
  }
  for (u32 turn = 0; turn < 2 * job->box_count; turn++) {
    const bool is_upward = turn < job->box_count;
    const Box *box = boxes + (is_upward ? turn : 2 * job->box_count - 1 - turn);
    sweep(box, job->nodes + box->nodes, factors + box->factor, is_upward, all, x);
  }
  for (u32 e = 0; e < job->elements; e++) {
    double *part = rims + e * step;
    for (u32 i = 0; i < rim; i++) {
      const f64x2 z = all[job->rim_nodes[e * rim + i]];
      part[i] = z[0], part[rim + i] = z[1];
    }
  }
}
