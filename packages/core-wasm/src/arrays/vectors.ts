import { kernels } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { CHUNK, tasksFor } from './elementwise.js';
import { precisionOf, type Reals } from './ndarray.js';

// Every array in this file lies in the module, and a target may be one of the sources.

/** Σ xᵢ yᵢ, summed in double precision. Of complex arrays, that is the real part of their inner product. */
export function dot(x: Reals, y: Reals): number {
  using scope = new Scope();
  const sums = scope.allocate(Float64Array, tasksFor(x.length));
  kernels[precisionOf(x)].dotProduct({ x, y, count: x.length, chunk: CHUNK, sums }, sums.length);
  return sums.reduce((a, b) => a + b, 0);
}

/** target = a x + b y. */
export function combine(target: Reals, a: number, x: Reals, b: number, y: Reals): void {
  const count = target.length;
  kernels[precisionOf(target)].combineVectors({ x, y, target, a, b, count, chunk: CHUNK }, tasksFor(count));
}

/** Multiplies complex numbers by as many real factors. */
export function weighComplex(source: Reals, factors: Reals, target: Reals): void {
  const count = factors.length;
  kernels[precisionOf(source)].weighComplex({ source, factors, target, count, chunk: CHUNK }, tasksFor(count));
}
