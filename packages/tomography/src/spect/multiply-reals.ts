import { CHUNK, kernels, precisionOf, tasksFor, type Reals } from '@offgrid/core-wasm/internal';

// Every array in this file lies in the module, and a target may be one of the sources.

/** target = x y. */
export function multiplyReals(target: Reals, x: Reals, y: Reals): void {
  run(target, 1, x, y, false);
}

/** target += factor x y. */
export function addProduct(target: Reals, factor: number, x: Reals, y: Reals): void {
  run(target, factor, x, y, true);
}

function run(target: Reals, factor: number, x: Reals, y: Reals, adds: boolean): void {
  const count = target.length;
  kernels[precisionOf(target)].multiplyReals({ x, y, target, factor, adds, count, chunk: CHUNK }, tasksFor(count));
}
