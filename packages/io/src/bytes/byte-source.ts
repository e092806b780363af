import { invalidArgument, quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';

/** A file that is read in parts, so that it need not fit in memory. */
export interface ByteSource {
  /** The file's length in bytes. */
  readonly size: number;
  /** Exactly `length` bytes from `offset`. The range always lies within the file. */
  read(offset: number, length: number): Uint8Array;
  /** The file that an HDF5 link or an Interfile header names, by an absolute path or one from this file's folder. Nothing if it is absent. */
  linked?(path: string): ByteSource | undefined;
}

/** Checks an argument that is a file's bytes, or a source of them. */
export function readByteSource(file: unknown, name: string): ByteSource {
  if (file instanceof ArrayBuffer) return readByteSource(new Uint8Array(file), name);
  if (ArrayBuffer.isView(file)) {
    const { buffer, byteOffset, byteLength } = file;
    return { size: byteLength, read: (offset, length) => new Uint8Array(buffer, byteOffset + offset, length) };
  }
  const source = file as Partial<ByteSource> | undefined;
  if (typeof source?.read === 'function' && Number.isInteger(source.size)) return source as ByteSource;
  throw invalidArgument(`${name} must be a Uint8Array or { size, read }, but is ${quote(file)}`);
}

/** Throws unless the file reaches to `end`. Every length that a header gives passes here before it sizes an array. */
export function requireBytes({ size }: ByteSource, end: number, what: string): void {
  if (end <= size) return;
  throw badFile(`the file is truncated: it has ${size} bytes, but needs ${end} for ${what}; copy it again`);
}

export function readView(source: ByteSource, offset: number, length: number, what: string): DataView {
  requireBytes(source, offset + length, what);
  const bytes = source.read(offset, length);
  return new DataView(bytes.buffer, bytes.byteOffset, length);
}

/** Whether the bytes at `offset` spell `magic`, one character to a byte. */
export function hasMagic(source: ByteSource, magic: string, offset: number = 0): boolean {
  if (offset + magic.length > source.size) return false;
  return source.read(offset, magic.length).every((byte, i) => byte === magic.charCodeAt(i));
}
