import type { NDArray } from '@offgrid/core-wasm';
import { badFile } from '@offgrid/io/internal';
import { inverseNufft, nufft1 } from '@offgrid/nufft';
import { counted, rounded } from '../frame/format.js';
import type { Terminal } from '../frame/terminal.js';
import type { FourierSamples } from './fourier-samples.js';

export interface ImageSettings {
  size: number;
  radiansPerUnit: number;
  real: boolean;
  iterations?: number;
  damping?: number;
}

export interface FormedImage {
  image: NDArray;
  /** What there is to say of how it went. */
  fit?: { iterations: number; residual: number };
}

/** Later iterations go on to fit noise into the frequencies that the samples hardly reach. */
export const ITERATIONS = 10;
/** A larger misfit means that no image of this size and scale explains the samples. */
const POOR_FIT = 0.2;

/** Rows come first and run downward, against y. */
function pointsOf({ kx, ky }: FourierSamples, radiansPerUnit: number): Float64Array[] {
  return [ky.map((k) => -k * radiansPerUnit), kx.map((k) => k * radiansPerUnit)];
}

/** The mean of the samples' waves. It is exact at every pixel, however coarse the pixels are. */
export function dirtyImage(samples: FourierSamples, { size, radiansPerUnit, real }: ImageSettings): FormedImage {
  const count = samples.kx.length;
  const { data, shape } = nufft1(pointsOf(samples, radiansPerUnit), samples.values, [size, size], { tolerance: 1e-12 });
  const mean = (data as Float64Array).map((sum) => sum / count);
  if (!real) return { image: { data: mean, shape, dtype: 'complex128' } };
  return { image: { data: new Float64Array(size * size).map((_, i) => mean[2 * i]), shape, dtype: 'float64' } };
}

/** The image whose transform is nearest to the samples, each weighted by the area that it stands for. */
export function leastSquaresImage(samples: FourierSamples, settings: ImageSettings, terminal: Terminal): FormedImage {
  const { size, real, damping, iterations: maxIterations = ITERATIONS } = settings;
  const { points, values } = withinNyquist(pointsOf(samples, settings.radiansPerUnit), samples.values, terminal);
  const { coefficients, iterations, residual } = inverseNufft(points, values, [size, size], {
    weights: 'density',
    real,
    damping,
    maxIterations,
    onProgress: terminal.progress('image'),
  });
  if (residual > POOR_FIT && !damping) {
    terminal.warn(
      `the image misses the samples by ${rounded(100 * residual, 2)}%; unless that is their noise, the object is ` +
        `wider than the image${real ? ' or not real' : ''}, so check the unit of k, or raise --size`,
    );
  }
  return { image: coefficients, fit: { iterations, residual } };
}

/** A wave finer than two pixels would be fitted as a coarser one. */
function withinNyquist(
  points: Float64Array[],
  values: NDArray,
  terminal: Terminal,
): { points: Float64Array[]; values: NDArray } {
  // A table's rounding may put the edge itself a little outside.
  const isKept = (j: number): boolean => points.every((axis) => Math.abs(axis[j]) <= Math.PI * 1.001);
  const kept = points.map((axis) => axis.filter((_, j) => isKept(j)));
  const count = kept[0].length;
  if (count === 0)
    throw badFile('every sample is finer than the pixels; check the unit of k, or make the pixels smaller');
  if (count === points[0].length) return { points, values };
  terminal.warn(`left out ${counted(points[0].length - count, 'sample')} finer than the pixels`);
  return { points: kept, values: { ...values, data: values.data.filter((_, i) => isKept(i >> 1)), shape: [count] } };
}
