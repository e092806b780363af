import { allocateResult } from '@offgrid/core-wasm/internal';

/** An array's own bytes. They are little-endian, as on every machine that runs our module. */
export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

export function joinBytes(header: Uint8Array, data: ArrayBufferView): Uint8Array<ArrayBuffer> {
  const file = allocateResult<Uint8Array<ArrayBuffer>>(Uint8Array, header.length + data.byteLength, 'a file');
  file.set(header);
  file.set(bytesOf(data), header.length);
  return file;
}
