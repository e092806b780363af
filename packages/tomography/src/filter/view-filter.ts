import { Scope, kernels, lineTables, tabulate, tasksFor, threadCount } from '@offgrid/core-wasm/internal';
import type { Jobs, Precision, Reals } from '@offgrid/core-wasm/internal';
import type { RayWeights } from '../geometry/ray-weights.js';
import { shiftFactors } from '../projection/half-spectrum.js';

export interface ViewFilterSettings {
  readonly precision: Precision;
  readonly weights: Pick<RayWeights, 'views' | 'columns'>;
  /** The samples over which each edge's value fades to zero. */
  readonly pad: number;
  /** A fast length, no less than a padded view or a filtered one. */
  readonly period: number;
  /** The gain at each frequency k / period from 0 up. */
  readonly response: Float64Array;
  /** The detector column at which a filtered view starts. It may be fractional, or off the detector. */
  readonly start: number;
  /** A factor for each sample of a filtered view. */
  readonly window: Float64Array;
}

/** As in native/tomography/filter.c. */
const VIEWS_PER_TASK = { single: 8, double: 4 } as const;

/** Weighs the rays, pads each view, convolves it, and resamples it on a window. */
export class ViewFilter {
  readonly #precision: Precision;
  readonly #job: Omit<Jobs['filterViews'], 'source' | 'target' | 'scratch'>;

  constructor(scope: Scope, { precision, weights, pad, period, response, start, window }: ViewFilterSettings) {
    const keep = (table: Float64Array): Reals => scope.copyReals(precision, table);
    const first = Math.round(start);
    const half = shiftFactors(response, period, first - start);
    // The kernel is real: its negative frequencies are conjugates, and the highest one is its own.
    const whole = new Float64Array(2 * period);
    for (let k = 0; k < period; k++) {
      const positive = Math.min(k, period - k);
      whole[2 * k] = half[2 * positive] / period;
      whole[2 * k + 1] = (Math.sign(period - 2 * k) * half[2 * positive + 1]) / period;
    }
    this.#precision = precision;
    this.#job = {
      line: lineTables(scope, precision, period),
      viewWeights: keep(weights.views),
      columnWeights: keep(weights.columns),
      fade: keep(tabulate(2 * pad, (i) => Math.sin((Math.PI * (i + 1)) / (2 * pad + 1)) ** 2)),
      response: keep(whole),
      window: keep(window),
      views: weights.views.length,
      count: weights.columns.length,
      pad,
      start: ((first % period) + period) % period,
      targetCount: window.length,
    };
  }

  /** The target may be the source, if the window is as wide as the detector. */
  apply(source: Reals, target: Reals): void {
    using scope = new Scope();
    const [job, precision] = [this.#job, this.#precision];
    const scratch = scope.complexes(precision, threadCount() * VIEWS_PER_TASK[precision] * job.line.length);
    kernels[precision].filterViews({ ...job, source, target, scratch }, tasksFor(job.views, VIEWS_PER_TASK[precision]));
  }
}
