import { bodyFor, headerFor } from '@offgrid/cluster/internal';
import type { NDArray } from '@offgrid/core-wasm';
import type { PngOptions } from '@offgrid/io';
import { writeOutput } from './pending-files.js';

export const arrayExtensions = ['.png', '.tif', '.tiff', '.npy'] as const;

/**
 * Writes an array in the format that the extension names. NPY holds it exactly. TIFF holds 32-bit floats and PNG
 * 256 greys, and both hold the magnitude of a complex array.
 */
export function writeArray(path: string, array: NDArray, options?: PngOptions): void {
  writeOutput(path, headerFor(path, array.shape, array.dtype), bodyFor(path, array, options));
}
