import {
  CHUNK,
  Scope,
  clamp,
  clear,
  kernels,
  tabulate,
  tasksFor,
  threadCount,
  transformLines,
  type LineSide,
  type Precision,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { halfCount, halfWeights, nextPeriod } from '../../projection/half-spectrum.js';
import type { Accuracy } from '../../projection/projector.js';

/** Frequencies for each task: a whole number of vectors and of cache lines. */
const FREQUENCIES_PER_TASK = 16;

/**
 * The weights that a map gives each pixel in a view, from Da, the map's integral from the pixel to the camera.
 * A view costs O(N² log N). Lengths are pixels, and every array lies in the module.
 */
export class RayDepths {
  readonly #precision: Precision;
  readonly #tolerance: number;
  readonly #size: number;
  readonly #period: number;
  readonly #pitch: number;
  readonly #taps: Reals;
  /** Of the map's rows, and of its columns. */
  readonly #spectra: Reals[];
  #counts = [0, 0];

  constructor(scope: Scope, size: number, { precision, tolerance }: Accuracy) {
    this.#precision = precision;
    this.#tolerance = tolerance;
    this.#size = size;
    // A ray at 45° moves a whole side along the lines, and must meet no copy of the map.
    this.#period = nextPeriod(2 * size);
    this.#pitch = halfCount(this.#period) + 3;
    const reach = clamp(Math.round(-Math.log10(tolerance)), 3, 12);
    this.#taps = scope.copyReals(precision, stepRule(reach));
    this.#spectra = [0, 1].map(() => scope.complexes(precision, size * this.#pitch));
  }

  setMap(map: Reals): void {
    using scope = new Scope();
    const length = this.#period;
    const scale = scope.copyReals(this.#precision, halfWeights(length));
    this.#counts = this.#spectra.map((data, axis) => {
      clear(data);
      const target = { data, count: scale.length, innerStep: this.#pitch, scale };
      transformLines({ length, sign: -1, source: this.#linesOf(map, axis), target, innerCount: this.#size });
      return this.#bandOf(data);
    });
  }

  /** exp(−Da): the share of a pixel's photons that reach the camera. */
  transmission(angle: number, weights: Reals): void {
    this.#exponentiate(angle, { toCamera: -1, whole: 0 }, weights, null);
  }

  /** exp(Da − Ra/2), where Ra is the integral along the whole ray, and its derivative across the rays. */
  compensation(angle: number, weights: Reals, slopes: Reals): void {
    this.#exponentiate(angle, { toCamera: 1, whole: -0.5 }, weights, slopes);
  }

  #exponentiate(
    angle: number,
    shares: Record<'toCamera' | 'whole', number>,
    values: Reals,
    slopes: Reals | null,
  ): void {
    using scope = new Scope();
    const [precision, size, length, pitch] = [this.#precision, this.#size, this.#period, this.#pitch];
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const axis = Math.abs(cos) >= Math.abs(sin) ? 0 : 1;
    // The way to the camera, across the lines and along them; and the detector's direction along them.
    const [across, along, detector] = axis === 0 ? [-cos, -sin, cos] : [-sin, -cos, -sin];
    // A derivative must hold no frequency that the detector lacks, for nothing in the data would cancel it.
    const count = Math.min(this.#counts[axis], slopes ? halfCount(length * Math.abs(across)) : Infinity);
    const outputs = slopes ? [values, slopes] : [values];
    const spectra = outputs.map(() => scope.complexes(precision, size * pitch));
    const reach = this.#taps.length;
    const job = {
      spectra: this.#spectra[axis],
      taps: this.#taps,
      depths: spectra[0],
      slopes: spectra[1] ?? null,
      scratch: scope.complexes(precision, 4 * threadCount() * (3 * size + 4 * reach)),
      lines: size,
      pitch,
      count,
      reach,
      chunk: FREQUENCIES_PER_TASK,
      turns: along / across / length,
      ofRunning: -shares.toCamera / across,
      ofWhole: ((across > 0 ? shares.toCamera : 0) + shares.whole) / Math.abs(across),
      ofDerivative: (2 * Math.PI) / length / detector,
      ofMap: (shares.toCamera * along) / detector,
    };
    kernels[precision].integrateRays(job, tasksFor(count, FREQUENCIES_PER_TASK));
    outputs.forEach((output, i) => {
      const source = { data: spectra[i], count, innerStep: pitch };
      transformLines({ length, sign: 1, source, target: this.#linesOf(output, axis), innerCount: size });
    });
    kernels[precision].exponentiateDepths({ values, slopes, count: size * size, chunk: CHUNK }, tasksFor(size * size));
  }

  #linesOf(data: Reals, axis: number): LineSide {
    const count = this.#size;
    return { data, real: true, count, step: axis === 0 ? 1 : count, innerStep: axis === 0 ? count : 1 };
  }

  /** How many frequencies matter. Those left out change no depth by more than a tenth of the tolerance. */
  #bandOf(spectra: Reals): number {
    let count = halfCount(this.#period);
    for (let dropped = 0; count > 1; count--) {
      for (let at = 2 * (count - 1); at < spectra.length; at += 2 * this.#pitch) {
        dropped += Math.abs(spectra[at]) + Math.abs(spectra[at + 1]);
      }
      if (dropped > this.#tolerance / 15) break;
    }
    return count;
  }
}

/** The weights at ±½, ±1½, … that integrate over [−½, ½] every polynomial of degree below 2 · reach. */
function stepRule(reach: number): Float64Array {
  return tabulate(reach, (j) => {
    // The pair's Lagrange polynomial, in powers of x².
    let powers = [0.5];
    for (let other = 0; other < reach; other++) {
      if (other === j) continue;
      const [root, last] = [(other + 0.5) ** 2, powers];
      powers = [...last, 0].map((value, n) => ((last[n - 1] ?? 0) - root * value) / ((j + 0.5) ** 2 - root));
    }
    return powers.reduce((sum, value, n) => sum + value / (4 ** n * (2 * n + 1)), 0);
  });
}
