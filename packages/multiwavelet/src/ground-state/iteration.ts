import { OffgridError } from '@offgrid/core-wasm';
import { clamp, invalidArgument, type Scope } from '@offgrid/core-wasm/internal';
import { innerProduct, linearCombination, normOf, truncated } from '../functions/algebra.js';
import { defaultOrder } from '../functions/options.js';
import { resolve, type Product } from '../functions/resolve.js';
import { applyOperator, type Application } from '../operators/apply.js';
import { greenKernel } from '../operators/kernel.js';
import { SeparatedOperator } from '../operators/separated-operator.js';
import { LEAST_TOLERANCE } from '../tree/accuracy.js';
import type { Tree } from '../tree/tree.js';
import { lowered, type Potential } from './levels.js';
import { Mixer } from './mixer.js';

export interface Outcome {
  /** Of any norm and sign. */
  readonly state: Tree;
  readonly energy: number;
  readonly residual: number;
  readonly isConverged: boolean;
}

/** The first steps' tolerance. A later one's is a share of the least residual so far. */
const LOOSEST = 1e-2;
const STEP_SHARE = 0.03;
/** Mixing finds any state that is near. So the steps go downhill, with momentum, until they overshoot or are this small. */
const MIXING_RESIDUAL = 0.2;
const MOST_STIFFNESS = 1e3;
/** A step with this residual that goes uphill is a setback, and so many of them show a barrier that is too high. */
const SETBACK_RESIDUAL = 0.1;
const MOST_SETBACKS = 3;
/** In decay lengths 1/μ: errors in Vψ count for less in cells that are smaller than this. Fitted. */
const SMOOTHING = 10;
/** In reciprocal sides of the box: the first μ, and the one below which nothing is bound. */
const FIRST_MU = 20;
const LEAST_MU = 1e-4;

/** The steps toward a ground state. Inside it, energies are counted from a level. */
export class Iteration implements Disposable {
  readonly #problem: Product;
  readonly #guess: Product;
  readonly #order: number | undefined;
  readonly #level: number;
  readonly #mixer = new Mixer();
  #steps = 0;
  #mu: number;
  #energy = Infinity;
  #leastResidual = 1;
  /** The binding energy over the kinetic. A step mends about 1 / stiffness of the error, so residuals understate it. */
  #stiffness = 1;
  #isMixing = false;
  #setbacks = 0;

  /** Without an `order`, each step takes the one that suits its tolerance. */
  constructor(problem: Product, guess: Product, order: number | undefined, level: number) {
    this.#problem = { ...problem, f: lowered(problem.f as Potential, level, problem.domain.dimensions) };
    this.#guess = guess;
    this.#order = order;
    this.#level = level;
    this.#mu = FIRST_MU / problem.domain.longest;
  }

  /** From 0 to 1, by the digits of the residual. */
  get progress(): number {
    return clamp(Math.log(this.#leastResidual) / Math.log(this.#finalTolerance), 0, 0.99);
  }

  get isUnstable(): boolean {
    return this.#setbacks >= MOST_SETBACKS;
  }

  get #finalTolerance(): number {
    return Math.max(10 * LEAST_TOLERANCE, this.#problem.tolerance / this.#stiffness);
  }

  advance(scope: Scope): Outcome {
    const final = this.#finalTolerance;
    const tolerance = Math.max(final, Math.min(LOOSEST, STEP_SHARE * this.#leastResidual) / this.#stiffness);
    const goal = { tolerance, order: this.#order ?? defaultOrder(tolerance), isMeanOnly: true };
    const before = this.#nextInput(scope, goal);
    const { after, energy, kinetic } = applyGreen(scope, { ...this.#problem, ...goal }, before, this.#mu);
    const sign = innerProduct(before, after) < 0 ? -1 : 1;
    const residual = this.#mixer.record(before, after, sign / normOf(after));
    const drift = Math.abs(1 + (2 * energy) / this.#mu ** 2);
    const change = Math.max(residual, drift);
    if (residual > SETBACK_RESIDUAL && energy > Math.min(0, this.#energy)) this.#setbacks++;
    this.#adapt(energy, kinetic, change);
    return {
      state: after,
      energy: energy + this.#level,
      residual,
      isConverged: tolerance === final && change <= final,
    };
  }

  [Symbol.dispose](): void {
    this.#mixer[Symbol.dispose]();
  }

  /** Of norm 1. */
  #nextInput(scope: Scope, goal: Application): Tree {
    const momentum = (this.#steps - 1) / (this.#steps + 2);
    const accelerated = (): Tree =>
      this.#isMixing ? this.#mixer.mix(scope) : this.#mixer.extrapolate(scope, momentum);
    const input = this.#steps > 0 ? truncated(scope, accelerated(), goal) : resolve(scope, { ...this.#guess, ...goal });
    if (input.scale === 0) throw invalidArgument('guess is 0 at every sample; give one that overlaps the state');
    return linearCombination(scope, [input], [1 / normOf(input)]);
  }

  #adapt(energy: number, kinetic: number, change: number): void {
    this.#leastResidual = Math.min(this.#leastResidual, change);
    if (energy < 0) {
      this.#mu = Math.sqrt(-2 * energy);
      this.#stiffness = clamp(-energy / Math.abs(kinetic), 1, MOST_STIFFNESS);
      this.#isMixing ||= this.#leastResidual * this.#stiffness ** 2 < MIXING_RESIDUAL || energy > this.#energy;
    } else {
      // Nothing is bound yet. A longer reach lets a shallow well tell.
      if (this.#mu * this.#problem.domain.longest < LEAST_MU) throw noBoundState();
      this.#mu /= 4;
      this.#mixer.keep(1);
    }
    this.#energy = energy;
    this.#steps++;
  }
}

/** One application of the Green's function, with the result's Rayleigh quotient and the kinetic part of that. */
function applyGreen(
  scope: Scope,
  problem: Product,
  before: Tree,
  mu: number,
): { after: Tree; energy: number; kinetic: number } {
  const { domain, tolerance } = problem;
  // The Green's function smooths Vψ, and so does the inner product with ψ: a singularity needs few levels.
  const smoothing = Math.min(domain.longest, SMOOTHING / mu);
  const timesPotential = (tree: Tree): Tree => resolve(scope, { ...problem, factors: [tree], smoothing });
  const source = timesPotential(before);
  if (source.scale === 0) throw noBoundState();
  const green = new SeparatedOperator(domain, greenKernel(domain, mu, tolerance), tolerance);
  const after = linearCombination(scope, [applyOperator(scope, green, source, problem)], [-2]);
  const square = normOf(after) ** 2;
  // Since (−Δ + μ²) after = −2 source, the kinetic energy needs no derivative.
  const kinetic = -innerProduct(source, after) / square - (mu * mu) / 2;
  return { after, kinetic, energy: kinetic + innerProduct(timesPotential(after), after) / square };
}

export function noBoundState(): OffgridError {
  return new OffgridError(
    'not-converged',
    'the potential binds no state that the iteration can find; deepen it, or give hints for narrow wells',
  );
}
