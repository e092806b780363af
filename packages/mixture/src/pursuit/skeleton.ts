import { OffgridError } from '@offgrid/core-wasm';
import {
  Scope,
  asMatrix,
  copyMatrix,
  copyMatrixInto,
  dot,
  factorCholesky,
  identityMatrix,
  multiplyMatrices,
  solveTriangular,
  submatrix,
  tabulate,
  zeroMatrix,
  type Matrix,
} from '@offgrid/core-wasm/internal';
import { Elimination } from './elimination.js';
import { blankMatrix, columnOf, joinColumns, pickColumns, productOf, solveFactored } from './matrices.js';

/** An inner product between atoms. A set of atoms is a matrix with the numbers that describe one in each column. */
export interface Metric {
  gram(scope: Scope, rows: Matrix, columns: Matrix): Matrix;
  /**
   * The Gram matrix's diagonal is raised by this share of itself. Pivots that are picked for their use, and not for
   * their size, would otherwise let it become singular.
   */
  readonly ridge: number;
}

/** Some atoms, and the projections of some functions on their span. */
export interface Skeleton {
  readonly atoms: Matrix;
  /** L, where L Lᵀ is the Gram matrix. */
  readonly factor: Matrix;
  /** A column for each function, in the orthonormal basis that L defines. */
  readonly coordinates: Matrix;
}

export interface Growth {
  /** An atom must add this much to the squared norms of the projections. */
  readonly leastGain: number;
  readonly mostAtoms: number;
  /** Atoms are ranked by their gain times this function of their squared norm. Default: 1. */
  readonly urgency?: (squaredNorm: number) => number;
  /** Called now and then, so that the caller can stop a long search. */
  readonly onAtom: () => void;
}

export function factorGram(scope: Scope, metric: Metric, atoms: Matrix): Matrix {
  const factor = metric.gram(scope, atoms, atoms);
  for (let i = 0; i < factor.rows; i++) factor.data[i * (factor.stride + 1)] *= 1 + metric.ridge;
  if (factorCholesky(factor)) return factor;
  throw new OffgridError('not-converged', 'rounding errors made the Gaussians dependent; use a larger tolerance');
}

export function squaredNorms(metric: Metric, atoms: Matrix): Float64Array {
  return tabulate(atoms.columns, (i) => {
    using scope = new Scope();
    const atom = submatrix(atoms, 0, i, atoms.rows, 1);
    return metric.gram(scope, atom, atom).data[0];
  });
}

/** `moments` has a row for each atom, with its inner products with the functions. */
export function skeletonOf(scope: Scope, metric: Metric, atoms: Matrix, moments: Matrix): Skeleton {
  const factor = factorGram(scope, metric, atoms);
  const coordinates = copyMatrix(scope, moments);
  solveTriangular(factor, 'lower', coordinates);
  return { atoms, factor, coordinates };
}

export function copySkeleton(scope: Scope, { atoms, factor, coordinates }: Skeleton): Skeleton {
  return {
    atoms: copyMatrix(scope, atoms),
    factor: copyMatrix(scope, factor),
    coordinates: copyMatrix(scope, coordinates),
  };
}

/** The projections as sums of the atoms. */
export function coefficientsOf(scope: Scope, { factor, coordinates }: Skeleton): Matrix {
  const coefficients = copyMatrix(scope, coordinates);
  solveTriangular(factor, 'lower', coefficients, 'transpose');
  return coefficients;
}

/**
 * What a step of iterative refinement would add to one function's coefficients. The ridge pulls them toward 0, and this
 * shows by how much. The step is not taken, since it magnifies the rounding that the ridge is there to hide.
 */
export function ridgeBias(scope: Scope, { ridge }: Metric, factor: Matrix, coefficients: Matrix): Matrix {
  const pull = zeroMatrix(scope, factor.rows, 1, false);
  for (let j = 0; j < factor.columns; j++) {
    const column = columnOf(factor, j);
    for (let i = j; i < column.length; i++) pull.data[i] += ridge * column[i] ** 2 * coefficients.data[i];
  }
  return solveFactored(factor, pull);
}

/**
 * Adds atoms from a pool. This is the reduction by pivoted Cholesky, but the next pivot is the atom that brings the
 * projections nearest to the functions. `gain` is the fall in the squared error. The result is not sound if rounding
 * has outgrown the ridge.
 */
export function growSkeleton(
  scope: Scope,
  metric: Metric,
  skeleton: Skeleton,
  pool: { atoms: Matrix; moments: Matrix },
  { leastGain, mostAtoms, urgency, onAtom }: Growth,
): Skeleton & { gain: number; isSound: boolean } {
  using scratch = new Scope();
  const known = skeleton.atoms.columns;
  const atom = (i: number): Matrix => submatrix(pool.atoms, 0, i, pool.atoms.rows, 1);
  const along = metric.gram(scratch, skeleton.atoms, pool.atoms);
  solveTriangular(skeleton.factor, 'lower', along);
  const moments = copyMatrix(scratch, pool.moments, 'transpose');
  multiplyMatrices(skeleton.coordinates, along, moments, { left: 'transpose', alpha: -1, beta: 1 });
  const norms = scratch.allocate(Float64Array, pool.atoms.columns);
  const [urgencies, leastNorms] = [0, 1].map(() => new Float64Array(norms.length));
  for (const [i, whole] of squaredNorms(metric, pool.atoms).entries()) {
    urgencies[i] = urgency?.(whole) ?? 1;
    leastNorms[i] = (whole * metric.ridge) / 2;
    norms[i] = whole * (1 + metric.ridge) - dot(columnOf(along, i), columnOf(along, i));
  }
  const elimination = new Elimination(scratch, norms, moments, known, Math.min(mostAtoms, norms.length));
  copyMatrixInto(along, elimination.filled);
  scratch.free(along.data);

  let [gain, isSound] = [0, true];
  for (let best; (best = elimination.best(urgencies)) >= 0 && elimination.gains[best] > leastGain;) {
    using inner = new Scope();
    if (elimination.pivots.length % 32 === 0) onAtom();
    isSound &&= norms[best] >= leastNorms[best];
    leastNorms[best] = 0;
    gain += elimination.gains[best];
    elimination.take(best, metric.gram(inner, pool.atoms, atom(best)).data);
  }

  isSound &&= norms.every((norm, i) => norm >= leastNorms[i]);

  const { pivots, steps } = elimination;
  const [size, sides] = [known + pivots.length, steps.rows];
  const factor = zeroMatrix(scope, size, size, false);
  copyMatrixInto(skeleton.factor, submatrix(factor, 0, 0, known, known));
  const rows = pickColumns(scratch, elimination.filled, pivots);
  copyMatrixInto(rows, submatrix(factor, known, 0, pivots.length, size), 'transpose');
  const coordinates = blankMatrix(scope, size, sides);
  copyMatrixInto(skeleton.coordinates, submatrix(coordinates, 0, 0, known, sides));
  const added = asMatrix(steps.data, sides, pivots.length, false);
  copyMatrixInto(added, submatrix(coordinates, known, 0, pivots.length, sides), 'transpose');
  const atoms = joinColumns(scope, skeleton.atoms, pickColumns(scratch, pool.atoms, pivots));
  return { atoms, factor, coordinates, gain, isSound };
}

/**
 * The atoms that are left when those are dropped, one by one, that the others can replace at a squared error under
 * `mostLoss`. Dropping an atom is a step of Cholesky's method on the inverse of the Gram matrix.
 */
export function neededAtoms(
  scope: Scope,
  { atoms, factor }: Pick<Skeleton, 'atoms' | 'factor'>,
  coefficients: Matrix,
  mostLoss: number,
): Matrix {
  using scratch = new Scope();
  const size = atoms.columns;
  const root = identityMatrix(scratch, size, size, false);
  solveTriangular(factor, 'lower', root);
  const inverse = productOf(scratch, root, root, { left: 'transpose' });
  scratch.free(root.data);
  const norms = scratch.allocate(Float64Array, size);
  for (let i = 0; i < size; i++) norms[i] = inverse.data[i * (size + 1)];
  const elimination = new Elimination(scratch, norms, copyMatrix(scratch, coefficients, 'transpose'), 0, size - 1);
  const reversed = new Float64Array(size).fill(-1);
  for (let worst; (worst = elimination.best(reversed)) >= 0 && elimination.gains[worst] < mostLoss;) {
    elimination.take(worst, columnOf(inverse, worst));
  }
  const dropped = new Set(elimination.pivots);
  const kept = Array.from({ length: size }, (_, i) => i).filter((i) => !dropped.has(i));
  return pickColumns(scope, atoms, kept);
}

/** The coefficients, on the atoms `onto`, of the nearest functions to sums of the atoms `from`. */
export function reexpand(scope: Scope, metric: Metric, from: Matrix, coefficients: Matrix, onto: Matrix): Matrix {
  using scratch = new Scope();
  const moments = productOf(scope, metric.gram(scratch, onto, from), coefficients);
  return solveFactored(factorGram(scratch, metric, onto), moments);
}
