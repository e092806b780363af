import { badFile } from '../bad-file.js';
import { hasMagic, type ByteSource } from '../bytes/byte-source.js';

/** The layout of a node with the library's default settings. It has one key more than it has children. */
const [HEADER, CHILDREN, ADDRESS] = [24, 64, 8];

/**
 * Throws if the `length` bytes at `position` are a node of an index of chunks, and one of those claims to be larger than
 * the file. The library would allocate that much before it looked. Later kinds of index have checksums.
 */
export function checkChunkIndexAt(source: ByteSource, position: number, length: number): void {
  // A key holds a chunk's size and its place along each axis, so only the node's length tells how long it is.
  const key = (length - HEADER - CHILDREN * ADDRESS) / (CHILDREN + 1);
  if (key <= 0 || key % 8 !== 0 || position + length > source.size || !hasMagic(source, 'TREE\x01', position)) return;
  const { buffer, byteOffset } = source.read(position, length);
  const node = new DataView(buffer, byteOffset, length);
  const used = Math.min(CHILDREN, node.getUint16(6, true));
  for (let entry = 0; entry < used; entry++) {
    if (node.getUint32(HEADER + entry * (key + ADDRESS), true) <= source.size) continue;
    throw badFile('the HDF5 file is damaged (a chunk is larger than the file); copy it again');
  }
}
