import type { NDArray } from '@offgrid/core-wasm';
import {
  allocateResult,
  realArrayOf,
  realDTypeOf,
  sizeOf,
  type RealDType,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { readByteSource, type ByteSource } from '../bytes/byte-source.js';
import { precisionHolding } from '../bytes/sample-type.js';
import { extentOf } from '../stack.js';
import { openTiffStack } from './tiff-stack.js';

/**
 * Reads a grey TIFF: `[rows, columns]` for one page, and `[pages, rows, columns]` for more. Half and single floats
 * give single precision; all else gives double.
 *
 * @example
 * const sinogram = readTiff(await readFile('sinogram.tif'));
 */
export function readTiff(file: Uint8Array | ByteSource): NDArray<RealDType> {
  const { shape, type, read } = openTiffStack(readByteSource(file, 'file'));
  const [pages, lines] = extentOf(shape);
  const precision = precisionHolding(type);
  const data = allocateResult<Reals>(realArrayOf[precision], sizeOf(shape), 'the array');
  read([0, pages], [0, lines], data);
  return { data, shape, dtype: realDTypeOf[precision] };
}
