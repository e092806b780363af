import {
  CHUNK,
  Scope,
  clear,
  combine,
  dot,
  kernels,
  multiplyBy,
  rowTasks,
  tasksFor,
  type Precision,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { convolution, type Convolution } from '../../filter/convolution.js';
import { FADE, fadingWindow } from '../../filter/fading-window.js';
import { rampAt } from '../../filter/filters.js';
import { ViewFilter } from '../../filter/view-filter.js';
import { cornerOf, type Geometry } from '../../geometry/geometry.js';
import { halfCount, nextPeriod } from '../../projection/half-spectrum.js';
import { Projector } from '../../projection/projector.js';
import { addProduct, multiplyReals } from '../multiply-reals.js';
import type { EmissionSettings } from '../settings.js';

const tableNames = ['gain', 'rates', 'cosines', 'sines', 'fadedCosines', 'fadedSines'] as const;

/**
 * The part of Novikov's formula that works within each view. With G = exp(Ra/2) g, the Hilbert transform H, and the
 * cosine c and sine s of φ = H Ra / 2, it is q = Hₐ G = c H(c G) + s H(s G), times the view's arc over 4π.
 */
export class NovikovFilter {
  /** Of the filtered views: the axis is in the middle, and they hold the whole shadow of the map. */
  readonly geometry: Geometry;
  /** Enough for a backprojection of the filtered views to be right within the field of view. */
  readonly leastPeriod: number;
  readonly #precision: Precision;
  readonly #arcs: Float64Array;
  readonly #centre: ViewFilter;
  readonly #projector: Projector;
  readonly #hilbert: Convolution;
  /** H followed by a derivative. */
  readonly #ramp: Convolution;
  readonly #window: Reals;
  /** exp(Ra/2), φ′, c and s; and the last two again, fading to zero outside the field of view. */
  readonly #tables: Record<(typeof tableNames)[number], Reals>;

  constructor(scope: Scope, settings: EmissionSettings, arcs: Float64Array) {
    const { precision } = settings;
    const { angles, size, detectors, center } = settings.geometry;
    const radius = Math.min(settings.radius, cornerOf(size));
    const faded = Math.floor(radius) + FADE;
    const reach = Math.max(faded, Math.ceil(Math.max(settings.radius, cornerOf(size))) + 4);
    const width = 2 * reach + 1;
    const ones = (length: number): Float64Array => new Float64Array(length).fill(1);
    this.geometry = { angles, size, detectors: width, center: reach, pixelSize: 1 };
    this.leastPeriod = radius + faded + 1;
    this.#precision = precision;
    this.#arcs = arcs.map((arc) => arc / (4 * Math.PI));
    const period = nextPeriod(2 * width);
    this.#centre = new ViewFilter(scope, {
      precision,
      period,
      pad: 0,
      start: center - reach,
      response: ones(halfCount(period)),
      window: ones(width),
      weights: { views: this.#arcs, columns: ones(detectors) },
    });
    this.#projector = new Projector(scope, this.geometry, settings);
    // As for the ramp, these kernels are sampled in space, so that their slow tails do not wrap around.
    this.#hilbert = convolution(scope, precision, this.geometry, (n) => (n % 2 ? 2 / (Math.PI * n) : 0));
    this.#ramp = convolution(scope, precision, this.geometry, (n) => 2 * Math.PI * rampAt(Math.abs(n)));
    const window = new Float64Array(width);
    window.set(fadingWindow(faded), reach - faded);
    this.#window = scope.copyReals(precision, window);
    const [gain, rates, cosines, sines, fadedCosines, fadedSines] = tableNames.map(() => this.allocate(scope));
    this.#tables = { gain, rates, cosines, sines, fadedCosines, fadedSines };
  }

  /** Room for filtered views. */
  allocate(scope: Scope): Reals {
    return scope.reals(this.#precision, this.geometry.angles.length * this.geometry.detectors);
  }

  setMap(map: Reals): void {
    using scope = new Scope();
    const { gain, rates, ...turned } = this.#tables;
    const [views, width, count] = [this.geometry.angles.length, this.geometry.detectors, gain.length];
    const angles = this.allocate(scope);
    this.#projector.project(map, gain);
    multiplyBy(0.5, gain);
    this.#hilbert(gain, angles);
    this.#ramp(gain, rates);
    const { chunk, tasks } = rowTasks(views, width);
    kernels[this.#precision].turnViews({ ...turned, angles, window: this.#window, views, width, chunk }, tasks);
    kernels[this.#precision].exponentiateDepths({ values: gain, slopes: null, count, chunk: CHUNK }, tasksFor(count));
  }

  /** Writes q and q′. For a half turn, Hₐ G′ is added to q′: it is all that a view tells of the one opposite. */
  apply(sinogram: Reals, values: Reals, slopes: Reals, isHalfTurn: boolean = false): void {
    using scope = new Scope();
    const { rates, cosines, sines, fadedCosines, fadedSines } = this.#tables;
    const [data, part, filtered] = [0, 1, 2].map(() => this.allocate(scope));
    this.#balance(sinogram, data);
    for (const array of [values, slopes]) clear(array);
    // The derivative of c is −φ′ s, and that of s is φ′ c.
    for (const [inner, outer, sign, other] of [
      [cosines, fadedCosines, -1, fadedSines],
      [sines, fadedSines, 1, fadedCosines],
    ] as const) {
      multiplyReals(part, inner, data);
      this.#ramp(part, filtered);
      addProduct(slopes, isHalfTurn ? 2 : 1, outer, filtered);
      this.#hilbert(part, filtered);
      addProduct(values, 1, outer, filtered);
      multiplyReals(filtered, rates, filtered);
      if (isHalfTurn) {
        multiplyReals(part, rates, part);
        this.#hilbert(part, part);
        combine(filtered, 1, filtered, 1, part);
      }
      addProduct(slopes, sign, other, filtered);
    }
  }

  /** ∬ G² dt dθ. */
  energyOf(sinogram: Reals): number {
    using scope = new Scope();
    const [data, width] = [this.allocate(scope), this.geometry.detectors];
    this.#balance(sinogram, data);
    return this.#arcs.reduce((sum, arc, view) => {
      const row = data.subarray(view * width, (view + 1) * width);
      return sum + (4 * Math.PI * dot(row, row)) / arc;
    }, 0);
  }

  #balance(sinogram: Reals, target: Reals): void {
    this.#centre.apply(sinogram, target);
    multiplyReals(target, this.#tables.gain, target);
  }
}
