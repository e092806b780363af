import { Scope, kernels } from '@offgrid/core-wasm/internal';
import { joinArrays, placePoles, type Terms } from '../coneig/terms.js';
import { evaluateInPlace } from './evaluate.js';

/** The difference of two functions, at ascending points that resolve it. */
export interface ErrorCurve {
  readonly points: Float64Array;
  readonly values: Float64Array;
  /** The largest magnitude, between the points too. Infinite if a value is not finite. */
  readonly largest: number;
}

/** Radians between points. A parabola through three of them then finds a peak to 0.3%. */
const PACE = 0.6;
const SAFETY = 1.005;

/** Samples `original` − `reduced`. `landmarks` are the exponents of the original's poles that matter. */
export function measureError(original: Terms, reduced: Terms, landmarks: Float64Array): ErrorCurve {
  using scope = new Scope();
  const points = errorGrid(reduced.exponents, landmarks);
  const samples = scope.copy(Float64Array, points);
  const residues = joinArrays(original.residues, reduced.residues);
  for (let i = original.residues.length; i < residues.length; i++) residues[i] = -residues[i];
  evaluateInPlace({ residues, exponents: joinArrays(original.exponents, reduced.exponents) }, 0, samples);
  const values = new Float64Array(samples);
  return { points, values, largest: largestOf(values) };
}

/** The steps change so slowly that the samples may be taken as evenly spaced. */
export function largestOf(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) return Infinity;
    const [peak, sign] = [Math.abs(values[i]), Math.sign(values[i])];
    const before = peak - sign * values[Math.max(i - 1, 0)];
    const after = peak - sign * values[Math.min(i + 1, values.length - 1)];
    const isInner = i > 0 && i < values.length - 1;
    const rise =
      isInner && before > 0 && after > 0 ? ((before - after) / (before + after)) * ((before - after) / 8) : 0;
    largest = Math.max(largest, peak + rise);
  }
  return SAFETY * largest;
}

function errorGrid(exponents: Float64Array, landmarks: Float64Array): Float64Array {
  using scope = new Scope();
  const poles = placePoles(scope, joinArrays(exponents, landmarks));
  const [newCount, capacity] = [exponents.length / 2, 4096];
  const count = newCount + landmarks.length / 2;
  const [points, written] = [scope.allocate(Float64Array, capacity), scope.allocate(Uint32Array, 1)];
  const pieces: Float64Array[] = [];
  for (let start = -0.5; ; start = points[capacity - 1]) {
    kernels.double.errorGrid({ poles, points, written, count, newCount, capacity, start, pace: PACE }, 1);
    pieces.push(points.slice(0, Math.min(written[0], capacity - 1)));
    if (written[0] < capacity) return joinArrays(...pieces, Float64Array.of(0.5));
  }
}
