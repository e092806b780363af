import {
  Scope,
  clamp,
  factorQr,
  formQ,
  kernels,
  multiplyMatrices,
  submatrix,
  svd,
  zeroMatrix,
} from '@offgrid/core-wasm/internal';
import type { Matrix } from '@offgrid/core-wasm/internal';
import type { ModalProblem } from '../fitting/modal-fit.js';
import { columnOf } from '../fitting/triangle.js';

export interface ResponseProblem extends ModalProblem {
  /** In the module. The highest is 1. */
  readonly frequencies: Float64Array;
}

/** A pole farther off than this only stands in for the constant, and costs it digits. */
const FARTHEST = 1e4;
const MOST_MIXTURES = 48;

/** A column of `data` holds one response, a complex number for each frequency. */
export function responseProblem(
  scope: Scope,
  given: Float64Array,
  data: Matrix,
  isProportional: boolean,
): ResponseProblem {
  const frequencies = scope.copy(Float64Array, given);
  const fixed = zeroMatrix(scope, 2 * given.length, isProportional ? 2 : 1, false);
  given.forEach((frequency, k) => {
    fixed.data[2 * k] = 1;
    if (isProportional) fixed.data[fixed.stride + 2 * k + 1] = frequency;
  });
  const lowest = given.reduce((least, frequency) => (frequency > 0 ? Math.min(least, frequency) : least), 1);
  return {
    frequencies,
    data,
    fixed,
    fill: (mode, firstRow, rows) =>
      kernels.double.fractionColumns({ mode, frequencies: frequencies.subarray(firstRow / 2), count: rows / 2 }, 1),
    // The damping moves by a factor, and so cannot change its sign.
    move({ re, im, isReal }, step) {
      const damping = re === 0 ? 0 : Math.abs(re) * Math.exp(clamp(step.re / re, -1, 1));
      const height = Math.min(FARTHEST, Math.abs(im + step.im));
      return { re: -clamp(damping, 1e-13 * Math.max(lowest, height, 1e-30), FARTHEST), im: height, isReal, origin: 0 };
    },
  };
}

/**
 * The same problem for the principal mixtures of the responses, strongest first. An orthogonal mixture changes neither
 * the best poles nor the error, and reciprocity and symmetry leave far fewer mixtures than responses.
 */
export function condense(scope: Scope, problem: ResponseProblem): ResponseProblem {
  using scratch = new Scope();
  const { rows, columns } = problem.data;
  const count = Math.min(columns, MOST_MIXTURES);
  const mixture = zeroMatrix(scratch, columns, count, false);
  const mixed = zeroMatrix(scratch, rows, count, false);
  // Two passes of subspace iteration, from a start that is no special direction.
  for (let i = 0; i < mixed.data.length; i++) mixed.data[i] = Math.sin(i * i + 1);
  for (let pass = 0; pass < 2; pass++) {
    multiplyMatrices(problem.data, mixed, mixture, { left: 'transpose' });
    multiplyMatrices(problem.data, formQ(scratch, factorQr(scratch, mixture)), mixed);
  }
  const { values, u } = svd(scratch, mixed, 'left');
  const rank = Math.max(1, values.filter((value) => value > 1e-13 * values[0]).length);
  const data = zeroMatrix(scope, rows, rank, false);
  for (let j = 0; j < rank; j++) columnOf(data, j).set(columnOf(u, j).map((x) => x * values[j]));
  return { ...problem, data };
}

/** The problem for the first responses alone. */
export function strongest(problem: ResponseProblem, count: number): ResponseProblem {
  const { data } = problem;
  return { ...problem, data: submatrix(data, 0, 0, data.rows, Math.min(count, data.columns)) };
}
