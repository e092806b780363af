import { badFile } from '../bad-file.js';
import { hasMagic, readView, type ByteSource } from '../bytes/byte-source.js';

/** Of a heap, and of each object in it. */
const HEADER = 16;

/**
 * Throws if a global heap, where HDF5 keeps its strings, starts at `position` and is damaged. The library steps from
 * object to object by their sizes, and on a size of 0 it never returns.
 */
export function checkHeapAt(source: ByteSource, position: number): void {
  if (position + HEADER > source.size || !hasMagic(source, 'GCOL\x01', position)) return;
  const headerAt = (at: number): { index: number; size: number } => {
    const view = readView(source, at, HEADER, 'its heap of strings');
    // The library's sizes have 32 bits here.
    return { index: view.getUint16(0, true), size: view.getUint32(8, true) };
  };
  const end = Math.min(source.size, position + headerAt(position).size);
  for (let at = position + HEADER; at + HEADER <= end;) {
    const { index, size } = headerAt(at);
    // Object 0 is the free space, and its size counts its header.
    const step = index === 0 ? size : HEADER + 8 * Math.ceil(size / 8);
    if (step === 0 || at + step > end) throw badFile('the HDF5 file is damaged (its heap of strings); copy it again');
    at += step;
  }
}
