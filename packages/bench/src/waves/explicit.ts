// The explicit methods that the paper compares with, on the same elements and the same first-order system.
import { combine, kernels, tasksFor, type Scope } from '@offgrid/core-wasm/internal';
import { Mesh } from '@offgrid/evolution/internal';

export type Surface = (x: number, y: number) => number;

/** native/waves/explicit.c is written for this order. */
export const ORDER = 16;
const ELEMENTS_IN_A_TASK = 16;

export class Explicit {
  readonly #mesh: Mesh;
  readonly #operator;
  readonly #start: Float64Array;
  readonly #work: Float64Array[];
  /** A bound on the operator's eigenvalues. */
  readonly radius: number;

  /** `start` is u, v and η, or for the wave equation u_x, u_y and u_t. */
  constructor(scope: Scope, elements: number, coriolis: number, speed: Surface, start: readonly Surface[]) {
    const mesh = (this.#mesh = new Mesh(scope, elements, ORDER));
    const { derivative, weakDerivative, mass } = mesh.matrices;
    const divergence = weakDerivative.map((entry, at) => -entry / mass[(at % ORDER) * (ORDER + 1)]);
    const squared: Surface = (x, y) => speed(x, y) ** 2;
    this.#operator = {
      gradient: scope.copy(Float64Array, halvesOf(derivative)),
      divergence: scope.copy(Float64Array, halvesOf(divergence)),
      squaredSpeed: mesh.sample(squared, 'speed', mesh.lobatto, scope.allocate(Float64Array, mesh.size)),
      elements: elements ** 2,
      chunk: ELEMENTS_IN_A_TASK,
      coriolis,
    };
    [this.#start, ...this.#work] = [0, 1, 2, 3].map(() => scope.allocate(Float64Array, 3 * mesh.size));
    mesh.split(this.#start).forEach((field, k) => mesh.sample(start[k], 'start', mesh.lobatto, field));
    this.radius = this.#findRadius();
  }

  /** For a linear equation, RK4 is its Taylor polynomial, and Horner's rule needs no pass but the operator's own. */
  rungeKutta(time: number, steps: number): void {
    const [state, a, b] = this.#work;
    const dt = time / steps;
    state.set(this.#start);
    for (let step = 0; step < steps; step++) {
      this.#addRate(a, state, dt / 4, state);
      this.#addRate(b, state, dt / 3, a);
      this.#addRate(a, state, dt / 2, b);
      this.#addRate(state, state, dt, a);
    }
  }

  /** Equation (28) of the paper, with the Bessel functions of `radius` times the step. */
  chebyshev(steps: number, bessels: readonly number[]): void {
    let [, older, newer] = this.#work;
    const [state] = this.#work;
    state.set(this.#start);
    for (let step = 0; step < steps; step++) {
      older.set(state);
      this.#addRate(newer.fill(0), newer, 1 / this.radius, older);
      combine(state, bessels[0], older, 2 * bessels[1], newer);
      for (let k = 2; k < bessels.length; k++) {
        this.#addRate(older, older, 2 / this.radius, newer);
        [older, newer] = [newer, older];
        combine(state, 1, state, 2 * bessels[k], newer);
      }
    }
  }

  /** The last result's three fields at these points. */
  evaluate([x, y]: readonly Float64Array[]): Float64Array[] {
    this.#mesh.apply('toChebyshev', 'toChebyshev', this.#work[0], this.#work[1]);
    return this.#mesh.evaluate(this.#work[1], x, y);
  }

  #addRate(target: Float64Array, base: Float64Array, factor: number, source: Float64Array): void {
    const { gradient, divergence, squaredSpeed, elements, chunk, coriolis } = this.#operator;
    const job = { gradient, divergence, squaredSpeed, elements, chunk, coriolis, target, base, factor, source };
    kernels.double.waveRate(job, tasksFor(elements, chunk));
    this.#mesh.join(target.subarray(2 * this.#mesh.size));
  }

  /** By the power method, with a margin for what it has not reached. */
  #findRadius(): number {
    const [a, b, zero] = this.#work;
    zero.fill(0);
    a.forEach((_, i) => (a[i] = Math.sin(i * i)));
    let radius = 1;
    for (let round = 0; round < 100; round++) {
      const before = this.#mesh.squaredNorm(a);
      this.#addRate(b, zero, 1 / radius, a);
      this.#addRate(a, zero, 1 / radius, b);
      radius *= (this.#mesh.squaredNorm(a) / before) ** 0.25;
    }
    return 1.02 * radius;
  }
}

/** A differentiation matrix's action on the even and on the odd part of a line. */
function halvesOf(matrix: Float64Array): number[] {
  const half = [...Array(ORDER / 2).keys()];
  const entry = (sign: number, i: number, j: number): number =>
    (matrix[i + ORDER * j] + sign * matrix[i + ORDER * (ORDER - 1 - j)]) / 2;
  return [1, -1].flatMap((sign) => half.flatMap((j) => half.map((i) => entry(sign, i, j))));
}

/** J₀(z), J₁(z), … until they are negligible, by Miller's backward recurrence. */
export function besselSequence(z: number): number[] {
  const count = Math.ceil(z + 15 * Math.cbrt(z) + 20);
  const values = [...Array<number>(count).fill(0), 1e-200, 0];
  for (let k = count; k > 0; k--) values[k - 1] = ((2 * k) / z) * values[k] - values[k + 1];
  const total = values.reduce((sum, value, k) => (k % 2 ? sum : sum + 2 * value), -values[0]);
  return values.map((value) => value / total);
}
