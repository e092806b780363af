import {
  Scope,
  checkOptions,
  progressOptionNames,
  readInteger,
  startProgress,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import { mixtureOf, type GaussianMixture } from '../gaussian-mixture.js';
import { columnOf } from '../pursuit/matrices.js';
import { integrate } from '../terms/algebra.js';
import { allocateTerms, scaleTerms } from '../terms/terms.js';
import { readToleranceAbove } from '../tolerance-floor.js';
import { unpackBalls, type Ball } from './integrals.js';
import { iterate } from './iterate.js';
import { readMolecule, type Molecule, type Nucleus } from './molecule.js';

export interface HartreeFockOptions extends ProgressOptions {
  nuclei: readonly Nucleus[];
  /** An even number. */
  electrons: number;
  /** The error in the total energy, in hartree. Default: 1e-6. */
  tolerance?: number;
  /** It gives up with `not-converged` after this many. About 10 are usual. Default: 30. */
  maxIterations?: number;
}

export interface HartreeFockResult {
  /** In hartree, ascending: one for each pair of electrons. */
  orbitalEnergies: Float64Array;
  /** In hartree, with the nuclei's repulsion. */
  totalEnergy: number;
  /** Orthonormal, in the order of their energies. The electrons' density is twice the sum of their squares. */
  orbitals: GaussianMixture[];
  iterations: number;
}

const FLOOR = 1e-9;
/** A looser tolerance would save no time, and might stop before the orbitals have found their shells. */
const LOOSEST = 1e-2;

/**
 * Solves the restricted Hartree–Fock equations of a closed-shell molecule, with no basis set.
 *
 * Each orbital obeys φ = −G ∗ (Vφ), where G is the Green's function of −Δ/2 − ε. Iterating that makes new Gaussians,
 * and a reduction keeps those that lower the energy.
 *
 * @example
 * const { totalEnergy } = hartreeFock({ nuclei: [{ charge: 2, position: [0, 0, 0] }], electrons: 2 }); // −2.861680
 */
export function hartreeFock(options: HartreeFockOptions): HartreeFockResult {
  const names = ['nuclei', 'electrons', 'tolerance', 'maxIterations', ...progressOptionNames] as const;
  checkOptions(options, names, 'hartreeFock');
  const molecule = readMolecule(options?.nuclei, options?.electrons);
  const asked = readToleranceAbove(
    options.tolerance,
    FLOOR,
    'hartreeFock',
    'where rounding makes its Gaussians dependent',
  );
  const maxIterations = readInteger(options.maxIterations ?? 30, 'maxIterations');
  const report = startProgress(options);

  using scope = new Scope();
  const solved = iterate(scope, molecule, { tolerance: Math.min(asked, LOOSEST), maxIterations, report });
  const balls = unpackBalls(solved.basis);
  report(1);
  return {
    orbitalEnergies: new Float64Array(solved.orbitalEnergies),
    totalEnergy: solved.energy + molecule.nuclearRepulsion,
    orbitals: Array.from(solved.orbitalEnergies, (_, i) =>
      orbitalOf(balls, columnOf(solved.coefficients, i), molecule),
    ),
    iterations: solved.iterations,
  };
}

/** With the sign that makes its integral positive. */
function orbitalOf(balls: readonly Ball[], coefficients: Float64Array, { origin }: Molecule): GaussianMixture {
  const terms = allocateTerms(balls.length, 3, 'isotropic');
  balls.forEach(([x, y, z, spread], j) => {
    terms.weights[j] = coefficients[j] * (2 / (Math.PI * spread)) ** 0.75;
    terms.means.set([x + origin[0], y + origin[1], z + origin[2]], 3 * j);
    terms.covariances[j] = spread / 2;
  });
  return mixtureOf(integrate(terms) < 0 ? scaleTerms(terms, -1) : terms);
}
