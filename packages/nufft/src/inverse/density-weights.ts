import type { Input } from '@offgrid/core-wasm';
import {
  CHUNK,
  Scope,
  checkOptions,
  kernels,
  progressOptionNames,
  readInteger,
  sizeOf,
  startProgress,
  tasksFor,
  weighComplex,
  type Progress,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import { readCoordinates, readModes } from '../problem.js';
import { countOf, loadPoints, type Points } from '../spread/points.js';
import { ModeTransform } from '../transform/mode-transform.js';
import { shiftFactors } from './shift-factors.js';

export interface DensityOptions extends ProgressOptions {
  /** Default 20. */
  iterations?: number;
}

const ITERATIONS = 20;
/** The iteration is further than this from its limit, and any weights near these serve as well. */
const TOLERANCE = 1e-4;

/**
 * Density compensation for any trajectory: the share of the period that each point stands for, so that `nufft1` of the
 * weighted values nearly inverts `nufft2`. A point alone in its cell of the modes' grid gets 1 / (number of modes).
 *
 * @example
 * const weights = densityWeights([kx, ky], [256, 256]);
 */
export function densityWeights(
  points: readonly Input[],
  modes: readonly number[],
  options: DensityOptions = {},
): Float64Array {
  checkOptions(options, ['iterations', ...progressOptionNames], 'densityWeights');
  const axes = readCoordinates(points, 'points');
  const counts = readModes(modes, axes.length);
  const iterations = readInteger(options.iterations ?? ITERATIONS, 'iterations');
  const report = startProgress(options);
  using scope = new Scope();
  return compensateDensity(loadPoints(scope, axes, 'points'), counts, report, iterations);
}

/**
 * Pipe and Menon's iteration w ← w / (K w), which makes the weighted density 1 at every point. K is Fejér's kernel, the
 * squared transform of the modes' box: it is never negative, and it is 0 between the points of the modes' own grid.
 */
export function compensateDensity(
  points: Points,
  modes: readonly number[],
  report: Progress,
  iterations: number = ITERATIONS,
): Float64Array {
  const count = countOf(points);
  if (count === 0) return new Float64Array();
  using scope = new Scope();
  // Real weights need only the differences of modes whose first index is not negative.
  const band = modes.map((length, axis) => (axis === 0 ? length : 2 * length - 1));
  const transform = ModeTransform.create(scope, { points, modes: band, precision: 'single', tolerance: TOLERANCE });
  const shift = modes.map((length, axis) => (axis === 0 ? Math.floor(length / 2) : 0));
  const factors = shiftFactors(scope, 'single', points, shift);
  const taper = fejerTaper(scope, modes);

  const peak = sizeOf(modes);
  const weights = scope.allocate(Float32Array, count + 4).fill(1 / peak);
  const sums = scope.complexes('single', count);
  const spectrum = scope.complexes('single', taper.length);
  for (let iteration = 0; iteration < iterations; iteration++) {
    weighComplex(factors, weights.subarray(0, count), sums);
    transform.toFrequencies(sums, spectrum, { sign: 1 });
    weighComplex(spectrum, taper, spectrum);
    transform.toPoints(spectrum, sums, { sign: -1 });
    kernels.single.divideByDensity({ sums, factors, weights, peak, count, chunk: CHUNK }, tasksFor(count));
    report((iteration + 1) / iterations);
  }
  return Float64Array.from(weights.subarray(0, count));
}

/** The product of a triangle along each axis. The half that is kept of the first counts twice. */
function fejerTaper(scope: Scope, modes: readonly number[]): Float32Array {
  const triangles = modes.map((n, axis) =>
    axis === 0
      ? Float32Array.from({ length: n }, (_, d) => (d === 0 ? 1 : 2 - (2 * d) / n))
      : Float32Array.from({ length: 2 * n - 1 }, (_, i) => 1 - Math.abs(i - n + 1) / n),
  );
  const taper = scope.allocate(Float32Array, sizeOf(triangles.map(({ length }) => length)));
  taper[0] = 1;
  let size = 1;
  for (const triangle of triangles.reverse()) {
    // Backwards, so that the block being copied is scaled last.
    for (let i = triangle.length - 1; i >= 0; i--) {
      for (let j = 0; j < size; j++) taper[i * size + j] = triangle[i] * taper[j];
    }
    size *= triangle.length;
  }
  return taper;
}
