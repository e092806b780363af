import {
  LANES,
  Scope,
  clear,
  kernels,
  memoryLeft,
  precisionOf,
  requireFinite,
  resultArray,
  sizeOf,
  startProgress,
  threadCount,
  type Precision,
  type Progress,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { viewVectorsOf, type Geometry } from '../../geometry/geometry.js';
import type { RealArray } from '../../geometry/stacks.js';
import { safeFrom, type SliceJob } from '../../map-slices.js';
import type { Attenuation } from '../read-attenuation.js';

/** In the order of native/spect/osem.c. */
const passes = ['project', 'backproject', 'ones', 'ratios'] as const;

/** Some slices of the caller's input and of the result. */
export interface Group {
  readonly sources: Reals[];
  readonly targets: Reals[];
}

/** Joseph's projector with attenuation, on a group of slices that lie side by side in the vectors' lanes. */
export class RayTracer {
  readonly images: Reals;
  /** Backprojections are added to it. */
  readonly sums: Reals;
  readonly sinograms: Reals;
  readonly #maps: Reals;
  readonly #directions: Float64Array;
  readonly #geometry: Geometry;
  readonly #precision: Precision;
  readonly #capacity: number;
  #blocks = 0;

  /** `extraImages` is how many more arrays like `images` the caller will need. */
  constructor(scope: Scope, geometry: Geometry, input: RealArray, extraImages: number = 0) {
    const { angles, detectors, size } = geometry;
    const precision = (this.#precision = precisionOf(input.data));
    const [pixels, rays] = [(size + 2) ** 2, angles.length * detectors];
    const affordable = Math.floor(memoryLeft() / 2 / (16 * (rays + (3 + extraImages) * pixels)));
    const needed = Math.ceil(sizeOf(input.shape.slice(0, -2)) / LANES[precision]);
    // The slices are independent, so the group's size changes no result.
    const capacity = LANES[precision] * Math.max(1, Math.min(needed, affordable, threadCount()));
    [this.images, this.sums, this.#maps] = [0, 1, 2].map(() => scope.reals(precision, capacity * pixels));
    this.sinograms = scope.reals(precision, capacity * rays);
    this.#directions = scope.copy(Float64Array, viewVectorsOf(angles));
    this.#geometry = geometry;
    this.#capacity = capacity;
  }

  /** Carries a stack through in groups. Each starts with its maps loaded and every other array cleared. */
  mapGroups(job: SliceJob, attenuation: Attenuation, map: (group: Group, report: Progress) => void): RealArray {
    const { input, shape, options } = job;
    const report = startProgress(options);
    const leading = input.shape.slice(0, -2);
    const slices = sizeOf(leading);
    requireFinite(input, job.name);
    const result = resultArray([...leading, ...shape], input.dtype, options?.out);
    const stacks = [safeFrom(result.data, input.data), result.data];
    for (let first = 0; first < slices; first += this.#capacity) {
      const count = Math.min(this.#capacity, slices - first);
      const [sources, targets] = stacks.map((data) => {
        const length = data.length / slices;
        return Array.from({ length: count }, (_, i) => data.subarray((first + i) * length, (first + i + 1) * length));
      });
      this.#blocks = Math.ceil(count / LANES[this.#precision]);
      for (const array of [this.images, this.sums, this.#maps, this.sinograms]) clear(array);
      for (let i = 0; i < count; i++) this.load(attenuation.at(first + i), this.#maps, i, this.#geometry.pixelSize);
      map({ sources, targets }, (fraction) => report((first + fraction * count) / slices));
      report((first + count) / slices);
    }
    return result;
  }

  /** One pass over the views, with lengths in pixels. `'ratios'` backprojects the sinograms over the projected images. */
  trace(pass: (typeof passes)[number], views: readonly number[], sums: Reals = this.sums): void {
    using scope = new Scope();
    const { angles, detectors, size, center } = this.#geometry;
    const job = {
      images: this.images,
      maps: this.#maps,
      sinograms: this.sinograms,
      directions: this.#directions,
      sums,
      count: views.length,
      viewCount: angles.length,
      detectors,
      size,
      center,
      pass: passes.indexOf(pass),
      views: scope.copy(Uint32Array, views),
      scratch: scope.reals(this.#precision, threadCount() * size * LANES[this.#precision]),
    };
    kernels[this.#precision].traceRays(job, this.#blocks);
  }

  /** Puts a slice from outside the module, times a factor, at place `index` of one of the arrays. */
  load(source: Reals, array: Reals, index: number, factor: number): void {
    using scope = new Scope();
    this.#move(scope.copyReals(this.#precision, source), array, index, factor, false);
  }

  /** The reverse of `load`. */
  unload(target: Reals, array: Reals, index: number, factor: number): void {
    using scope = new Scope();
    const slice = scope.reals(this.#precision, target.length);
    this.#move(slice, array, index, factor, true);
    target.set(slice);
  }

  #move(slice: Reals, array: Reals, index: number, factor: number, outward: boolean): void {
    const { angles, detectors, size } = this.#geometry;
    const lanes = LANES[this.#precision];
    const [rows, columns, border] = array === this.sinograms ? [angles.length, detectors, 0] : [size, size, 1];
    const pitch = columns + 2 * border;
    const vector = Math.floor(index / lanes) * (rows + 2 * border) * pitch + border * (pitch + 1);
    const lane = array.subarray(vector * lanes + (index % lanes));
    kernels[this.#precision].moveLane({ slice, lane, rows, columns, pitch, factor, outward }, 1);
  }
}
