import { Scope, kernels, tasksFor } from '@offgrid/core-wasm/internal';
import { countOf, placePoles, type Terms } from '../coneig/terms.js';

/** Overwrites points in the module with constant + 2 Re Σ α / (exp(2πix) − γ). */
export function evaluateInPlace(terms: Terms, constant: number, values: Float64Array): void {
  using scope = new Scope();
  const poleCount = countOf(terms);
  const chunk = 2 * Math.ceil(100_000 / (poleCount + 50));
  const isSharp = terms.exponents.some((part, i) => i % 2 === 0 && part < 0.1);
  const sum = { poles: placePoles(scope, terms.exponents), residues: scope.copy(Float64Array, terms.residues) };
  const count = values.length;
  kernels.double.sumPoles({ ...sum, values, poleCount, count, chunk, constant, isSharp }, tasksFor(count, chunk));
}

/** Σ α γᵏ for k from 0 to `count` − 1: the coefficients of exp(−2πi(k + 1)x). */
export function sumPowers(scope: Scope, terms: Terms, count: number): Float64Array {
  const chunk = 64;
  const coefficients = scope.allocate(Float64Array, 2 * count);
  const sum = { poles: placePoles(scope, terms.exponents), residues: scope.copy(Float64Array, terms.residues) };
  const job = { ...sum, coefficients, poleCount: countOf(terms), count, chunk };
  kernels.double.sumPolePowers(job, tasksFor(count, chunk));
  return coefficients;
}
