import { seededRandom } from '@offgrid/core-wasm/internal';

export { seededRandom };

/** Numbers drawn evenly from −reach to reach. They are single precision, so either precision can take them unchanged. */
export function randomValues(count: number, seed: number, reach: number = 1): Float32Array {
  const random = seededRandom(seed);
  const values = new Float32Array(count);
  for (let i = 0; i < count; i++) values[i] = (2 * random() - 1) * reach;
  return values;
}
