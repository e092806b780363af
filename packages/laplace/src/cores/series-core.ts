import { Scope, kernels, tasksFor, unitRoundoff, type Jobs } from '@offgrid/core-wasm/internal';
import type { Core } from '../blocks/block-sum.js';

/** Points (re + i im − centre) · scale. */
export type Plane = Jobs['sumPowers']['points'];

/** `MOST_TERMS` in native/laplace/series.c. */
const MOST_TERMS = 64;
const POINTS_PER_TASK = 8192;

/** The terms of exp(z) that give the allowed error for |z| ≤ radius, unless their cancellation loses more than that. */
export function seriesTerms(radius: number, allowed: number): number | undefined {
  if (8 * unitRoundoff.double * Math.exp(radius) > allowed) return undefined;
  let terms = 1;
  for (let next = radius; terms < 2 * radius || 4 * next > allowed;) next *= radius / ++terms;
  return terms <= MOST_TERMS ? terms : undefined;
}

/** exp(radius · x y) as a power series, for x and y in the unit disc: moments of one side, evaluated at the other. */
export function seriesCore(exponents: Plane, nodes: Plane, radius: number, terms: number): Core {
  const between = (from: Plane, to: Plane) => (values: Float64Array, sums: Float64Array) => {
    using scope = new Scope();
    const tasks = tasksFor(values.length / 2, POINTS_PER_TASK);
    const series = scope.allocate(Float64Array, 2 * terms * tasks);
    kernels.double.sumPowers(
      { points: from, values, series, count: values.length / 2, chunk: POINTS_PER_TASK, terms },
      tasks,
    );
    for (let at = 2 * terms; at < series.length; at++) series[at % (2 * terms)] += series[at];
    for (let m = 1, factor = radius; m < terms; factor *= radius / ++m) {
      series[2 * m] *= factor;
      series[2 * m + 1] *= factor;
    }
    const count = sums.length / 2;
    kernels.double.evaluatePowers(
      { points: to, values: sums, series, count, chunk: POINTS_PER_TASK, terms },
      tasksFor(count, POINTS_PER_TASK),
    );
  };
  return { toNodes: between(exponents, nodes), toExponents: between(nodes, exponents) };
}
