import type { DType, NDArray } from '@offgrid/core-wasm';
import { isComplex, type RealDType } from '@offgrid/core-wasm/internal';
import { encodePng, type PngOptions } from '@offgrid/io';
import { bytesOf, encodeNpyHeader, encodeTiffHeader } from '@offgrid/io/internal';
import { extensionOf } from './check-output.js';
import { writeOutput } from './pending-files.js';

export const arrayExtensions = ['.png', '.tif', '.tiff', '.npy'] as const;

/**
 * Writes an array in the format that the extension names. NPY holds it exactly. TIFF holds 32-bit floats and PNG
 * 256 greys, and both hold the magnitude of a complex array.
 */
export function writeArray(path: string, array: NDArray, options?: PngOptions): void {
  writeOutput(path, headerFor(path, array.shape, array.dtype), bodyFor(path, array, options));
}

/** The start of the file. After it come the bodies of the whole array, or of its slices one by one. */
export function headerFor(path: string, shape: readonly number[], dtype: DType): Uint8Array {
  const extension = extensionOf(path);
  if (extension === '.png') return new Uint8Array();
  return extension === '.npy' ? encodeNpyHeader(shape, dtype) : encodeTiffHeader(shape);
}

export function bodyFor(path: string, array: NDArray, options?: PngOptions): Uint8Array {
  const extension = extensionOf(path);
  if (extension === '.npy') return bytesOf(array.data);
  const real = isComplex(array) ? magnitudeOf(array) : array;
  if (extension === '.png') return encodePng(real, options);
  return bytesOf(real.dtype === 'float32' ? real.data : new Float32Array(real.data));
}

function magnitudeOf({ data, shape }: NDArray): NDArray<RealDType> {
  const magnitudes = new Float64Array(data.length / 2).map((_, i) => Math.hypot(data[2 * i], data[2 * i + 1]));
  return { data: magnitudes, shape, dtype: 'float64' };
}
