import { OffgridError } from '@offgrid/core-wasm';
import { Scope, checkOptions, readInteger, startProgress } from '@offgrid/core-wasm/internal';
import { createFunction, type AdaptiveFunction } from '../functions/adaptive-function.js';
import { integralOf, linearCombination, normOf } from '../functions/algebra.js';
import { projectOptionNames, readProjection, type ProjectOptions } from '../functions/project.js';
import type { PointFunction } from '../functions/sampler.js';
import { blockOf, leavesOf, type Tree } from '../tree/tree.js';
import { Iteration, noBoundState } from './iteration.js';
import { levelAtFaces, levelForBarriers, type Potential } from './levels.js';

export interface GroundStateOptions extends ProjectOptions {
  /** Where to start. Default: a constant. */
  guess?: PointFunction;
  /** Default: 1000. */
  maxIterations?: number;
}

export interface GroundStateStep {
  energy: number;
  /** The L² norm of the step's change to the wavefunction. */
  residual: number;
  boxes: number;
}

export interface GroundState {
  energy: number;
  /** Of norm 1 on the box, and positive. The caller disposes of it. */
  wavefunction: AdaptiveFunction;
  history: GroundStateStep[];
}

/** A state with more than this share of its square on the wrong side of 0 has nodes. */
const MOST_NEGATIVE = 1e-4;

/**
 * The lowest bound state of −½Δ + V, by the iteration ψ ← −2 (−Δ + μ²)⁻¹ Vψ with μ² = −2E. V may have Coulomb
 * singularities. The box must be wide enough for the state to have died away at its faces.
 *
 * @example
 * const box = [[-20, 20], [-20, 20], [-20, 20]];
 * const { energy } = groundState((x, y, z) => -1 / Math.hypot(x, y, z), { box });
 */
export function groundState(potential: PointFunction, options: GroundStateOptions): GroundState {
  checkOptions(options, [...projectOptionNames, 'guess', 'maxIterations'], 'groundState');
  const problem = readProjection(potential, 'potential', options);
  const guess = readProjection(options.guess ?? (() => 1), 'guess', options);
  const maxIterations = readInteger(options.maxIterations ?? 1000, 'maxIterations');
  const report = startProgress(options);

  const history: GroundStateStep[] = [];
  const atFaces = levelAtFaces(problem.domain, potential as Potential);
  const safe = levelForBarriers(problem.domain, potential as Potential, atFaces);
  // The lower level converges faster, where it converges at all.
  for (const level of new Set([atFaces, safe])) {
    using iteration = new Iteration(problem, guess, options.order, level);
    while (history.length < maxIterations && (level === safe || !iteration.isUnstable)) {
      using scope = new Scope();
      const { state, energy, residual, isConverged } = iteration.advance(scope);
      history.push({ energy, residual, boxes: leavesOf(state.root).length });
      report(isConverged ? 1 : iteration.progress);
      if (!isConverged) continue;
      if (energy >= atFaces) throw noBoundState();
      return { energy, wavefunction: wavefunctionOf(state, energy, problem.tolerance), history };
    }
  }
  const { energy, residual } = history[history.length - 1];
  throw new OffgridError(
    'not-converged',
    `after ${maxIterations} iterations the energy is ${energy} and the residual ${residual.toExponential(1)}; raise maxIterations, give a guess, or cap a steep potential`,
  );
}

/** Normalises a state that has no nodes, as only the lowest has not. */
function wavefunctionOf(state: Tree, energy: number, tolerance: number): AdaptiveFunction {
  const factor = (Math.sign(integralOf(state)) || 1) / normOf(state);
  if (negativeShareOf(state, factor) > Math.max(MOST_NEGATIVE, tolerance)) {
    const found = `the iteration settled on an excited state, of energy ${energy}`;
    throw new OffgridError('not-converged', `${found}; give a positive guess near the deepest well`);
  }
  return createFunction((scope) => linearCombination(scope, [state], [factor]));
}

/** The share of a multiple's square that lies in boxes where its mean is negative. */
function negativeShareOf({ domain, root }: Tree, factor: number): number {
  let [negative, all] = [0, 0];
  for (const leaf of leavesOf(root)) {
    const square = domain.share[leaf.level] * leaf.norm ** 2;
    all += square;
    if (factor * blockOf(leaf)[0] <= 0) negative += square;
  }
  return negative / all;
}
