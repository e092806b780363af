import type { Reals } from '@offgrid/core-wasm/internal';

/** A hash of the values' bits, which tells whether a result was changed before it came back. */
export function fingerprintOf(values: Reals): number {
  const words = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
  let hash = 0;
  // The rotation brings a change of sign down from the top bit, where two would cancel.
  for (let i = 0; i < words.length; i++) hash = Math.imul(((hash << 5) | (hash >>> 27)) ^ words[i], 0x01000193);
  return hash;
}
