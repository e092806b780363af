import { OffgridError } from '@offgrid/core-wasm';
import { gaussRule, largestMagnitude } from '@offgrid/core-wasm/internal';
import type { PeriodicRational } from '@offgrid/rational';
import type { State } from './fit.js';
import { CLEARANCE, TIME_NODES, heatKernels, shifts, type Kernels } from './heat-kernels.js';
import { highestChebyshev } from '../lagrange.js';
import { meshAround, nodesOf } from './mesh.js';
import { moved, polesOf, sumOf, type Pole } from './poles.js';
import { accuracyOf, noStep, requireFeasible, stepWithin, type Stepper } from './stepper.js';

/** Relative to the solution's size, what the kernels and the squares are good to. */
const FINEST = 1e-12;
/** Relative to the amplitude. A shock takes about 2 / ν steps for each unit of time. */
const LEAST_VISCOSITY = 1e-6;
/** The longest step, in units of ν / size². In a longer one the shifts would cancel to too few digits. */
const LONGEST = 1000;
/** In a step the fluid moves at most this share of a pole's depth, so that the iteration contracts. */
const TRAVEL = 0.2;
/** Any deeper pole counts as this deep, since a step makes nearer ones. */
const DEEPEST = 0.2;
/** A step's error is at most about this times its highest coefficient in time to the power below. Fitted. */
const ERROR_FACTOR = 2000;
const ERROR_POWER = (2 * TIME_NODES + 1) / TIME_NODES;
/** An iterate is reduced to this share of the last change, since the next will replace it. */
const ROUGH = 1e-3;
/** The iteration ends at a change of this many times the accuracy. The step's end is an iteration further on. */
const SETTLED = 10;
const MOST_ITERATIONS = 25;
const MOST_REFUSALS = 8;

/**
 * The scheme of Haut, Beylkin and Monzón (2013), section 3. It solves the semigroup form
 * u(t) = exp(νt∂²) u(0) − ½ ∫ exp(ν(t − s)∂²) ∂u²(s) ds at Gauss's nodes in time, by fixed-point iteration. Both kernels
 * are sums of shifts, so every iterate is a rational function, and each is reduced. The iteration contracts only for
 * steps of about ν / u² once there is a shock.
 */
export class SemigroupStepper implements Stepper {
  time = 0;
  /** What the last step's error allows. */
  #step = Infinity;

  constructor(
    public state: State,
    private readonly viscosity: number,
    private readonly tolerance: number,
    private readonly poll: () => void,
  ) {
    if (viscosity >= LEAST_VISCOSITY / 2) return;
    const need = `a viscosity of at least ${LEAST_VISCOSITY.toExponential()} times the amplitude of initial`;
    throw new OffgridError(
      'too-large',
      `the semigroup method takes about 1 / ν steps, and needs ${need}; leave out method`,
    );
  }

  advance(end: number): void {
    const { viscosity } = this;
    const { u, size } = this.state;
    const accuracy = Math.max(FINEST * size, accuracyOf(this.tolerance, viscosity, size));
    const poles = polesOf(u);
    requireFeasible(poles);
    const depth = depthOf(poles, size, accuracy);
    const longest = Math.min(
      (TRAVEL * depth) / size,
      (depth / CLEARANCE) ** 2 / (2 * viscosity),
      (LONGEST * viscosity) / size ** 2,
    );
    const points = nodesOf(meshAround(poles, size, ROUGH * size));
    const allowed = size * (accuracy / size / ERROR_FACTOR) ** (1 / ERROR_POWER);
    for (let refusals = 0; refusals < MOST_REFUSALS; refusals++) {
      const left = end - this.time;
      const step = stepWithin(left, Math.min(longest, this.#step));
      const stages = this.#solve(step, points, accuracy);
      const tail = stages ? tailOf([u, ...stages.slice(0, TIME_NODES)], points) : Infinity;
      this.#step = step * Math.max(0.3, 0.9 * (allowed / tail) ** (1 / TIME_NODES));
      if (!stages || tail > 1.5 * allowed) continue;
      // The tail of a very short step is noise, and says nothing about a longer one.
      if (tail < ROUGH * allowed) this.#step = Infinity;
      const last = stages[TIME_NODES];
      this.state = { u: last, size: largestMagnitude(last.evaluate(points)) };
      this.time = step === left ? end : this.time + step;
      return;
    }
    throw noStep();
  }

  /**
   * The solution at the nodes in time and at the step's end, or nothing if the iteration does not settle at `points`.
   * Each node's iterate uses those of the earlier nodes at once.
   */
  #solve(step: number, points: Float64Array, accuracy: number): PeriodicRational[] | undefined {
    const { u, size } = this.state;
    const kernels = heatKernels();
    const square = (v: PeriodicRational, tolerance: number): PeriodicRational =>
      v.multiply(v, { tolerance: tolerance * size });
    let change = TRAVEL * size;
    const stages = new Array<PeriodicRational>(TIME_NODES).fill(u);
    const squares = new Array<PeriodicRational>(TIME_NODES).fill(square(u, ROUGH * change));
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const tolerance = Math.max(accuracy, ROUGH * change);
      const before = stages[TIME_NODES - 1].evaluate(points);
      for (let node = 0; node < TIME_NODES; node++) {
        stages[node] = this.#integrate(kernels[node], squares, step, tolerance);
        squares[node] = square(stages[node], tolerance);
      }
      change = largestMagnitude(stages[TIME_NODES - 1].evaluate(points).map((value, i) => value - before[i]));
      if (Math.max(change, tolerance) > SETTLED * accuracy) continue;
      return [...stages, this.#integrate(kernels[TIME_NODES], squares, step, accuracy)];
    }
    return undefined;
  }

  /** The right side of the semigroup form at one time, reduced. */
  #integrate(
    kernels: Kernels,
    squares: readonly PeriodicRational[],
    step: number,
    tolerance: number,
  ): PeriodicRational {
    const width = Math.sqrt(2 * this.viscosity * step);
    // This is Δt / (2 × width), but never 0 / 0.
    const scale = Math.sqrt(step / (8 * this.viscosity));
    const parts = [...shifts].flatMap((shift, p) => [
      moved(this.state.u, shift * width, kernels.heat[p]),
      ...squares.map((square, node) => moved(square, shift * width, scale * kernels.advection[node][p])),
    ]);
    return sumOf(parts).reduce({ tolerance, onProgress: this.poll });
  }
}

/** The least depth of a pole. A faint one needs fewer digits, and so counts as that much deeper. */
function depthOf(poles: readonly Pole[], size: number, accuracy: number): number {
  const digitsOf = (height: number): number => Math.log(Math.min(height, size) / accuracy);
  const depths = poles
    .filter(({ height }) => height > accuracy)
    .map(({ depth, height }) => (depth * digitsOf(size)) / digitsOf(height));
  return Math.min(DEEPEST, ...depths);
}

/** The highest Chebyshev coefficient in time at any point, from the solutions at the step's start and nodes. */
function tailOf(solutions: readonly PeriodicRational[], points: Float64Array): number {
  const weights = highestChebyshev([0, ...gaussRule(TIME_NODES).nodes]);
  const values = solutions.map((u) => u.evaluate(points));
  return largestMagnitude(points.map((_, i) => weights.reduce((sum, weight, k) => sum + weight * values[k][i], 0)));
}
