import { combine, dot, type Scope } from '@offgrid/core-wasm/internal';

export interface Slope {
  readonly value: number;
  readonly gradient: Float64Array;
}

export interface Descent {
  /** Overwrites a gradient with roughly the inverse of the Hessian times it. */
  precondition(gradient: Float64Array): void;
  /** It stops when the next step promises no more than this. */
  readonly slack: number;
  readonly mostSteps: number;
}

const MOST_CUTS = 8;
/** Values are compared only to this share of their size, since gradients stay useful below their rounding. */
const NOISE = 1e-11;

/** The quasi-Newton method of Broyden, Fletcher, Goldfarb and Shanno, in Nocedal's two loops. */
export function minimize<At extends Slope>(
  scope: Scope,
  start: Float64Array,
  measure: (point: Float64Array) => At,
  { precondition, slack, mostSteps }: Descent,
): { last: At; isDone: boolean } {
  const sum = (x: Float64Array, factor: number, y: Float64Array): Float64Array => {
    const result = scope.allocate(Float64Array, x.length);
    combine(result, 1, x, factor, y);
    return result;
  };
  const history: { move: Float64Array; change: Float64Array; curvature: number }[] = [];
  let [point, last] = [start, measure(start)];
  let stride = 1;
  for (let step = 0; step < mostSteps; step++) {
    const uphill = scope.copy(Float64Array, last.gradient);
    const shares = history.map(() => 0);
    for (let k = history.length - 1; k >= 0; k--) {
      shares[k] = dot(history[k].move, uphill) / history[k].curvature;
      combine(uphill, 1, uphill, -shares[k], history[k].change);
    }
    precondition(uphill);
    history.forEach(({ move, change, curvature }, k) =>
      combine(uphill, 1, uphill, shares[k] - dot(change, uphill) / curvature, move),
    );
    const slope = dot(uphill, last.gradient);
    if (slope / 2 <= slack) return { last, isDone: true };

    let next = sum(point, -stride, uphill);
    let at = measure(next);
    for (let cuts = 0; !(at.value < last.value + NOISE * Math.abs(last.value)); cuts++) {
      if (cuts === MOST_CUTS) return { last, isDone: true };
      // The lowest point of the parabola through what is known.
      stride *= Math.max(0.1, (stride * slope) / (2 * (at.value - last.value + stride * slope)));
      next = sum(point, -stride, uphill);
      at = measure(next);
    }
    const [move, change] = [sum(next, -1, point), sum(at.gradient, -1, last.gradient)];
    const curvature = dot(move, change);
    // Where the energy curves downward, as near a saddle, longer strides get away sooner.
    if (curvature > 0) history.push({ move, change, curvature });
    stride = curvature > 0 ? 1 : 2 * stride;
    [point, last] = [next, at];
  }
  return { last, isDone: false };
}
