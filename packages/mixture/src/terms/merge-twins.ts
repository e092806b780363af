import { selectTerms, widthOf, type Terms } from './terms.js';

/** The same function with equal Gaussians added up, and no weight of zero. */
export function mergeTwins(terms: Terms): Terms {
  const size = terms.weights.length;
  const lists = [{ data: terms.means, width: terms.dimension }];
  if (terms.covariances.length === size * widthOf(terms))
    lists.push({ data: terms.covariances, width: widthOf(terms) });

  const hashes = new Int32Array(size);
  for (const { data, width } of lists) {
    const words = new Int32Array(data.buffer, data.byteOffset, 2 * data.length);
    for (let j = 0, at = 0; j < size; j++) {
      let hash = hashes[j];
      for (let k = 0; k < 2 * width; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[at++], 0x9e3779b1);
      hashes[j] = hash;
    }
  }
  const areEqual = (i: number, j: number): boolean => {
    for (const { data, width } of lists) {
      for (let k = 0; k < width; k++) if (data[i * width + k] !== data[j * width + k]) return false;
    }
    return true;
  };

  const shift = Math.max(Math.clz32(size + 1) - 1, 1);
  const table = new Int32Array(2 ** (32 - shift)).fill(-1);
  const sums = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    let slot = hashes[j] >>> shift;
    while (table[slot] >= 0 && !(hashes[table[slot]] === hashes[j] && areEqual(table[slot], j))) {
      slot = (slot + 1) & (table.length - 1);
    }
    if (table[slot] < 0) table[slot] = j;
    sums[table[slot]] += terms.weights[j];
  }
  const kept = new Uint32Array(size);
  let count = 0;
  for (let j = 0; j < size; j++) if (sums[j] !== 0) kept[count++] = j;
  return count === size ? terms : selectTerms({ ...terms, weights: sums }, kept.subarray(0, count));
}
