import { OffgridError } from '@offgrid/core-wasm';
import { Scope, checkOptions, invalidArgument, readInteger, startProgress } from '@offgrid/core-wasm/internal';
import { createFunction, type AdaptiveFunction } from '../functions/adaptive-function.js';
import { innerProduct, integralOf, linearCombination, normOf, truncated } from '../functions/algebra.js';
import { defaultOrder } from '../functions/options.js';
import { projectOptionNames, readProjection, type ProjectOptions } from '../functions/project.js';
import { resolve, type Product } from '../functions/resolve.js';
import type { PointFunction } from '../functions/sampler.js';
import { applyOperator } from '../operators/apply.js';
import { greenKernel } from '../operators/kernel.js';
import { SeparatedOperator } from '../operators/separated-operator.js';
import { LEAST_TOLERANCE } from '../tree/accuracy.js';
import { leavesOf, type Tree } from '../tree/tree.js';
import { Mixer } from './mixer.js';

export interface GroundStateOptions extends ProjectOptions {
  /** Where to start. Default: a constant. */
  guess?: PointFunction;
  /** Default: 500. */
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

/** The first steps' tolerance. A later one's is a share of the last residual. */
const LOOSEST = 1e-2;
const STEP_SHARE = 0.03;
/** Mixing finds any state that is near. So the steps go downhill, with momentum, until they overshoot or are this small. */
const MIXING_RESIDUAL = 0.2;
/** Under a high ceiling a step mends only a small part of the error, so residuals count this much more. */
const STIFFNESS = 100;
/** In decay lengths 1/μ: errors in Vψ count for less in cells that are smaller than this. Fitted. */
const SMOOTHING = 10;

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
  const given = readProjection(potential, 'potential', options);
  const guess = readProjection(options.guess ?? (() => 1), 'guess', options);
  const maxIterations = readInteger(options.maxIterations ?? 500, 'maxIterations');
  const report = startProgress(options);
  const { domain } = given;
  const ceiling = ceilingOf(given);
  const stiffness = ceiling > 0 ? STIFFNESS : 1;
  const tolerance = Math.max(10 * LEAST_TOLERANCE, given.tolerance / stiffness);
  const problem = {
    ...given,
    f: ceiling ? (...point: Parameters<PointFunction>) => potential(...point) - ceiling : potential,
  };

  using mixer = new Mixer();
  const history: GroundStateStep[] = [];
  let [mu, least, isMixing] = [Math.max(20 / domain.longest, Math.sqrt(2 * ceiling)), 1, false];
  while (history.length < maxIterations) {
    using scope = new Scope();
    const loose = Math.max(tolerance, Math.min(LOOSEST, STEP_SHARE * least) / stiffness);
    const goal = { tolerance: loose, order: options.order ?? defaultOrder(loose), isMeanOnly: true };
    const count = history.length;
    const next = (): Tree => (isMixing ? mixer.mix(scope) : mixer.extrapolate(scope, (count - 1) / (count + 2)));
    const start = count > 0 ? truncated(scope, next(), goal) : resolve(scope, { ...guess, ...goal });
    if (start.scale === 0) throw invalidArgument('guess is 0 at every sample; give one that overlaps the state');
    const before = linearCombination(scope, [start], [1 / normOf(start)]);
    const { after, energy } = step(scope, { ...problem, ...goal }, before, mu);
    const factor = (innerProduct(before, after) < 0 ? -1 : 1) / normOf(after);
    const residual = mixer.record(before, after, factor);
    history.push({ energy: energy + ceiling, residual, boxes: leavesOf(after.root).length });

    const drift = Math.abs(1 + (2 * energy) / mu ** 2);
    if (loose === tolerance && Math.max(residual, drift) <= tolerance) {
      report(1);
      const sign = Math.sign(integralOf(after)) || 1;
      const wavefunction = createFunction((own) => linearCombination(own, [after], [sign / normOf(after)]));
      return { energy: energy + ceiling, wavefunction, history };
    }
    if (energy >= 0 && mu * domain.longest < 1e-4) throw noBoundState();
    mu = energy < 0 ? Math.sqrt(-2 * energy) : mu / 4;
    least = Math.min(least, Math.max(residual, drift));
    if (energy >= 0) mixer.keep(1);
    else isMixing ||= least * stiffness ** 2 < MIXING_RESIDUAL || energy + ceiling > history[count - 1]?.energy;
    report(Math.min(0.99, Math.log(least) / Math.log(tolerance)) || 0);
  }
  const { energy, residual } = history[history.length - 1];
  throw new OffgridError(
    'not-converged',
    `after ${maxIterations} iterations the energy is ${energy} and the residual ${residual.toExponential(1)}; raise maxIterations, or give a guess`,
  );
}

/** One application of the Green's function, and the result's Rayleigh quotient. */
function step(scope: Scope, problem: Product, before: Tree, mu: number): { after: Tree; energy: number } {
  const { domain, tolerance } = problem;
  // The Green's function smooths Vψ, and so does the inner product with ψ: a singularity needs few levels.
  const timesPotential = (tree: Tree): Tree =>
    resolve(scope, { ...problem, factors: [tree], smoothing: Math.min(domain.longest, SMOOTHING / mu) });
  const source = timesPotential(before);
  if (source.scale === 0) throw noBoundState();
  const green = new SeparatedOperator(domain, greenKernel(domain, mu, tolerance), tolerance);
  const after = linearCombination(scope, [applyOperator(scope, green, source, problem)], [-2]);
  // Since (−Δ + μ²) after = −2 source, the kinetic energy needs no derivative.
  const change = innerProduct(timesPotential(after), after) - innerProduct(source, after);
  return { after, energy: change / normOf(after) ** 2 - (mu * mu) / 2 };
}

/** The potential's level outside the box: 0, or for one that confines, its highest at the middle of a face. */
function ceilingOf({ domain, f }: Product): number {
  const middle = domain.low.map((low, axis) => low + domain.sides[axis] / 2);
  const faces = middle.flatMap((_, axis) => [domain.low, domain.high].map((ends) => middle.with(axis, ends[axis])));
  return Math.max(0, ...faces.map((point) => (f as (...point: number[]) => number)(...point)).filter(Number.isFinite));
}

function noBoundState(): OffgridError {
  return new OffgridError(
    'not-converged',
    'the potential binds no state that the iteration can find; deepen it, or give hints for narrow wells',
  );
}
