import type { DType, Input } from '@offgrid/core-wasm';
import { readInput } from '@offgrid/core-wasm/internal';
import { joinBytes } from '../bytes/join-bytes.js';
import { NPY_MAGIC } from './npy-header.js';

const descriptionOf = { float32: '<f4', float64: '<f8', complex64: '<c8', complex128: '<c16' };

/**
 * The bytes of a NumPy `.npy` file that holds the array exactly.
 *
 * @example
 * await writeFile('image.npy', encodeNpy(image));
 */
export function encodeNpy(array: Input): Uint8Array<ArrayBuffer> {
  const { data, shape, dtype } = readInput(array, 'array');
  return joinBytes(encodeNpyHeader(shape, dtype), data);
}

/** All that comes before the array's own bytes. */
export function encodeNpyHeader(shape: readonly number[], dtype: DType): Uint8Array {
  const lengths = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const fields = `{'descr': '${descriptionOf[dtype]}', 'fortran_order': False, 'shape': (${lengths}), }`;
  // The data starts at a multiple of 64, so that it can be mapped into memory.
  const length = Math.ceil((fields.length + 11) / 64) * 64 - 10;
  const text = `${NPY_MAGIC}${String.fromCharCode(1, 0, length & 255, length >> 8)}${fields.padEnd(length - 1)}\n`;
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
