import type { Complex, Input, NDArray } from '@offgrid/core-wasm';
import {
  Scope,
  invalidArgument,
  isComplex,
  kernels,
  quote,
  readInput,
  type Progress,
} from '@offgrid/core-wasm/internal';
import { CHUNK, findRange, requireFinite, sizeOf, tasksFor } from '@offgrid/core-wasm/internal';
import { interleave, polesOf, residuesOf, scaled, times, type Lattice, type Sides } from '@offgrid/rational/internal';

export type ShiftedSolver = (shift: Complex) => (b: NDArray<'complex128'>) => Input;

/** Sums of the caller's shifted solves. Each solver is made when it is first needed, and kept. */
export class Resolvents {
  readonly #solves = new Map<string, ReturnType<ShiftedSolver>>();

  constructor(
    private readonly solver: ShiftedSolver,
    private readonly lattice: Lattice,
    private readonly step: number,
    private readonly isReal: boolean,
  ) {}

  /** The filtered f(step · L) state, for each f. */
  apply(
    state: NDArray,
    functions: readonly ((z: Complex) => Complex)[],
    sides: Sides,
    progress: Progress,
  ): (NDArray<'float64'> | NDArray<'complex128'>)[] {
    using scope = new Scope();
    const { lattice, step } = this;
    const count = sizeOf(state.shape);
    // A conjugate pole's solution is then the conjugate.
    const staysReal = this.isReal && !isComplex(state);
    const b = interleave(state);
    const x = scope.allocate(Float64Array, b.length);
    const sums = functions.map(() => scope.allocate(Float64Array, b.length).fill(0));
    const weights = residuesOf(lattice, sides, () => ({ re: 1, im: 0 }));
    polesOf(lattice, sides).forEach((pole, j, poles) => {
      const residues = functions.map((f) => times(weights[j], f(pole)));
      for (const sign of staysReal ? [1] : [1, -1]) {
        const shift = { re: pole.re / step, im: (sign * pole.im) / step };
        this.#solve(shift, { data: b.slice(), shape: [...state.shape], dtype: 'complex128' }, x);
        sums.forEach((sum, k) => {
          const { re, im } = scaled(residues[k], (staysReal ? 2 : 1) / step);
          kernels.double.waveAccumulate({ x, sum, weight: [re, sign * im], count, chunk: CHUNK }, tasksFor(count));
        });
      }
      progress((j + 1) / poles.length);
    });
    return sums.map((sum) =>
      staysReal
        ? { data: new Float64Array(count).map((_, i) => sum[2 * i]), shape: [...state.shape], dtype: 'float64' }
        : { data: sum.slice(), shape: [...state.shape], dtype: 'complex128' },
    );
  }

  #solve(shift: Complex, b: NDArray<'complex128'>, x: Float64Array): void {
    const key = `${shift.re}${shift.im < 0 ? '' : '+'}${shift.im}i`;
    const solve = this.#solves.get(key) ?? this.solver({ ...shift });
    if (typeof solve !== 'function')
      throw invalidArgument(`solver must give a function, (b) => x, but gave ${quote(solve)}`);
    this.#solves.set(key, solve);
    const name = `the solution for the shift ${key}`;
    const solution = readInput(solve(b), name);
    if (solution.dtype !== 'complex128' || solution.data.length !== x.length) {
      throw invalidArgument(
        `${name} is ${sizeOf(solution.shape)} numbers of ${solution.dtype}; like b, it must be ${x.length / 2} of complex128, as { data, shape, dtype }`,
      );
    }
    x.set(solution.data);
    if (Number.isNaN(findRange(x)[0])) requireFinite(solution, name);
  }
}
