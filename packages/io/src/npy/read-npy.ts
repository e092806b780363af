import type { NDArray } from '@offgrid/core-wasm';
import { allocateResult, complexDTypeOf, realArrayOf, realDTypeOf, sizeOf } from '@offgrid/core-wasm/internal';
import type { Reals } from '@offgrid/core-wasm/internal';
import { readByteSource, type ByteSource } from '../bytes/byte-source.js';
import { bytesPerSample, decodeSamples, precisionHolding } from '../bytes/sample-type.js';
import { reverseAxes } from '../reverse-axes.js';
import { readNpyHeader } from './npy-header.js';

/** Numbers read at a time, so that a large file is not in memory twice. */
const PIECE = 2 ** 22;

/**
 * Reads a NumPy `.npy` file in either order and byte order. Half and single floats give single precision; all else,
 * integers included, gives double.
 *
 * @example
 * const { data, shape, dtype } = readNpy(await readFile('image.npy'));
 */
export function readNpy(file: Uint8Array | ByteSource): NDArray {
  const source = readByteSource(file, 'file');
  const { shape, type, isComplex, littleEndian, fortranOrder, dataOffset } = readNpyHeader(source);
  const precision = precisionHolding(type);
  const parts = isComplex ? 2 : 1;
  const width = bytesPerSample(type);
  const data = allocateResult<Reals>(realArrayOf[precision], parts * sizeOf(shape), 'the array');
  for (let at = 0; at < data.length; at += PIECE) {
    const bytes = source.read(dataOffset + at * width, Math.min(PIECE, data.length - at) * width);
    decodeSamples(bytes, type, littleEndian, data.subarray(at));
  }
  return {
    data: fortranOrder ? reverseAxes(data, shape, parts) : data,
    shape,
    dtype: (isComplex ? complexDTypeOf : realDTypeOf)[precision],
  };
}
