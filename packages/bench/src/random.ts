/** Uniform numbers in [0, 1) from a seed, by Marsaglia's xorshift, so that every run has the same data. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (Math.imul(state, 0x2545f491) >>> 0) / 2 ** 32;
  };
}

/** Numbers drawn evenly from −reach to reach. They are single precision, so either precision can take them unchanged. */
export function randomValues(count: number, seed: number, reach: number = 1): Float32Array {
  const random = seededRandom(seed);
  const values = new Float32Array(count);
  for (let i = 0; i < count; i++) values[i] = (2 * random() - 1) * reach;
  return values;
}
