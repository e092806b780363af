// The terms of the Fock operator, between balls of norm 1.
#include "molecules/coulomb.h"

typedef struct {
  const double *rows, *columns, *sources, *charges, *table;
  double *matrix;
  u32 row_count, source_count;
  double kinetic, overlap;
} OneElectronJob;

// The matrix of kinetic × (-Δ/2) + overlap + the potential of some charged balls. A task is a column.
KERNEL(one_electron_matrix, OneElectronJob) {
  double *column = job->matrix + task * job->row_count;
  Block block;
  double energies[BLOCK];
  u32 first = 0;
  do {
    // Without a potential the sources are null, to which not even 0 may be added.
    const Ball *sources = job->sources ? balls_of(job->sources) + first : 0;
    load_block(&block, sources, min_u32(BLOCK, job->source_count - first));
    for (u32 i = 0; i < job->row_count; i++) {
      const Pair pair = pair_of(balls_of(job->rows) + i, balls_of(job->columns) + task);
      if (first == 0) column[i] = job->kinetic * pair.kinetic + job->overlap * pair.overlap;
      if (pair.overlap == 0 || block.count == 0) continue;
      repel_block(&block, &pair.ball, job->table, energies);
      double potential = 0;
      NOT_UNROLLED
      for (u32 k = 0; k < block.count; k++) potential += job->charges[first + k] * energies[k];
      column[i] += pair.overlap * potential;
    }
    first += BLOCK;
  } while (first < job->source_count);
}

typedef struct {
  const double *rows, *basis, *coefficients, *sources, *table;
  double *sums;
  u32 row_count, basis_count, orbitals, source_count, chunk;
  // The rows are the basis itself, so that each pair serves twice.
  bool is_symmetric;
} PairEnergyJob;

// Adds a pair's energies to the sums of row `a`, weighted by each orbital's coefficient of ball `b`.
OUTLINE void add_pair(const PairEnergyJob *job, Range range, u32 a, u32 b, double overlap, const double *energies) {
  const u32 count = range.end - range.begin;
  for (u32 orbital = 0; orbital < job->orbitals; orbital++) {
    const double weight = overlap * job->coefficients[b + orbital * job->basis_count];
    double *sums = job->sums + (a * job->orbitals + orbital) * job->source_count + range.begin;
    const double *from = energies, *end = energies + (count & ~3);
    NOT_UNROLLED
    for (; from < end; from += 4, sums += 4) {
      store_f64(sums, load_f64(sums) + weight * load_f64(from));
      store_f64(sums + 2, load_f64(sums + 2) + weight * load_f64(from + 2));
    }
    NOT_UNROLLED
    for (u32 k = 0; k < (count & 3); k++) sums[k] += weight * from[k];
  }
}

// Adds to sums[source, orbital, row] the Coulomb energy between the source and the product of the row and the orbital.
// A task is a chunk of at most BLOCK sources.
KERNEL(pair_energies, PairEnergyJob) {
  const Range range = task_range(task, job->chunk, job->source_count);
  Block block;
  double energies[BLOCK];
  load_block(&block, balls_of(job->sources) + range.begin, range.end - range.begin);
  for (u32 a = 0; a < job->row_count; a++) {
    for (u32 b = 0; b < (job->is_symmetric ? a + 1 : job->basis_count); b++) {
      const Pair pair = pair_of(balls_of(job->rows) + a, balls_of(job->basis) + b);
      if (pair.overlap == 0) continue;
      repel_block(&block, &pair.ball, job->table, energies);
      add_pair(job, range, a, b, pair.overlap, energies);
      if (job->is_symmetric && a != b) add_pair(job, range, b, a, pair.overlap, energies);
    }
  }
}
