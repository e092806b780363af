import { kernels, type Meanwhile } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { precisionOf, type Reals } from './ndarray.js';

// Every array in this file lies in the module.

/** Elements for each task of a light pass: enough to hide the cost of handing out a task. */
export const CHUNK = 32768;

/** The number of tasks that cover `count` items. */
export function tasksFor(count: number, chunk: number = CHUNK): number {
  return Math.ceil(count / chunk);
}

/** How a light pass over rows of this length is cut into tasks. */
export function rowTasks(rows: number, length: number): { chunk: number; tasks: number } {
  const chunk = Math.ceil(CHUNK / length);
  return { chunk, tasks: tasksFor(rows, chunk) };
}

export function clear(data: ArrayBufferView, meanwhile?: Meanwhile): void {
  const chunk = 16 * CHUNK;
  kernels.double.clearBytes({ data, bytes: data.byteLength, chunk }, tasksFor(data.byteLength, chunk), meanwhile);
}

/** Writes real numbers as complex ones. */
export function widenToComplex(source: Reals, target: Reals): void {
  const count = source.length;
  kernels[precisionOf(source)].widenToComplex({ source, target, count, chunk: CHUNK }, tasksFor(count));
}

/** Multiplies complex numbers by as many complex factors, or by their conjugates. The target may be the source. */
export function multiplyComplex(source: Reals, factors: Reals, target: Reals, conjugate: boolean = false): void {
  const count = factors.length / 2;
  const job = { source, factors, target, count, chunk: CHUNK, conjugate };
  kernels[precisionOf(source)].multiplyComplex(job, tasksFor(count));
}

/** The least and greatest value. Both are NaN if any value is not finite, and 0 if there is none. */
export function findRange(data: Reals): [number, number] {
  if (data.length === 0) return [0, 0];
  using scope = new Scope();
  const tasks = tasksFor(data.length);
  const ranges = scope.allocate(Float64Array, 2 * tasks);
  kernels[precisionOf(data)].findRange({ data, count: data.length, chunk: CHUNK, ranges }, tasks);
  return [ranges.reduce((a, b) => Math.min(a, b)), ranges.reduce((a, b) => Math.max(a, b))];
}
