import { Scope, clear, combine, dot, precisionOf, type Progress, type Reals } from '@offgrid/core-wasm/internal';

export interface LeastSquares {
  /** The matrix A, and then its transpose, both between arrays in the module. */
  forward(unknowns: Reals, data: Reals): void;
  back(data: Reals, unknowns: Reals): void;
  readonly iterations: number;
  /** It stops early once the gradient has shrunk by this factor. */
  readonly tolerance: number;
}

/**
 * Minimises ‖A x − b‖ from x = 0 by conjugate gradients on the normal equations (CGLS). `residual` starts as b and is
 * overwritten. Returns the factor by which the gradient has shrunk.
 */
export function conjugateGradients(problem: LeastSquares, residual: Reals, x: Reals, report: Progress): number {
  using scope = new Scope();
  const { iterations, tolerance } = problem;
  const [gradient, direction, change] = [x, x, residual].map(({ length }) => scope.reals(precisionOf(x), length));
  clear(x);
  problem.back(residual, direction);
  const initial = dot(direction, direction);
  let square = initial;
  for (let done = 0; done < iterations && square > tolerance ** 2 * initial; done++) {
    problem.forward(direction, change);
    const step = square / dot(change, change);
    combine(x, 1, x, step, direction);
    combine(residual, 1, residual, -step, change);
    problem.back(residual, gradient);
    const previous = square;
    square = dot(gradient, gradient);
    combine(direction, 1, gradient, square / previous, direction);
    report((done + 1) / iterations);
  }
  return initial > 0 ? Math.sqrt(square / initial) : 0;
}
