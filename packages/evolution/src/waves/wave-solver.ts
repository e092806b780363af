import { OffgridError, type Input } from '@offgrid/core-wasm';
import { Owner, Scope, checkOptions, invalidArgument, progressOptionNames, quote } from '@offgrid/core-wasm/internal';
import { readRealInput, requireFinite, startProgress, type ProgressOptions } from '@offgrid/core-wasm/internal';
import { readTimes } from '@offgrid/rational/internal';
import type { Equation } from './equations.js';
import type { Surface } from './mesh.js';
import type { Settings } from './settings.js';
import { readFields, type WaveState } from './state.js';
import { Stepper } from './stepper.js';

/** Each time has its own weight for every pole, and all are held at once. */
const MOST_TIMES = 1000;

/** What `ShallowWater` and `WaveEquation` have in common: everything but their fields' names and their options. */
export abstract class WaveSolver<Name extends string> implements Disposable {
  readonly step: number;
  /** The relative error of one step: the tolerance asked for, or the rounding floor if that is higher. */
  readonly tolerance: number;
  /** The highest angular frequency that a step carries. */
  readonly bandwidth: number;
  /** A step that is too long for one set of solvers is this many equal parts. */
  readonly substeps: number;
  /** The direct solvers, one for each pair of conjugate poles. A substep solves once with each. */
  readonly solvers: number;
  readonly #owner: Owner<Stepper<Name>>;

  /** @internal */
  protected constructor(equation: Equation<Name>, settings: Settings, coriolis: number, speed: number | Surface) {
    this.#owner = new Owner(equation.name, (scope) => new Stepper(scope, equation, settings, coriolis, speed));
    const { tolerance, bandwidth, propagator } = this.#owner.use((stepper) => stepper);
    this.step = settings.step;
    this.tolerance = tolerance;
    this.bandwidth = bandwidth;
    this.substeps = propagator.schedule.substeps;
    this.solvers = propagator.schedule.lattice.count;
  }

  /**
   * The state at time 0 that has these functions of (x, y) as its fields. One that is left out is zero. What the mesh
   * or the step cannot resolve is reported here.
   */
  project(functions: Partial<Record<Name, (x: number, y: number) => number>>): WaveState<Name> {
    return this.#owner.use((stepper) => stepper.project(functions));
  }

  /** The state one step later. */
  advance(state: WaveState<Name>, options?: ProgressOptions): WaveState<Name> {
    checkOptions(options, progressOptionNames, 'advance');
    return this.#owner.use((stepper) => stepper.evolve(state, [1], startProgress(options))[0]);
  }

  /** The states after each of these times, from 0 to one step. They all come from one set of solves. */
  sample(state: WaveState<Name>, times: Input, options?: ProgressOptions): WaveState<Name>[] {
    checkOptions(options, progressOptionNames, 'sample');
    const fractions = readTimes(times, this.step);
    if (fractions.length > MOST_TIMES) {
      throw new OffgridError(
        'too-large',
        `times has ${fractions.length} values; ask for at most ${MOST_TIMES} in one call`,
      );
    }
    return this.#owner.use((stepper) => stepper.evolve(state, fractions, startProgress(options)));
  }

  /** The fields at the points (x[j], y[j]), which may lie in any period. */
  evaluate(state: WaveState<Name>, points: readonly (Input | number)[]): Record<Name, Float64Array> {
    return this.#owner.use(({ mesh, equation: { fields } }) => {
      using scope = new Scope();
      const values = mesh.evaluate(readFields(scope, mesh, fields, state), ...readPoints(points));
      return Object.fromEntries(fields.map((name, k) => [name, values[k]])) as Record<Name, Float64Array>;
    });
  }

  /** The energy, which the equations conserve. */
  energy(state: WaveState<Name>): number {
    return this.#owner.use((stepper) => stepper.energy(state));
  }

  /** Frees the solvers now, and not when they are collected. A second call does nothing. */
  dispose(): void {
    this.#owner.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

function readPoints(points: readonly (Input | number)[]): [ArrayLike<number>, ArrayLike<number>] {
  if (!Array.isArray(points) || points.length !== 2) {
    throw invalidArgument(`points must be [x, y], two lists of coordinates, but is ${quote(points)}`);
  }
  const [x, y] = ['x', 'y'].map((name, axis) => {
    const array = readRealInput(typeof points[axis] === 'number' ? [points[axis]] : points[axis], name);
    requireFinite(array, name);
    return array.data;
  });
  if (x.length !== y.length) throw invalidArgument(`x has ${x.length} values and y has ${y.length}; they must match`);
  return [x, y];
}
