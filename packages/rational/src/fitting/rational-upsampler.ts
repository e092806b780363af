import {
  Scope,
  asMatrix,
  findPeak,
  kernels,
  multiplyComplex,
  nextFastLength,
  tabulatePolar,
  transformLines,
} from '@offgrid/core-wasm/internal';
import { chooseRank } from './choose-rank.js';
import { hankelOf } from './hankel.js';
import { fitCoefficients, residualsOf, type ModalFit, type ModalProblem, type Mode } from './modal-fit.js';
import { modulus, scaleOf, scaled } from './numbers.js';
import { SignalSubspace, type Spectrum } from './signal-subspace.js';

export interface UpsamplingOptions {
  /** Singular values below this share of the largest give no pole. Nor do those that are lost in noise. */
  readonly threshold: number;
  /** With `'l1'`, a fit whose ℓ² residues miss the threshold gets those of least absolute error. */
  readonly norm: 'l1' | 'l2';
}

/**
 * The least distance of a pole from the real axis, in samples. A nearer one can hide a spike between two samples.
 * Fitted on projections of ellipses: from 0.5 to 1 the error is within a fifth of its least.
 */
const CLEARANCE = 0.7;
const MOST_POLES = 96;
/** A view rarely has fewer poles, and each look at the singular values costs as much as several steps. */
const FIRST_STEPS = 36;
const REWEIGHTINGS = 6;

/**
 * Doubles the sampling of a function with a few sharp features, after Reynolds, Beylkin and Monzón (2013). Its Fourier
 * coefficients are nearly a short sum of exponentials, whose ratios are the poles of a rational function that carries on
 * past the Nyquist frequency. What that function misses is interpolated as band-limited, so no detail is lost.
 */
export class RationalUpsampler {
  readonly #count: number;
  readonly #period: number;
  readonly #options: UpsamplingOptions;
  /** exp(2πix) at the samples, and halfway to the next. */
  readonly #circles: readonly Float64Array[];
  readonly #halfShift: Float64Array;

  constructor(scope: Scope, count: number, options: UpsamplingOptions) {
    const period = (this.#period = nextFastLength(count));
    this.#count = count;
    this.#options = options;
    this.#circles = [0, 0.5].map((shift) => {
      const angleAt = (j: number): number => (2 * Math.PI * (j + shift)) / period;
      return scope.copy(Float64Array, tabulatePolar(period, angleAt));
    });
    // Each frequency but the first also stands for its negative.
    const phases = tabulatePolar(Math.ceil(period / 2), (k) => (Math.PI * k) / period);
    const factors = phases.map((part, i) => ((i < 2 ? 1 : 2) * part) / period);
    this.#halfShift = scope.copy(Float64Array, factors);
  }

  /** Writes the samples and the values halfway between them, 2 · count − 1 in all. */
  upsample(samples: Float32Array | Float64Array, target: Float32Array | Float64Array): void {
    using scope = new Scope();
    const last = this.#count - 1;
    // Without the line through its ends the function is continuous as a periodic one.
    const line = (x: number): number => samples[0] + ((samples[last] - samples[0]) * x) / Math.max(1, last);
    const scale = scaleOf(samples);
    const data = scope.allocate(Float64Array, this.#period).fill(0);
    for (let j = 0; j <= last; j++) data[j] = (samples[j] - line(j)) / scale;

    const { fit, residuals } = this.#fitResidues(scope, data, this.#findPoles(data));
    const missed = this.#shiftByHalf(scope, residuals);
    // With minus that as the data, the residuals are minus the sum of the two parts.
    for (let j = 0; j < missed.length; j++) missed[j] = -missed[j];
    const halves = residualsOf(scope, this.#problem(scope, missed, 1), fit).data;
    for (let j = 0; j <= last; j++) target[2 * j] = samples[j];
    for (let j = 0; j < last; j++) target[2 * j + 1] = line(j + 0.5) - scale * halves[j];
  }

  #findPoles(data: Float64Array): Mode[] {
    using scope = new Scope();
    const coefficients = this.#spectrum(scope, data).subarray(2);
    if (coefficients.length < 8) return [];
    const subspace = new SignalSubspace(scope, hankelOf(scope, coefficients, false));
    subspace.extendTo(FIRST_STEPS);
    const enough = ({ values }: Spectrum): number => {
      const rank = values.findIndex((value) => value <= this.#options.threshold * values[0]);
      return rank < 0 ? Infinity : rank;
    };
    const largest = Math.exp((-2 * Math.PI * CLEARANCE) / this.#period);
    const rank = chooseRank(subspace, { enough, most: MOST_POLES, patience: 0 });
    // Aliasing puts some nodes outside the circle. Their mirror images mark the same features.
    return subspace.nodes(rank).map((node) => {
      const size = modulus(node);
      return { ...scaled(node, Math.min(1, largest / size, size ** -2)), isReal: false, origin: 0 };
    });
  }

  #fitResidues(scope: Scope, data: Float64Array, poles: Mode[]): { fit: ModalFit; residuals: Float64Array } {
    const plain = this.#problem(scope, data, 0);
    let fit = fitCoefficients(plain, poles);
    let residuals = residualsOf(scope, plain, fit).data;

    if (this.#options.norm === 'l2' || findPeak(residuals) <= this.#options.threshold * findPeak(data))
      return { fit, residuals };

    // Least squares with each row weighted by its last residual converges to the least ℓ¹ norm.
    for (let round = 0; round < REWEIGHTINGS; round++) {
      const floor = Math.max(1e-14, residuals.map(Math.abs).sort()[residuals.length >> 2]);
      const weights = residuals.map((residual) => Math.sqrt(floor / Math.max(floor, Math.abs(residual))));
      const weighted = data.map((x, j) => x * weights[j]);
      fit = fitCoefficients(this.#problem(scope, scope.copy(Float64Array, weighted), 0, weights), poles);
      residuals = residualsOf(scope, plain, fit).data;
    }
    return { fit, residuals };
  }

  #problem(scope: Scope, data: Float64Array, grid: 0 | 1, given?: Float64Array): ModalProblem {
    const weights = scope.allocate(Float64Array, data.length).fill(1);
    if (given) weights.set(given);
    const circle = this.#circles[grid];
    return {
      data: asMatrix(data, data.length, 1, false),
      fixed: asMatrix(weights, data.length, 1, false),
      fill: (mode, first, count) =>
        kernels.double.periodicColumns(
          { mode, circle: circle.subarray(2 * first), weights: weights.subarray(first), count },
          1,
        ),
      move: (mode) => mode,
    };
  }

  /** The frequencies below the Nyquist frequency, whose own wave is zero halfway between the samples. */
  #spectrum(scope: Scope, data: Float64Array): Float64Array {
    const spectrum = scope.allocate(Float64Array, this.#halfShift.length);
    const target = { data: spectrum, count: spectrum.length / 2 };
    transformLines({ length: this.#period, sign: -1, source: { data, real: true }, target });
    return spectrum;
  }

  #shiftByHalf(scope: Scope, data: Float64Array): Float64Array {
    const spectrum = this.#spectrum(scope, data);
    const shifted = scope.allocate(Float64Array, data.length);
    multiplyComplex(spectrum, this.#halfShift, spectrum);
    const source = { data: spectrum, count: spectrum.length / 2 };
    transformLines({ length: this.#period, sign: 1, source, target: { data: shifted, real: true } });
    return shifted;
  }
}
