// Sums of Gaussians, whose projections are known in closed form.
import type { NDArray } from '@offgrid/core-wasm';
import { seededRandom } from '../../core-wasm/test/support.js';

export type Blob = { x: number; y: number; deviation: number };

/** Blobs of height 1 and deviations of 2.6 to 3.6 pixels, with their centres within `radius` of the axis. */
export function randomBlobs(radius: number, seed = 1, count = 6): Blob[] {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => {
    const [distance, angle] = [radius * Math.sqrt(random()), 2 * Math.PI * random()];
    return { x: distance * Math.cos(angle), y: distance * Math.sin(angle), deviation: 2.6 + random() };
  });
}

export function matrix(rows: number, columns: number, at: (row: number, column: number) => number): NDArray<'float64'> {
  const data = Float64Array.from({ length: rows * columns }, (_, i) => at(Math.floor(i / columns), i % columns));
  return { data, shape: [rows, columns], dtype: 'float64' };
}

export function blobImage(blobs: Blob[], size: number) {
  const half = Math.floor(size / 2);
  return matrix(size, size, (row, column) =>
    blobs.reduce(
      (sum, { x, y, deviation }) =>
        sum + Math.exp(-((column - half - x) ** 2 + (half - row - y) ** 2) / (2 * deviation ** 2)),
      0,
    ),
  );
}

export function blobSinogram(blobs: Blob[], angles: ArrayLike<number>, detectors: number, center = detectors >> 1) {
  return matrix(angles.length, detectors, (view, column) =>
    blobs.reduce((sum, { x, y, deviation }) => {
      const t = column - center - x * Math.cos(angles[view]) - y * Math.sin(angles[view]);
      return sum + Math.sqrt(2 * Math.PI) * deviation * Math.exp(-(t ** 2) / (2 * deviation ** 2));
    }, 0),
  );
}

export function toSingle({ data, shape }: NDArray): NDArray<'float32'> {
  return { data: Float32Array.from(data), shape, dtype: 'float32' };
}

export function stackOf(...slices: NDArray[]): NDArray<'float64'> {
  const data = Float64Array.from(slices.flatMap((slice) => [...slice.data]));
  return { data, shape: [slices.length, ...slices[0].shape], dtype: 'float64' };
}

/** The largest difference. It is NaN if any value is, or if the shapes differ. */
export function largestError(actual: NDArray, expected: NDArray) {
  if (String(actual.shape) !== String(expected.shape)) return NaN;
  let largest = 0;
  for (let i = 0; i < expected.data.length; i++)
    largest = Math.max(largest, Math.abs(actual.data[i] - expected.data[i]));
  return largest;
}

export function rmsError(actual: NDArray, expected: NDArray) {
  let sum = 0;
  for (let i = 0; i < expected.data.length; i++) sum += (actual.data[i] - expected.data[i]) ** 2;
  return Math.sqrt(sum / expected.data.length);
}

export function dot(a: NDArray, b: NDArray) {
  let sum = 0;
  for (let i = 0; i < a.data.length; i++) sum += a.data[i] * b.data[i];
  return sum;
}

export const goldenAngles = (count: number, step = (Math.PI * (Math.sqrt(5) - 1)) / 2) =>
  Float64Array.from({ length: count }, (_, view) => view * step);

/** From 0 to `degrees`, with both ends. */
export const inclusiveAngles = (count: number, degrees: number) =>
  Float64Array.from({ length: count }, (_, view) => (view * degrees * Math.PI) / 180 / (count - 1));
