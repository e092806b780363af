import { Scope, kernels, precisionOf, threadCount, transformLines } from '@offgrid/core-wasm/internal';
import type { Precision, Reals } from '@offgrid/core-wasm/internal';
import type { RayWeights } from '../geometry/ray-weights.js';
import { halfWeights, shiftFactors, shiftSpectra } from '../projection/half-spectrum.js';
import { rowTasks, tabulate } from '../tables.js';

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

/** Views that each thread takes through all the steps together, while they are in its cache. */
const VIEWS_AT_ONCE = 128;

/** Weighs the rays, pads each view, convolves it, and resamples it on a window. */
export class ViewFilter {
  readonly #settings: ViewFilterSettings;
  readonly #tables: Record<'viewWeights' | 'columnWeights' | 'fade' | 'window' | 'gains', Reals>;
  /** Absent when the window starts on a column, since the gains alone then cost no pass of their own. */
  readonly #shift: Reals | undefined;

  constructor(scope: Scope, settings: ViewFilterSettings) {
    const { precision, weights, pad, period, response, start, window } = settings;
    const keep = (table: Float64Array): Reals => scope.copyReals(precision, table);
    const fraction = Math.round(start) - start;
    this.#settings = settings;
    this.#shift =
      fraction === 0 ? undefined : keep(shiftFactors(new Float64Array(response.length).fill(1), period, fraction));
    this.#tables = {
      viewWeights: keep(weights.views),
      columnWeights: keep(weights.columns),
      fade: keep(tabulate(2 * pad, (i) => Math.sin((Math.PI * (i + 1)) / (2 * pad + 1)) ** 2)),
      window: keep(window),
      gains: keep(halfWeights(period).map((weight, k) => weight * response[k])),
    };
  }

  /** The target may be the sinogram, if the window is as wide as the detector. */
  apply(sinogram: Reals, target: Reals): void {
    using scope = new Scope();
    const { pad, period: length, start } = this.#settings;
    const { viewWeights, columnWeights, fade, window, gains } = this.#tables;
    const precision = precisionOf(sinogram);
    const count = columnWeights.length;
    const atOnce = Math.min(viewWeights.length, VIEWS_AT_ONCE * threadCount());
    const padded = { data: scope.reals(precision, atOnce * (count + 2 * pad)), real: true, count: count + 2 * pad };
    const spectra = { data: scope.complexes(precision, atOnce * gains.length), count: gains.length };

    for (let done = 0; done < viewWeights.length; done += atOnce) {
      const views = Math.min(atOnce, viewWeights.length - done);
      const { chunk, tasks } = rowTasks(views, padded.count);
      const rows = { source: sinogram.subarray(done * count), viewWeights: viewWeights.subarray(done) };
      kernels[precision].extendViews(
        { ...rows, target: padded.data, columnWeights, fade, views, count, pad, chunk },
        tasks,
      );
      const lines = { length, innerCount: views };
      transformLines({ ...lines, sign: -1, source: { ...padded, first: -pad }, target: { ...spectra, scale: gains } });
      if (this.#shift) shiftSpectra(spectra.data.subarray(0, 2 * views * gains.length), this.#shift);
      const filtered = { data: target.subarray(done * window.length), real: true, count: window.length };
      transformLines({
        ...lines,
        sign: 1,
        source: spectra,
        target: { ...filtered, first: Math.round(start), scale: window },
      });
    }
  }
}
