import { Unzlib } from 'fflate';

export interface Codec {
  name: string;
  /** The most bytes that one stored byte can become. It bounds what a header may claim. */
  expansion: number;
  /** Fills `target` as far as the data goes, and gives the number of bytes written. */
  decode(stored: Uint8Array, target: Uint8Array): number;
}

const deflate: Codec = { name: 'Deflate', expansion: 1032, decode: inflate };

/** By the value of the field Compression. 1 is none. */
export const codecs: Record<number, Codec | undefined> = {
  5: { name: 'LZW', expansion: 2731, decode: decodeLzw },
  8: deflate,
  32773: { name: 'PackBits', expansion: 64, decode: unpackBits },
  32946: deflate,
};

function inflate(stored: Uint8Array, target: Uint8Array): number {
  let written = 0;
  const stream = new Unzlib((part) => {
    if (written + part.length > target.length) throw new RangeError('more data than the block holds');
    target.set(part, written);
    written += part.length;
  });
  // Small steps bound what a damaged stream can make the library allocate.
  const step = 2 ** 16;
  try {
    for (let at = 0; at < stored.length; at += step)
      stream.push(stored.subarray(at, at + step), at + step >= stored.length);
  } catch {
    return 0;
  }
  // The library does not check the sum, and damage often still inflates to the right length.
  const sum = new DataView(stored.buffer, stored.byteOffset, stored.length);
  return stored.length >= 6 && sum.getUint32(stored.length - 4) === adler32(target.subarray(0, written)) ? written : 0;
}

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let at = 0; at < bytes.length;) {
    for (const end = Math.min(at + 2048, bytes.length); at < end; at++) {
      low += bytes[at];
      high += low;
    }
    low %= 65521;
    high %= 65521;
  }
  return high * 65536 + low;
}

function unpackBits(stored: Uint8Array, target: Uint8Array): number {
  let written = 0;
  for (let at = 0; at < stored.length && written < target.length;) {
    const control = stored[at++];
    if (control === 128) continue;
    const length = Math.min(control < 128 ? control + 1 : 257 - control, target.length - written);
    if (at + (control < 128 ? length : 1) > stored.length) break;
    if (control < 128) target.set(stored.subarray(at, (at += length)), written);
    else target.fill(stored[at++], written, written + length);
    written += length;
  }
  return written;
}

const [CLEAR, END, FIRST_FREE, CODES] = [256, 257, 258, 4096];

/** Each code's string has been written before, so the table holds only where each starts and how long it is. */
function decodeLzw(stored: Uint8Array, target: Uint8Array): number {
  const starts = new Uint32Array(CODES);
  const lengths = new Uint16Array(CODES);
  let free = FIRST_FREE;
  let written = 0;
  let previous = 0;
  for (let bit = 0; written < target.length;) {
    // TIFF widens its codes one entry early.
    const width = Math.min(12, 32 - Math.clz32(free + 1));
    if (bit + width > 8 * stored.length) break;
    const at = Math.floor(bit / 8);
    const window = (stored[at] << 16) | (stored[at + 1] << 8) | stored[at + 2];
    const code = (window >> (24 - width - (bit % 8))) & ((1 << width) - 1);
    bit += width;
    if (code === CLEAR) {
      [free, previous] = [FIRST_FREE, 0];
      continue;
    }
    if (previous > 0 && free < CODES) {
      starts[free] = written - previous;
      lengths[free++] = previous + 1;
    }
    if (code === END || code >= free) break;
    previous = code < CLEAR ? 1 : Math.min(lengths[code], target.length - written);
    if (code < CLEAR) target[written++] = code;
    else for (let i = 0, from = starts[code]; i < previous; i++) target[written++] = target[from + i];
  }
  return written;
}
