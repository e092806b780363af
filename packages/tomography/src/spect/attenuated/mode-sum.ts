import {
  CHUNK,
  REAL_BYTES,
  Scope,
  clear,
  combine,
  dot,
  kernels,
  memoryLeft,
  nextFastLength,
  requireMemory,
  rowTasks,
  tabulate,
  tasksFor,
  transformLines,
  type Progress,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { directionsOf } from '../../geometry/arcs.js';
import { clearOutsideDisc } from '../../geometry/disc.js';
import { Projector } from '../../projection/projector.js';
import type { EmissionSettings } from '../settings.js';
import { highestMode } from './highest-mode.js';
import type { NovikovFilter } from './novikov-filter.js';
import type { RayDepths } from './ray-depths.js';

/** The sum ends when this many terms in a row are small. A symmetric body has runs of terms that vanish. */
const QUIET_TERMS = 6;

/**
 * The weighted backprojection in O(modes · N² log N). With the weight as a Fourier series in the angle, each term is
 * an image times a plain backprojection. The weight E and its derivative share one series, as E + i E′.
 */
export class ModeSum {
  readonly #scope: Scope;
  readonly #filter: NovikovFilter;
  readonly #settings: EmissionSettings;
  readonly #pairs: Int32Array;
  readonly #projector: Projector;
  /** Complex numbers from one mode to the next. It is not a power of two, which would crowd the cache's sets. */
  readonly #pitch: number;
  #series: { modes: Reals; length: number; highest: number; isFixed: boolean } | undefined;

  constructor(scope: Scope, filter: NovikovFilter, settings: EmissionSettings) {
    const { geometry, leastPeriod } = filter;
    const pairs = pairOpposites(geometry, settings.tolerance);
    const angles = Float64Array.from(pairs, ([view]) => geometry.angles[view]);
    this.#scope = scope;
    this.#filter = filter;
    this.#settings = settings;
    this.#pairs = scope.copy(Int32Array, pairs.flat());
    this.#projector = new Projector(scope, { ...geometry, angles }, settings, leastPeriod);
    this.#pitch = geometry.size ** 2 + 24;
  }

  /** Expands the weights of the current map. With `'auto'` it declines if the direct sum is the better way. */
  expand(depths: RayDepths, count: number | 'auto'): void {
    if (this.#series) this.#scope.free(this.#series.modes);
    this.#series = undefined;
    const { geometry, precision } = this.#settings;
    const isFixed = count !== 'auto';
    const highest = isFixed ? (count - 1) / 2 : highestMode(depths, this.#settings);
    if (highest === undefined) return;
    // The modes that are cut off must not come back as aliases of the low ones, which the data weigh most.
    const half = nextFastLength(isFixed ? Math.max(count, Math.min(96, geometry.angles.length / 2)) : highest + 1);
    const [length, pitch, pixels] = [2 * half, this.#pitch, geometry.size ** 2];
    const bytes = 2 * length * pitch * REAL_BYTES[precision];
    if (!isFixed && bytes > memoryLeft() / 2) return;
    requireMemory(bytes, `the weights of a ${geometry.size} × ${geometry.size} map at ${length} angles`);

    using scope = new Scope();
    const modes = this.#scope.complexes(precision, length * pitch);
    const [weights, slopes] = [0, 1].map(() => scope.reals(precision, pixels));
    for (let j = 0; j < half; j++) {
      depths.compensation((Math.PI * j) / half, weights, slopes);
      const [front, behind] = [j, j + half].map((row) => modes.subarray(2 * row * pitch));
      kernels[precision].pairWeights({ weights, slopes, front, behind, count: pixels, chunk: CHUNK }, tasksFor(pixels));
    }
    const side = { data: modes, step: pitch, innerStep: 1 };
    transformLines({ length, sign: -1, source: side, target: side, innerCount: pixels, factor: 1 / length });
    this.#series = { modes, length, highest, isFixed };
  }

  /**
   * Adds the first views under the weight and the second under its derivative, and says whether it could. A term is
   * the product of a mode of the weight and one of the data, so the terms fade well before the weight's modes do.
   */
  tryAdding([first, second]: readonly Reals[], image: Reals, report: Progress): boolean {
    if (!this.#series) return false;
    using scope = new Scope();
    const { modes, length, highest, isFixed } = this.#series;
    const { precision, tolerance, radius } = this.#settings;
    const { angles, size, detectors: width } = this.#filter.geometry;
    const [pairs, rows, count] = [this.#pairs, this.#pairs.length / 2, image.length];
    const { chunk, tasks } = rowTasks(rows, width);
    const [term, re, im] = [0, 1, 2].map(() => scope.reals(precision, count));
    const [target, factors] = [rows * width, 2 * angles.length].map((room) => scope.reals(precision, room));
    const energies: number[] = [];
    for (let order = 0; order <= highest; order++) {
      clear(term);
      for (const m of new Set([order, -order])) {
        // The two parts of exp(−imθ) (first + i second).
        [re, im].forEach((part, quarters) => {
          const phaseAt = (i: number): number => m * angles[i >> 1] + ((quarters - (i & 1)) * Math.PI) / 2;
          factors.set(tabulate(factors.length, (i) => Math.cos(phaseAt(i))));
          kernels[precision].foldViews({ first, second, factors, pairs, target, rows, width, chunk }, tasks);
          this.#projector.backproject(target, part);
        });
        const mode = modes.subarray(2 * ((m + length) % length) * this.#pitch);
        kernels[precision].addMode({ mode, re, im, target: term, count, chunk: CHUNK }, tasksFor(count));
      }
      clearOutsideDisc(term, size, radius);
      combine(image, 1, image, 1, term);
      report((order + 1) / (highest + 1));
      energies.push(dot(term, term));
      const recent = energies.slice(-QUIET_TERMS).reduce((a, b) => a + b);
      if (!isFixed && 3 * order >= highest && recent <= (tolerance / 2) ** 2 * dot(image, image)) break;
    }
    return true;
  }
}

/** Opposite views share their rays, so one backprojection serves both. A view with no partner is paired with −1. */
function pairOpposites({ angles, size }: NovikovFilter['geometry'], tolerance: number): number[][] {
  return directionsOf(angles, Math.PI).flatMap(({ views }) => {
    const apart = angles[views[0]] - angles[views[views.length - 1]];
    const isPair = views.length === 2 && Math.cos(apart) < 0 && size * Math.abs(Math.sin(apart)) < tolerance;
    return isPair ? [views] : views.map((view) => [view, -1]);
  });
}
