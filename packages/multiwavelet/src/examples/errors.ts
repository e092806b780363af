import { largestMagnitude, seededRandom } from '@offgrid/core-wasm/internal';
import type { AdaptiveFunction } from '../functions/adaptive-function.js';
import type { Field } from './fields.js';

export interface Errors {
  /** The relative L² error. */
  readonly mean: number;
  /** The largest error over the largest value. */
  readonly worst: number;
}

/** Estimates a function's errors from about `count` random points, as many in each of its boxes, and the corners. */
export function errorsOf(f: AdaptiveFunction, exact: Field, count: number = 8000): Errors {
  const random = seededRandom(5);
  const [box, cells] = [f.box, f.boxes()];
  const samples = cells.flatMap((cell) => {
    const weight = cell.reduce((share, [low, high], axis) => (share * (high - low)) / (box[axis][1] - box[axis][0]), 1);
    const draw = (): number[] => cell.map(([low, high]) => low + (high - low) * random());
    return Array.from({ length: Math.ceil(count / cells.length) }, () => ({ point: draw(), weight }));
  });
  for (let corner = 0; corner < 2 ** box.length; corner++) {
    samples.push({ point: box.map((ends, axis) => ends[(corner >> axis) & 1]), weight: 0 });
  }

  const values = f.evaluate(samples.map(({ point }) => point));
  const expected = samples.map(({ point }) => exact(...point));
  const peak = largestMagnitude(expected);
  let [errors, squares, worst] = [0, 0, 0];
  samples.forEach(({ weight }, i) => {
    const error = Math.abs(values[i] - expected[i]) / peak;
    errors += weight * error ** 2;
    squares += weight * (expected[i] / peak) ** 2;
    worst = Math.max(worst, error);
  });
  return { mean: Math.sqrt(errors / squares), worst };
}
