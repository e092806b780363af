import type { NDArray } from '@offgrid/core-wasm';
import { sizeOf } from '@offgrid/core-wasm/internal';
import { randomValues } from '../random.js';

export interface Size {
  label: string;
  /** For type 3, the frequencies cover the range that these modes would. */
  modes: number[];
  count: number;
}

export interface Case {
  type: 1 | 2 | 3;
  size: Size;
  layout: 'uniform' | 'clustered';
}

/** A tolerance of 1e-4 is run in single precision. */
export const tolerances = [1e-4, 1e-6, 1e-12] as const;

export const sizes = {
  longLine: { label: '10⁶ modes, 10⁶ points', modes: [1e6], count: 1e6 },
  denseLine: { label: '10⁴ modes, 10⁷ points', modes: [1e4], count: 1e7 },
  plane: { label: '512², 10⁶ points', modes: [512, 512], count: 1e6 },
  largePlane: { label: '1024², 4·10⁶ points', modes: [1024, 1024], count: 4e6 },
  cube: { label: '64³, 10⁶ points', modes: [64, 64, 64], count: 1e6 },
} satisfies Record<string, Size>;

export interface Data {
  points: (Float32Array | Float64Array)[];
  frequencies: (Float32Array | Float64Array)[];
  input: NDArray;
}

export function labelOf({ type, size, layout }: Case): string {
  return `Type ${type}, ${size.label}, ${layout}`;
}

export function precisionLabel(tolerance: number): string {
  return `${tolerance.toExponential()}${tolerance > 1e-5 ? ' single' : ''}`;
}

/** A case's data in single precision. Both precisions use the same numbers, so one direct sum serves both. */
export function makeData({ type, size: { modes, count }, layout }: Case): Data {
  // Just inside π, which single precision would round up.
  const points = modes.map((_, axis) => randomValues(count, axis, 3.141592));
  if (layout === 'clustered') clusterRadially(points);
  const shape = type === 2 ? modes : [count];
  return {
    points,
    frequencies: type === 3 ? modes.map((length, axis) => randomValues(count, 10 + axis, length / 2)) : [],
    input: { data: randomValues(2 * sizeOf(shape), 20), shape, dtype: 'complex64' },
  };
}

/** The data in the precision that goes with the tolerance. */
export function forTolerance(data: Data, tolerance: number): Data {
  if (tolerance > 1e-5) return data;
  const widen = (axis: ArrayLike<number>): Float64Array => new Float64Array(axis);
  const input: NDArray = { data: widen(data.input.data), shape: data.input.shape, dtype: 'complex128' };
  return { points: data.points.map(widen), frequencies: data.frequencies.map(widen), input };
}

/** Makes the radius uniform, as on the spokes of a radial scan. On a line that would change nothing, so it is squared. */
function clusterRadially(points: Float32Array[]): void {
  const radii = randomValues(points[0].length, 30);
  radii.forEach((r, j) => {
    const norm = Math.sqrt(points.reduce((sum, axis) => sum + axis[j] ** 2, 1e-30));
    for (const axis of points) axis[j] *= (3.141592 * (points.length === 1 ? r * r : r)) / norm;
  });
}
