// Helpers for the tests of the fits.
import { seededRandom } from '../../core-wasm/test/support.js';

export function gaussianNoise(count: number, deviation: number, seed: number) {
  const random = seededRandom(seed);
  const draw = () => deviation * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return Float64Array.from({ length: count }, draw);
}

export function rms(values: Float32Array | Float64Array) {
  return Math.sqrt(Float64Array.from(values).reduce((sum, x) => sum + x * x, 0) / Math.max(1, values.length));
}
