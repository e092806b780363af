import { OffgridError } from '@offgrid/core-wasm';
import {
  Scope,
  combine,
  copyMatrix,
  dot,
  factorCholesky,
  hermitianEigenvalues,
  identityMatrix,
  multiplyBy,
  multiplyMatrices,
  solveTriangular,
  type Matrix,
} from '@offgrid/core-wasm/internal';
import { columnOf, productOf, solveFactored } from '../pursuit/matrices.js';
import { factorGram } from '../pursuit/skeleton.js';
import { Repulsion, type Cloud, type System } from './fock.js';
import type { Orbitals } from './integrals.js';
import { helmholtzMetric } from './metrics.js';
import { minimize, type Slope } from './minimize.js';

/** Orthonormal orbitals that make the Fock matrix diagonal. */
export interface Relaxed extends Orbitals {
  /** Ascending. */
  readonly orbitalEnergies: Float64Array;
  /** Without the nuclei's repulsion. */
  readonly energy: number;
}

/** The Green's functions suit the orbitals that they were made for, so they are renewed after this many steps. */
const STEPS_BETWEEN_RESTARTS = 20;
const MOST_RESTARTS = 8;

/**
 * Finds the coefficients of least energy on a fixed basis. A step φ − G (F − ε) φ, with G the inverse of −Δ/2 − ε, is
 * the thesis's iteration projected on the basis. Alone it swings to and fro for anions and stretched bonds, so it
 * serves as the preconditioner of a descent, which stops when the energy can fall by no more than `slack`.
 */
export function relax(scope: Scope, system: System, start: Orbitals, cloud: Cloud, slack: number): Relaxed {
  using scratch = new Scope();
  const { basis } = start;
  const overlap = system.integrals.oneElectron(scratch, basis, basis, { overlap: 1 });
  const core = system.integrals.oneElectron(scratch, basis, basis, { kinetic: 1, potential: system.nuclei });

  /** The energy of the span of some columns, and its gradient with respect to them. */
  const measure = (into: Scope, columns: Matrix): Slope & { coefficients: Matrix; fock: Matrix; mix: Matrix } => {
    const { coefficients, mix } = orthonormalize(into, overlap, columns);
    const action = productOf(into, core, coefficients);
    using inner = new Scope();
    const { onBasis } = new Repulsion(inner, system, { basis, coefficients }, cloud);
    const value = 2 * dot(action.data, coefficients.data) + dot(onBasis.data, coefficients.data);
    combine(action.data, 1, action.data, 1, onBasis.data);
    const fock = productOf(into, coefficients, action, { left: 'transpose' });
    multiplyMatrices(productOf(into, overlap, coefficients), fock, action, { alpha: -1, beta: 1 });
    const gradient = productOf(into, action, mix, { right: 'transpose', alpha: 4 }).data;
    system.poll();
    return { value, gradient, coefficients, fock, mix };
  };
  const canonical = (into: Scope, at: ReturnType<typeof measure>): Relaxed => {
    const turn = copyMatrix(into, at.fock);
    const orbitalEnergies = hermitianEigenvalues(into, turn, true);
    return { basis, coefficients: productOf(into, at.coefficients, turn), orbitalEnergies, energy: at.value };
  };

  let state = measure(scratch, start.coefficients);
  for (let restart = 0; restart < MOST_RESTARTS; restart++) {
    using run = new Scope();
    const { coefficients, orbitalEnergies } = canonical(run, state);
    const shaped = (data: Float64Array): Matrix => ({ ...coefficients, data });
    const greens = Array.from(orbitalEnergies, (energy) => factorGram(run, helmholtzMetric(system, energy), basis));
    const duals = productOf(run, overlap, coefficients);
    const precondition = (gradient: Float64Array): void => {
      using inner = new Scope();
      const step = shaped(gradient);
      // Moves within the orbitals' own span change nothing.
      const remove = (along: Matrix, dual: Matrix): void =>
        multiplyMatrices(along, productOf(inner, dual, step, { left: 'transpose' }), step, { alpha: -1, beta: 1 });
      remove(duals, coefficients);
      greens.forEach((factor, i) => solveFactored(factor, { ...step, data: columnOf(step, i), columns: 1 }));
      remove(coefficients, duals);
      multiplyBy(1 / 4, gradient);
    };
    const { last, isDone } = minimize(run, coefficients.data, (point) => measure(scratch, shaped(point)), {
      precondition,
      slack,
      mostSteps: STEPS_BETWEEN_RESTARTS,
    });
    state = last;
    if (isDone) break;
  }
  return canonical(scope, state);
}

/** Gram and Schmidt's orthonormal columns, which are the given ones times `mix`. */
export function orthonormalize(scope: Scope, overlap: Matrix, columns: Matrix): { coefficients: Matrix; mix: Matrix } {
  const factor = productOf(scope, columns, productOf(scope, overlap, columns), { left: 'transpose' });
  if (!factorCholesky(factor)) {
    throw new OffgridError('not-converged', 'the orbitals became dependent; the nuclei may not bind so many electrons');
  }
  const mix = identityMatrix(scope, factor.rows, factor.rows, false);
  solveTriangular(factor, 'lower', mix, 'transpose');
  return { coefficients: productOf(scope, columns, mix), mix };
}
