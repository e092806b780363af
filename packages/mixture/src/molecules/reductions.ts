// The two places where an iteration's terms multiply, each with its reduction.
import { Scope, combine, type Matrix } from '@offgrid/core-wasm/internal';
import type { Draw } from '../pursuit/draws.js';
import { blankMatrix, columnOf, joinColumns, productOf } from '../pursuit/matrices.js';
import { coefficientsOf, factorGram, growSkeleton, neededAtoms, reexpand, skeletonOf } from '../pursuit/skeleton.js';
import { cloudCandidates, orbitalCandidates, type Parents } from './candidates.js';
import { Repulsion, productMoments, sumSquares, type Cloud, type System } from './fock.js';
import { packBalls, unpackBalls, type Orbitals } from './integrals.js';
import { helmholtzMetric } from './metrics.js';
import { orthonormalize, type Relaxed } from './relax.js';

export interface Search extends System {
  readonly draws: Iterator<Draw, never>;
}

/** Candidates for each ball that is already there. Fitted, as is the next. */
const [CLOUD_POOL, ORBITAL_POOL] = [5, 10];
/** Balls are added down to this share of the gain at which they are dropped, so that better ones can oust the old. */
const OVERSHOOT = 0.1;

function parentsOf({ nuclei }: System, basis: Matrix, cloud: Matrix): Parents {
  return { basis: unpackBalls(basis), cloud: unpackBalls(cloud), nuclei: unpackBalls(nuclei.balls) };
}

/** Reduces the orbitals' products, so that the energy is wrong by about `aim`. It starts from the last cloud's balls. */
export function fitCloud(
  scope: Scope,
  search: Search,
  { basis, coefficients }: Orbitals,
  last: Matrix,
  aim: number,
): Cloud {
  using scratch = new Scope();
  const { coulomb, integrals, draws, poll } = search;
  const overlap = integrals.oneElectron(scratch, basis, basis, { overlap: 1 });
  const orbitals = { basis, ...orthonormalize(scratch, overlap, coefficients) };
  const momentsOf = (sources: Matrix): Matrix => {
    const products = productMoments(scratch, search, orbitals, sources);
    const total = blankMatrix(scratch, products.rows, 1);
    sumSquares(products, total.data);
    return joinColumns(scratch, products, total);
  };
  const size = Math.max(last.columns, basis.columns);
  const pool = packBalls(scratch, cloudCandidates(parentsOf(search, basis, last), 100 + CLOUD_POOL * size, draws));
  const grown = growSkeleton(
    scratch,
    coulomb,
    skeletonOf(scratch, coulomb, last, momentsOf(last)),
    { atoms: pool, moments: momentsOf(pool) },
    { leastGain: (OVERSHOOT * aim) / size, mostAtoms: 50 + 2 * size, onAtom: poll },
  );
  const atoms = neededAtoms(scope, grown, coefficientsOf(scratch, grown), aim / size);
  return { atoms, factor: factorGram(scope, coulomb, atoms) };
}

/**
 * One step φ ← φ − G ∗ (F − ε) φ, which is −G ∗ (Vφ), and its reduction, after which the energy is wrong by about
 * `aim`. `gain` is how far the step would lower the energy, and so estimates the error before it.
 */
export function applyGreen(
  scope: Scope,
  search: Search,
  orbitals: Relaxed,
  cloud: Cloud,
  aim: number,
): Orbitals & { gain: number } {
  using scratch = new Scope();
  const { integrals, nuclei, draws, poll } = search;
  const { basis, coefficients, orbitalEnergies } = orbitals;
  const size = basis.columns;
  const repulsion = new Repulsion(scratch, search, orbitals, cloud);
  /** Turns ⟨g, (2J − K) φ⟩ into ⟨g, (ε − F) φ⟩, which is g's inner product with the step. */
  const toResiduals = (balls: Matrix, moments: Matrix): Matrix => {
    using inner = new Scope();
    const [core, overlaps] = [{ kinetic: 1, potential: nuclei }, { overlap: 1 }].map((operator) =>
      productOf(inner, integrals.oneElectron(inner, balls, basis, operator), coefficients),
    );
    combine(moments.data, -1, moments.data, -1, core.data);
    orbitalEnergies.forEach((energy, i) =>
      combine(columnOf(moments, i), 1, columnOf(moments, i), energy, columnOf(overlaps, i)),
    );
    return moments;
  };
  // One basis serves all orbitals. The outermost has the weakest metric, so it overrates the others' errors.
  const metric = helmholtzMetric(search, Math.max(...orbitalEnergies));
  const candidates = orbitalCandidates(parentsOf(search, basis, cloud.atoms), 200 + ORBITAL_POOL * size, draws);
  const pool = packBalls(scratch, candidates);
  const grown = growSkeleton(
    scratch,
    metric,
    skeletonOf(scratch, metric, basis, toResiduals(basis, repulsion.onBasis)),
    { atoms: pool, moments: toResiduals(pool, repulsion.on(scratch, pool)) },
    { leastGain: (OVERSHOOT * aim) / size, mostAtoms: 50 + size, onAtom: poll },
  );
  const stepped = coefficientsOf(scratch, grown);
  for (let i = 0; i < stepped.columns; i++) {
    const old = columnOf(stepped, i).subarray(0, size);
    combine(old, 1, old, 1, columnOf(coefficients, i));
  }
  const needed = neededAtoms(scope, grown, stepped, aim / size);
  // Each orbital holds two electrons.
  return { basis: needed, coefficients: reexpand(scope, metric, grown.atoms, stepped, needed), gain: 2 * grown.gain };
}
