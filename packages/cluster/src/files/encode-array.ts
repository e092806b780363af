import type { DType, NDArray } from '@offgrid/core-wasm';
import { isComplex, type RealDType } from '@offgrid/core-wasm/internal';
import { encodePng, type PngOptions } from '@offgrid/io';
import { bytesOf, encodeNpyHeader, encodeTiffHeader } from '@offgrid/io/internal';
import { extensionOf, isZarr } from './output-names.js';

/** The start of the file. After it come the bodies of the whole array, or of its slices one by one. */
export function headerFor(path: string, shape: readonly number[], dtype: DType): Uint8Array {
  const extension = extensionOf(path);
  if (extension === '.png' || isZarr(path)) return new Uint8Array();
  return extension === '.npy' ? encodeNpyHeader(shape, dtype) : encodeTiffHeader(shape);
}

export function bodyFor(path: string, array: NDArray, options?: PngOptions): Uint8Array {
  if (keepsPrecision(path)) return bytesOf(array.data);
  const real = isComplex(array) ? magnitudeOf(array) : array;
  if (extensionOf(path) === '.png') return encodePng(real, options);
  return bytesOf(real.dtype === 'float32' ? real.data : new Float32Array(real.data));
}

/** The length of a square slice's body, in any format but PNG. */
export function bodyBytes(path: string, size: number, dtype: RealDType): number {
  return size * size * (keepsPrecision(path) && dtype === 'float64' ? 8 : 4);
}

function keepsPrecision(path: string): boolean {
  return extensionOf(path) === '.npy' || isZarr(path);
}

function magnitudeOf({ data, shape }: NDArray): NDArray<RealDType> {
  const magnitudes = new Float64Array(data.length / 2).map((_, i) => Math.hypot(data[2 * i], data[2 * i + 1]));
  return { data: magnitudes, shape, dtype: 'float64' };
}
