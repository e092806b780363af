// One implicit step of u_t + (u²/2)_x = ν u_xx on a ring of moving spectral elements, by Newton's method.
//
// Neighbouring elements share a node, and the last shares one with the first. The unknowns of a stage are the values at
// the nodes and, after them, how far each anchor has moved. An edge between elements moves with a blend of two anchors.
#include "fitting/complex.h"

#define DEGREE 16
#define NODES (DEGREE + 1)
#define STAGES 8
#define SHIFTS (STAGES / 2)

typedef struct {
  const double *weights, *derivative, *nodes; // Lobatto's on [0, 1]; `derivative` is row-major
  const double *lengths;                      // of the elements at the start
  const double *blends;                       // for each anchor, the share of its motion that each edge takes
  const double *probes;                       // for each anchor, a functional that is constant if the anchor keeps up
  const double *start;
  u32 elements, anchors;
  double viscosity, step;
} BurgersMesh;

INLINE u32 node_count(const BurgersMesh *mesh) { return mesh->elements * DEGREE; }
INLINE u32 unknown_count(const BurgersMesh *mesh) { return node_count(mesh) + mesh->anchors; }
INLINE u32 next_edge(const BurgersMesh *mesh, u32 e) { return e + 1 == mesh->elements ? 0 : e + 1; }
INLINE u32 node_of(const BurgersMesh *mesh, u32 e, u32 a) {
  return a == DEGREE ? next_edge(mesh, e) * DEGREE : e * DEGREE + a;
}

// The motion of an element's left and right edges, given that of the anchors.
OUTLINE f64x2 edge_motion(const BurgersMesh *mesh, u32 e, const double *anchors) {
  f64x2 sum = {0, 0};
  for (u32 k = 0; k < mesh->anchors; k++) {
    const double *blend = mesh->blends + k * mesh->elements;
    sum += (f64x2){blend[e], blend[next_edge(mesh, e)]} * anchors[k];
  }
  return sum;
}

INLINE double between(f64x2 ends, double t) { return ends[0] + t * (ends[1] - ends[0]); }

// An element's values, and their slopes on [0, 1].
OUTLINE void read_element(const BurgersMesh *mesh, u32 e, const double *all, double *values, double *slopes) {
  double rises[DEGREE];
  for (u32 a = 0; a < NODES; a++) values[a] = all[node_of(mesh, e, a)];
  for (u32 a = 0; a < DEGREE; a++) rises[a] = values[a + 1] - values[0];
  NOT_UNROLLED
  for (u32 q = 0; q < NODES; q++) {
    f64x2 sum = {0, 0};
    for (u32 a = 0; a < DEGREE; a += 2) sum += load_f64(mesh->derivative + q * NODES + 1 + a) * load_f64(rises + a);
    slopes[q] = sum_of(sum);
  }
}

// Adds ∫ flux_x φ dx for each node's polynomial φ, by parts.
OUTLINE void add_divergence(const BurgersMesh *mesh, u32 e, const double *flux, double *all) {
  f64x2 sums[DEGREE / 2] = {0};
  NOT_UNROLLED
  for (u32 q = 0; q < NODES; q++)
    for (u32 a = 0; a < DEGREE; a += 2)
      sums[a / 2] += load_f64(mesh->derivative + q * NODES + a) * (mesh->weights[q] * flux[q]);
  // The last node gets what the others lose, so that mass is kept however the rule is rounded.
  f64x2 total = {0, 0}, *own = (f64x2 *)(all + e * DEGREE);
  for (u32 a = 0; a < DEGREE / 2; a++) own[a] -= sums[a], total += sums[a];
  all[node_of(mesh, e, DEGREE)] += sum_of(total);
}

typedef struct {
  BurgersMesh mesh;
  const double *stages, *rates; // the unknowns of each stage, and their change over a step at that stage's rate
  double *residuals;
} BurgersResidualJob;

// step × (d/dt ∫ u φ dx + ∫ flux_x φ dx) at one stage.
KERNEL(burgers_residual, BurgersResidualJob) {
  const BurgersMesh *mesh = &job->mesh;
  const u32 count = unknown_count(mesh), nodes = node_count(mesh);
  const double *stage = job->stages + task * count, *rate = job->rates + task * count;
  double *residual = job->residuals + task * count;
  for (u32 i = 0; i < count; i++) residual[i] = 0;
  for (u32 e = 0; e < mesh->elements; e++) {
    const f64x2 moved = edge_motion(mesh, e, stage + nodes), speed = edge_motion(mesh, e, rate + nodes);
    const double length = mesh->lengths[e] + (moved[1] - moved[0]);
    double u[NODES], slopes[NODES], flux[NODES];
    read_element(mesh, e, stage, u, slopes);
    NOT_UNROLLED
    for (u32 q = 0; q < NODES; q++) {
      const u32 i = node_of(mesh, e, q);
      flux[q] = mesh->step * (0.5 * u[q] * u[q] - mesh->viscosity / length * slopes[q]) -
                between(speed, mesh->nodes[q]) * u[q];
      residual[i] += mesh->weights[q] * (length * rate[i] + (speed[1] - speed[0]) * u[q]);
    }
    add_divergence(mesh, e, flux, residual);
  }
}

// What is kept of one shift's matrix.
typedef struct {
  f64x2 *blocks;                    // of the elements, with their inner nodes eliminated
  f64x2 *pivots, *spike;            // of the cyclic tridiagonal system on the edges
  f64x2 *responses, *anchor_matrix; // the values' answer to each anchor's motion, and the inverse of its probes
} Factors;

INLINE Factors factors_at(const BurgersMesh *mesh, double *storage, u32 shift) {
  const u32 elements = mesh->elements;
  f64x2 *blocks = (f64x2 *)storage + shift * (elements * (NODES * NODES + 2) + mesh->anchors * unknown_count(mesh));
  f64x2 *pivots = blocks + elements * NODES * NODES, *responses = pivots + 2 * elements;
  return (Factors){blocks, pivots, pivots + elements, responses, responses + mesh->anchors * node_count(mesh)};
}

OUTLINE void subtract_multiple(f64x2 *y, const f64x2 *x, f64x2 factor, u32 count) {
  const f64x2 re = splat_f64(factor[0]), im = {-factor[1], factor[1]};
#pragma clang loop unroll_count(4)
  for (u32 i = 0; i < count; i++) y[i] -= re * x[i] + im * SHUFFLE(x[i], x[i], 1, 0);
}

// Gauss–Jordan in place on a column-major matrix, for the pivots from `first` to before `end`. Their block becomes its
// inverse, and the rest its Schur complement. The matrices are nearly positive, so no rows are exchanged.
OUTLINE void eliminate(f64x2 *a, u32 order, u32 first, u32 end) {
  for (u32 k = first; k < end; k++) {
    f64x2 *column = a + k * order;
    const f64x2 inverse = reciprocal(column[k]);
    for (u32 j = 0; j < order; j++) {
      if (j == k) continue;
      const f64x2 factor = times(a[k + j * order], inverse);
      subtract_multiple(a + j * order, column, factor, order);
      a[k + j * order] = factor;
    }
    for (u32 i = 0; i < order; i++) column[i] = times(column[i], -inverse);
    column[k] = inverse;
  }
}

// The entry of an element's block between its edges, where 0 is the left one and 1 the right.
INLINE f64x2 corner(const Factors *f, u32 e, u32 row, u32 column) {
  return f->blocks[(e * NODES + column * DEGREE) * NODES + row * DEGREE];
}

// Solves for every edge but the first. Gives what they contribute to the first one's equation.
OUTLINE f64x2 solve_chain(const Factors *f, u32 elements, f64x2 *x, u32 stride) {
  for (u32 e = 1; e < elements; e++) {
    if (e > 1) x[e * stride] -= times(corner(f, e - 1, 1, 0), x[(e - 1) * stride]);
    x[e * stride] = times(x[e * stride], f->pivots[e]);
  }
  for (u32 e = elements - 1; --e;) x[e * stride] -= times(times(corner(f, e, 0, 1), f->pivots[e]), x[(e + 1) * stride]);
  return times(corner(f, 0, 0, 1), x[stride]) + times(corner(f, elements - 1, 1, 0), x[(elements - 1) * stride]);
}

OUTLINE void solve_nodes(const BurgersMesh *mesh, const Factors *f, f64x2 *x) {
  for (u32 e = 0; e < mesh->elements; e++) {
    f64x2 sums[NODES] = {0}, *own = x + e * DEGREE;
    for (u32 a = 1; a < DEGREE; a++) subtract_multiple(sums, f->blocks + (e * NODES + a) * NODES, -own[a], NODES);
    for (u32 a = 1; a < DEGREE; a++) own[a] = sums[a];
    own[0] += sums[0], x[node_of(mesh, e, DEGREE)] += sums[DEGREE];
  }
  x[0] = times(x[0] - solve_chain(f, mesh->elements, x, DEGREE), f->pivots[0]);
  for (u32 e = 1; e < mesh->elements; e++) x[e * DEGREE] -= times(f->spike[e], x[0]);
  for (u32 e = 0; e < mesh->elements; e++)
    for (u32 a = 0; a < NODES; a += DEGREE)
      subtract_multiple(x + e * DEGREE + 1, f->blocks + (e * NODES + a) * NODES + 1, x[node_of(mesh, e, a)],
                        DEGREE - 1);
}

OUTLINE f64x2 probe(const BurgersMesh *mesh, u32 anchor, const f64x2 *x) {
  const u32 nodes = node_count(mesh);
  f64x2 sum = {0, 0};
  for (u32 i = 0; i < nodes; i++) sum += x[i] * mesh->probes[anchor * nodes + i];
  return sum;
}

typedef struct {
  BurgersMesh mesh;
  const double *stiffness;    // Dᵀ W D
  const double *state, *rate; // the unknowns and their rates, where the equations are linearised
  const double *shifts;       // the eigenvalues of the derivative in time, one of each conjugate pair
  double *factors;
} BurgersFactorJob;

// Factors the Jacobian of the residual, with one shift in place of the derivative in time.
KERNEL(burgers_factor, BurgersFactorJob) {
  const BurgersMesh *mesh = &job->mesh;
  const u32 elements = mesh->elements, anchors = mesh->anchors, nodes = node_count(mesh);
  const Factors f = factors_at(mesh, job->factors, task);
  const f64x2 shift = load_f64(job->shifts + 2 * task);
  for (u32 i = 0; i < anchors * nodes; i++) f.responses[i] = splat_f64(0);
  for (u32 e = 0; e < elements; e++) {
    const f64x2 moved = edge_motion(mesh, e, job->state + nodes), speed = edge_motion(mesh, e, job->rate + nodes);
    const double length = mesh->lengths[e] + (moved[1] - moved[0]), diffusion = mesh->step * mesh->viscosity / length;
    double u[NODES], slopes[NODES];
    read_element(mesh, e, job->state, u, slopes);
    f64x2 *block = f.blocks + e * NODES * NODES;
    NOT_UNROLLED
    for (u32 b = 0; b < NODES; b++) {
      const double weight = mesh->weights[b], drift = weight * (mesh->step * u[b] - between(speed, mesh->nodes[b]));
      NOT_UNROLLED
      for (u32 a = b * NODES; a < (b + 1) * NODES; a++)
        block[a] = (f64x2){diffusion * job->stiffness[a] - drift * mesh->derivative[a], 0};
      block[b * NODES + b] += weight * (shift * length + (f64x2){speed[1] - speed[0], 0});
      for (u32 k = 0; k < anchors; k++) {
        const double *blend = mesh->blends + k * elements;
        const f64x2 share = {blend[e], blend[next_edge(mesh, e)]};
        if (share[0] == 0 && share[1] == 0) continue;
        const double stretch = share[1] - share[0];
        double bending = 0;
        NOT_UNROLLED
        for (u32 a = 0; a < NODES; a++) bending += job->stiffness[b * NODES + a] * (u[a] - u[0]);
        const u32 i = node_of(mesh, e, b);
        f.responses[k * nodes + i] += (f64x2){stretch * (weight * job->rate[i] - diffusion / length * bending), 0} -
                                      shift * (weight * between(share, mesh->nodes[b]) * slopes[b]);
      }
    }
    eliminate(block, NODES, 1, DEGREE);
  }

  for (u32 e = 1; e < elements; e++) {
    f64x2 diagonal = corner(&f, e - 1, 1, 1) + corner(&f, e, 0, 0);
    if (e > 1) diagonal -= times(times(corner(&f, e - 1, 1, 0), f.pivots[e - 1]), corner(&f, e - 1, 0, 1));
    f.pivots[e] = reciprocal(diagonal), f.spike[e] = splat_f64(0);
  }
  f.spike[1] = corner(&f, 0, 1, 0), f.spike[elements - 1] = corner(&f, elements - 1, 0, 1);
  f.pivots[0] =
      reciprocal(corner(&f, elements - 1, 1, 1) + corner(&f, 0, 0, 0) - solve_chain(&f, elements, f.spike, 1));

  for (u32 k = 0; k < anchors; k++) {
    solve_nodes(mesh, &f, f.responses + k * nodes);
    for (u32 l = 0; l < anchors; l++) f.anchor_matrix[l + k * anchors] = probe(mesh, l, f.responses + k * nodes);
  }
  eliminate(f.anchor_matrix, anchors, 0, anchors);
}

typedef struct {
  BurgersMesh mesh;
  double *factors;
  const double *to_modes; // for each shift, its left eigenvector
  const double *residuals;
  double *modes; // complex, for each shift
} BurgersCorrectJob;

// One shift's part of Newton's correction, which leaves every probe as it was.
KERNEL(burgers_correct, BurgersCorrectJob) {
  const BurgersMesh *mesh = &job->mesh;
  const u32 count = unknown_count(mesh), nodes = node_count(mesh), anchors = mesh->anchors;
  const Factors f = factors_at(mesh, job->factors, task);
  f64x2 *x = (f64x2 *)job->modes + task * count;
  const f64x2 *vector = (const f64x2 *)job->to_modes + task * STAGES;
  for (u32 i = 0; i < count; i++) {
    x[i] = splat_f64(0);
    for (u32 s = 0; s < STAGES; s++) x[i] += vector[s] * job->residuals[s * count + i];
  }
  solve_nodes(mesh, &f, x);
  for (u32 k = 0; k < anchors; k++)
    subtract_multiple(x + nodes, f.anchor_matrix + k * anchors, -probe(mesh, k, x), anchors);
  for (u32 k = 0; k < anchors; k++) subtract_multiple(x, f.responses + k * nodes, x[nodes + k], nodes);
}

typedef struct {
  BurgersMesh mesh;
  const double *from_modes;      // for each stage, its entry in each shift's right eigenvector
  const double *time_derivative; // row-major
  const double *modes;
  double *stages, *rates;
  double *largest; // of the changes of the values
} BurgersUpdateJob;

// Takes the correction off the stages, and differentiates them in time.
KERNEL(burgers_update, BurgersUpdateJob) {
  const u32 count = unknown_count(&job->mesh), nodes = node_count(&job->mesh);
  const f64x2 *modes = (const f64x2 *)job->modes, *vectors = (const f64x2 *)job->from_modes;
  double largest = 0;
  for (u32 i = 0; i < count; i++) {
    double rises[STAGES];
    NOT_UNROLLED
    for (u32 s = 0; s < STAGES; s++) {
      f64x2 sum = {0, 0};
      for (u32 m = 0; m < SHIFTS; m++) sum += vectors[s * SHIFTS + m] * modes[m * count + i];
      const double change = 2 * (sum[0] - sum[1]), size = __builtin_fabs(change);
      rises[s] = (job->stages[s * count + i] -= change) - job->mesh.start[i];
      if (i < nodes && (size > largest || size != size)) largest = size;
    }
    NOT_UNROLLED
    for (u32 s = 0; s < STAGES; s++) {
      f64x2 sum = {0, 0};
      for (u32 t = 0; t < STAGES; t += 2) sum += load_f64(job->time_derivative + s * STAGES + t) * load_f64(rises + t);
      job->rates[s * count + i] = sum_of(sum);
    }
  }
  *job->largest = largest;
}
