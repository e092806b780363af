import { Scope, asMatrix, kernels, tasksFor, type Matrix } from '@offgrid/core-wasm/internal';

/** (r / unit)^−power, or −log r for the power 0. The unit keeps high powers within range. */
export interface Kernel {
  readonly dimension: number;
  readonly power: number;
  readonly unit: number;
}

/** A column for each source, and a row for each target. An odd number of rows is made even by repeating the last. */
export function kernelMatrix(scope: Scope, kernel: Kernel, sources: Float64Array, targets: Float64Array): Matrix {
  const [rows, columns] = [2 * Math.ceil(targets.length / kernel.dimension / 2), sources.length / kernel.dimension];
  const target = scope.allocate(Float64Array, rows * columns);
  run(kernel, sources, targets, null, target);
  return asMatrix(target, rows, columns, false);
}

/** The direct sum at each target. */
export function kernelSums(
  kernel: Kernel,
  sources: Float64Array,
  strengths: Float64Array,
  targets: Float64Array,
): Float64Array {
  using scope = new Scope();
  const count = targets.length / kernel.dimension;
  const sums = scope.allocate(Float64Array, count + 1).fill(0);
  run(kernel, sources, targets, scope.copy(Float64Array, strengths), sums);
  return new Float64Array(sums.subarray(0, count));
}

function run(
  kernel: Kernel,
  sources: Float64Array,
  points: Float64Array,
  strengths: Float64Array | null,
  target: Float64Array,
): void {
  using scope = new Scope();
  const { dimension: d } = kernel;
  const [count, last] = [sources.length / d, points.length / d - 1];
  const pairs = Math.ceil((last + 1) / 2);
  const targets = scope.allocate(Float64Array, 2 * pairs * d);
  for (let i = 0; i < 2 * pairs; i++) {
    for (let k = 0; k < d; k++) targets[2 * ((i >> 1) * d + k) + (i & 1)] = points[Math.min(i, last) * d + k];
  }
  const chunk = Math.max(8, Math.floor(2 ** 18 / ((count + 1) * (d + 8))));
  kernels.double.sourceKernel(
    { ...kernel, sources: scope.copy(Float64Array, sources), targets, strengths, target, count, pairs, chunk },
    tasksFor(pairs, chunk),
  );
}
