import { CHUNK, kernels, tasksFor, type Precision, type Reals, type Scope } from '@offgrid/core-wasm/internal';
import { exactScale } from '../spread/grid-layout.js';
import { countOf, isSingle, type Points } from '../spread/points.js';
import { RADIANS } from '../transform/mode-transform.js';

/** exp(i shift·x) at each point. On a transform's values, it moves every mode by the whole numbers in `shift`. */
export function shiftFactors(scope: Scope, precision: Precision, points: Points, shift: readonly number[]): Reals {
  const count = countOf(points);
  const factors = scope.complexes(precision, count + 4);
  const axes = points.map(({ values }, axis) => {
    const [turnsHigh, turnsLow] = exactScale(shift[axis], ...RADIANS.turnsPerUnit);
    return { coordinates: values, isSingle: isSingle(values), turnsHigh, turnsLow };
  });
  kernels[precision].shiftFactors({ axes, factors, dimensions: axes.length, count, chunk: CHUNK }, tasksFor(count));
  return factors.subarray(0, 2 * count);
}
