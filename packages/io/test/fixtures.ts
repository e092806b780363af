// Files for the tests, made without the code under test.
import { deflateSync } from 'node:zlib';
import * as h5wasm from 'h5wasm-2';
import { expect } from 'vitest';
import { OffgridError, type ByteSource } from '../src/index.js';

export const counting = (length: number, first = 0) => Array.from({ length }, (_, i) => first + i);

export function npyFile(descr: string, shape: number[], data: Uint8Array, { fortran = false, version = 1 } = {}) {
  const text = `{'descr': '${descr}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.map((n) => `${n}, `).join('')}), }\n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(text.length);
  return Buffer.concat([Buffer.from('\x93NUMPY', 'latin1'), Buffer.of(version, 0), length, Buffer.from(text), data]);
}

/** Numbers as a file stores them. `type` is as in DataView's setters. */
export function stored(values: ArrayLike<number>, type: string, littleEndian = true) {
  const width = Number(/\d+/.exec(type)) / 8;
  const view = new DataView(new ArrayBuffer(values.length * width));
  Array.from(values).forEach((value, i) =>
    view[`set${type}`](i * width, type.startsWith('Big') ? BigInt(value) : value, littleEndian),
  );
  return new Uint8Array(view.buffer);
}

interface TiffOptions {
  littleEndian?: boolean;
  deflate?: boolean;
  /** Differences along each line. */
  predictor?: boolean;
  rowsPerStrip?: number;
  tile?: number;
  /** Blocks as they are to be stored, in place of the pixels. */
  blocks?: Uint8Array[];
  fields?: Record<number, number[]>;
}

/** A classic TIFF of 16-bit pages. */
export function tiffFile(pages: ArrayLike<number>[], height: number, width: number, options: TiffOptions = {}) {
  const { littleEndian = true, deflate, predictor, rowsPerStrip = height, tile } = options;
  const parts: Uint8Array[] = [Buffer.from(littleEndian ? 'II*\0' : 'MM\0*'), new Uint8Array(4)];
  const append = (bytes: Uint8Array) => parts.slice(0, parts.push(bytes) - 1).reduce((at, part) => at + part.length, 0);
  const longs = (values: number[]) => stored(values, 'Uint32', littleEndian);
  const shorts = (values: number[]) => stored(values, 'Uint16', littleEndian);
  let link = parts[1];
  for (const page of pages) {
    const blocks = options.blocks ?? [];
    for (let top = 0; top < height && !options.blocks; top += tile ?? rowsPerStrip) {
      for (let left = 0; left < width; left += tile ?? width) {
        const lines = counting(tile ?? Math.min(rowsPerStrip, height - top), top).map((row) =>
          counting(tile ?? width, left).map((column) => (column < width && page[row * width + column]) || 0),
        );
        const bytes = shorts(
          lines.flatMap((line) => line.map((value, i) => value - ((predictor && line[i - 1]) || 0))),
        );
        blocks.push(deflate ? deflateSync(bytes) : bytes);
      }
    }
    const [offsets, counts] = [blocks.map(append), blocks.map(({ length }) => length)];
    const fields = Object.entries({
      ...{ 256: [width], 257: [height], 258: [16], 259: [deflate ? 8 : 1], 317: [predictor ? 2 : 1] },
      ...(tile
        ? { 322: [tile], 323: [tile], 324: offsets, 325: counts }
        : { 273: offsets, 278: [rowsPerStrip], 279: counts }),
      ...options.fields,
    }).flatMap(([tag, values]) => [
      shorts([Number(tag), 4]),
      longs([values.length, values.length > 1 ? append(longs(values)) : values[0]]),
    ]);
    link.set(longs([append(Buffer.concat([shorts([fields.length / 2]), ...fields]))]));
    append((link = new Uint8Array(4)));
  }
  return Buffer.concat(parts);
}

export type Hdf5Entry =
  | {
      data: ArrayLike<number>;
      shape?: number[];
      chunks?: number[];
      gzip?: number[];
      filter?: number;
      attributes?: Record<string, string>;
    }
  | { link: string; file?: string };

/** An HDF5 file of datasets and links, by path. `gzip` is `chunks` with compression, and `filter` another compression. */
export async function hdf5File(entries: Record<string, Hdf5Entry>): Promise<Uint8Array> {
  const { FS } = await h5wasm.ready;
  const file = new h5wasm.File('/fixture.h5', 'w');
  const groups = new Set<string>();
  for (const [name, entry] of Object.entries(entries)) {
    for (const { index } of name.matchAll(/(?<=.)\//g)) {
      if (!groups.has(name.slice(0, index))) file.create_group(name.slice(0, index));
      groups.add(name.slice(0, index));
    }
    if ('link' in entry) {
      if (entry.file) file.create_external_link(entry.file, entry.link, name);
      else file.create_soft_link(entry.link, name);
      continue;
    }
    const { data, shape, chunks, gzip, filter, attributes = {} } = entry;
    const dataset = file.create_dataset({
      name,
      data,
      shape,
      ...(chunks && { chunks }),
      ...(gzip && { chunks: gzip, compression: filter ?? 'gzip', compression_opts: filter ? [4, 0x105, 0] : 4 }),
    });
    for (const [key, value] of Object.entries(attributes)) dataset.create_attribute(key, value);
  }
  file.close();
  const bytes = FS.readFile('/fixture.h5');
  FS.unlink('/fixture.h5');
  return bytes;
}

/** A source that counts what is read from it, and finds its links among `others`. */
export function sourceOf(bytes: Uint8Array, others: Record<string, ByteSource> = {}) {
  const source = {
    size: bytes.length,
    bytesRead: 0,
    read(offset: number, length: number) {
      expect(offset >= 0 && offset + length <= bytes.length).toBe(true);
      source.bytesRead += length;
      return bytes.subarray(offset, offset + length);
    },
    linked: (path: string) => others[path],
  };
  return source;
}

export async function expectRejection(promise: Promise<unknown>, code: string, message: RegExp) {
  await expect(promise).rejects.toBeInstanceOf(OffgridError);
  await expect(promise).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
}
