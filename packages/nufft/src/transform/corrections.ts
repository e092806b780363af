import { CHUNK, Scope, kernels, tasksFor, type Precision, type Reals } from '@offgrid/core-wasm/internal';
import { countOf, isSingle, type Points } from '../spread/points.js';
import type { Window } from '../window/window.js';

// The factors that undo a window's effect on each frequency: see native/nufft/correction.c.

/** A real factor for each of `count` modes from `first` upward, on a grid of this length. */
export function correctModes(
  scope: Scope,
  precision: Precision,
  window: Window,
  { first, count }: { first: number; count: number },
  length: number,
): Reals {
  using temporary = new Scope();
  const reach = Math.max(-first, first + count - 1);
  const table = scope.reals(precision, 2 * reach + 1);
  const correction = { coefficients: temporary.copy(Float64Array, window.correction), terms: window.correction.length };
  const job = { correction, table, reach, chunk: CHUNK, tPerMode: (2 * window.oversampling) / length };
  kernels[precision].correctModes(job, tasksFor(reach + 1));
  return table.subarray(reach + first);
}

/** Along one axis, the factor is exp(i · rate · (x − origin)) times the correction at (x − centre) · tPerUnit. */
interface FactorAxis {
  origin: number;
  rate: number;
  centre: number;
  tPerUnit: number;
}

/** A complex factor for each point. With an empty `series` there is no correction, only the phase. */
export function makeFactors(
  scope: Scope,
  precision: Precision,
  points: Points,
  along: FactorAxis[],
  series: ArrayLike<number>,
): Reals {
  using temporary = new Scope();
  const count = countOf(points);
  // The kernel writes eight at a time.
  const factors = scope.complexes(precision, count + 8);
  const axes = along.map((axis, index) => {
    const coordinates = points[index].values;
    return { ...axis, coordinates, isSingle: isSingle(coordinates), turnsPerUnit: axis.rate / (2 * Math.PI) };
  });
  const correction = { coefficients: temporary.copy(Float64Array, series), terms: series.length };
  const hasPhase = along.some(({ rate }) => rate !== 0);
  kernels[precision].makePointFactors(
    { axes, correction, factors, dimensions: axes.length, count, chunk: CHUNK, hasPhase },
    tasksFor(count),
  );
  return factors.subarray(0, 2 * count);
}
