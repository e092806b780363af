import { Scope, factorQr, formQ, formR, kernels, memoryLeft, multiplyMatrices } from '@offgrid/core-wasm/internal';
import { solveTriangular, zeroMatrix, type Matrix } from '@offgrid/core-wasm/internal';
import { placePoles, type Terms } from '../coneig/terms.js';
import { largestOf, type ErrorCurve } from './measure-error.js';

const MOST_STEPS = 400;
const STEPS_BETWEEN_CHECKS = 20;
/** The peaks are pressed to this share of the goal, so that they pass it in finitely many steps. */
const AIM = 0.94;

/**
 * Adjusts the residues until the error is below `goal`, or gives nothing. The residues of a projection make the mean
 * square least, and leave peaks a third or more above what these poles allow.
 *
 * Each step clips the error's peaks and fits what was clipped, with Nesterov's momentum. It needs one factorisation in
 * all, where Lawson's iteration needs one for each step.
 */
export function levelError(terms: Terms, error: ErrorCurve, goal: number, poll: () => void): Terms | undefined {
  const [rows, columns] = [error.points.length, terms.residues.length];
  if (columns === 0 || columns > rows || 24 * rows * columns > memoryLeft()) return undefined;
  using scope = new Scope();
  const factors = factorQr(scope, basisAt(scope, terms.exponents, error.points));
  const q = formQ(scope, factors);
  const [rest, change] = [zeroMatrix(scope, rows, 1, false), zeroMatrix(scope, columns, 1, false)];
  const previous = new Float64Array(columns);
  for (let step = 0, lastExcess = Infinity; step < MOST_STEPS; step++) {
    rest.data.set(error.values);
    multiplyMatrices(q, change, rest, { alpha: -1, beta: 1 });
    if (step % 4 === 0 && largestOf(rest.data) <= 0.998 * goal) {
      solveTriangular(formR(scope, factors), 'upper', change);
      const residues = terms.residues.map(
        (part, i) => part - change.data[i] * Math.expm1(-2 * terms.exponents[i & ~1]),
      );
      return { residues, exponents: terms.exponents };
    }
    const excess = keepExcess(rest.data, AIM * goal);
    if (step % STEPS_BETWEEN_CHECKS === 0) {
      if (excess > 0.9 * lastExcess) break;
      lastExcess = excess;
      poll();
    }
    multiplyMatrices(q, rest, change, { left: 'transpose', beta: 1 });
    for (let j = 0; j < columns; j++) {
      const now = change.data[j];
      change.data[j] += (step / (step + 3)) * (now - previous[j]);
      previous[j] = now;
    }
  }
  return undefined;
}

/** Leaves of each value only what lies beyond ±`level`, and gives the sum of those squares. */
function keepExcess(values: Float64Array, level: number): number {
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    values[i] -= Math.max(-level, Math.min(level, values[i]));
    squares += values[i] * values[i];
  }
  return squares;
}

/** Two columns for each pole: its term with the residues 1 − |γ|² and i (1 − |γ|²). */
export function basisAt(scope: Scope, exponents: Float64Array, points: Float64Array): Matrix {
  const basis = zeroMatrix(scope, points.length, exponents.length, false);
  const job = { poles: placePoles(scope, exponents), points: scope.copy(Float64Array, points), columns: basis.data };
  kernels.double.poleColumns({ ...job, count: exponents.length / 2, rows: points.length }, 1);
  return basis;
}
