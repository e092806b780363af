import { CHUNK, Scope, findRange, kernels, precisionOf, tasksFor, type Reals } from '@offgrid/core-wasm/internal';

// Every array in this file lies in the module.

/** target = a x + b y. The target may be either of them. */
export function mix(target: Reals, a: number, x: Reals, b: number = 0, y: Reals = x): void {
  const count = target.length;
  kernels[precisionOf(target)].mixReals({ target, a, x, b, y, count, chunk: CHUNK }, tasksFor(count));
}

/** Summed in double precision. */
export function dot(x: Reals, y: Reals): number {
  using scope = new Scope();
  const sums = scope.allocate(Float64Array, tasksFor(x.length));
  kernels[precisionOf(x)].dotReals({ x, y, sums, count: x.length, chunk: CHUNK }, sums.length);
  return sums.reduce((a, b) => a + b, 0);
}

/** Divides a vector by a power of two near its largest value, so that squares of it stay in range. Gives the divisor. */
export function rescale(x: Reals): number {
  const [low, high] = findRange(x);
  const exponent = Math.round(Math.log2(Math.max(-low, high) || 1));
  const limit = precisionOf(x) === 'single' ? 126 : 1022;
  const divisor = 2 ** Math.max(-limit, Math.min(limit, exponent));
  mix(x, 1 / divisor, x);
  return divisor;
}
