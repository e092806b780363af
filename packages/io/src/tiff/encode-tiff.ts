import type { NDArray } from '@offgrid/core-wasm';
import { formatShape, invalidArgument, readRealInput, sizeOf } from '@offgrid/core-wasm/internal';
import { joinBytes } from '../bytes/join-bytes.js';
import { FIELD, LAYOUT, TAG } from './tags.js';

const ENTRIES = 10;

/**
 * The bytes of a 32-bit float TIFF: one page for an image, or one for each slice of `[slices, rows, columns]`.
 *
 * @example
 * await writeFile('volume.tif', encodeTiff(volume));
 */
export function encodeTiff(array: NDArray): Uint8Array<ArrayBuffer> {
  const { data, shape, dtype } = readRealInput(array, 'array');
  return joinBytes(encodeTiffHeader(shape), dtype === 'float32' ? data : new Float32Array(data));
}

/** All that comes before the floats. Every page's directory is here, so the slices can follow as they are made. */
export function encodeTiffHeader(shape: readonly number[]): Uint8Array {
  if (shape.length < 2 || shape.length > 3 || sizeOf(shape) === 0) {
    throw invalidArgument(`array has shape ${formatShape(shape)}; a TIFF needs an image or a stack of images`);
  }
  const [pages, height, width] = shape.length === 2 ? [1, ...shape] : shape;
  const pageBytes = 4 * height * width;
  const layout = pages * (pageBytes + 256) < 2 ** 32 - 256 ? LAYOUT.classic : LAYOUT.big;
  const offsetType = layout === LAYOUT.big ? FIELD.long8 : FIELD.long;
  const directoryBytes = layout.count + ENTRIES * layout.entry + layout.offset;
  const header = new Uint8Array(Math.ceil((2 * layout.offset + pages * directoryBytes) / 16) * 16);

  let at = 0;
  const put = (value: number, bytes: number): void => {
    for (let i = 0; i < bytes; i++, value = Math.floor(value / 256)) header[at++] = value % 256;
  };
  const putEntry = (tag: number, type: number, value: number): void => {
    put(tag, 2);
    put(type, 2);
    put(1, layout.offset);
    put(value, layout.offset);
  };

  put(0x4949, 2);
  put(layout.version, 2);
  if (layout === LAYOUT.big) put(layout.offset, 4);
  for (let page = 0; page < pages; page++) {
    put(at + layout.offset, layout.offset);
    put(ENTRIES, layout.count);
    putEntry(TAG.width, FIELD.long, width);
    putEntry(TAG.height, FIELD.long, height);
    putEntry(TAG.bitsPerSample, FIELD.short, 32);
    putEntry(TAG.compression, FIELD.short, 1);
    putEntry(TAG.photometric, FIELD.short, 1);
    putEntry(TAG.stripOffsets, offsetType, header.length + page * pageBytes);
    putEntry(TAG.samplesPerPixel, FIELD.short, 1);
    putEntry(TAG.rowsPerStrip, FIELD.long, height);
    putEntry(TAG.stripByteCounts, offsetType, pageBytes);
    putEntry(TAG.sampleFormat, FIELD.short, 3);
  }
  return header;
}
