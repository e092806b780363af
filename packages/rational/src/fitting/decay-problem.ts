import { asMatrix, clamp, kernels, type Scope } from '@offgrid/core-wasm/internal';
import type { ModalProblem } from './modal-fit.js';

/** Measurements in order of time, which runs from 0 to 1. A weight is the reciprocal of an error. */
export interface Decay {
  readonly times: Float64Array;
  readonly values: Float64Array;
  readonly weights: Float64Array;
}

/** Above it a rate moves by factors. Below it, it moves by differences, and so can pass through 0. */
const SLOW_RATE = 0.1;
const FASTEST_GROWTH = 300;
/** A term that has fallen by exp(−this) is lost in rounding. */
export const GONE = 40;
/** A record of up to this many values is searched as it is. */
const MOST_UNBINNED = 1000;
/** Early times keep a bin each, and each later bin holds this share of all the times before it. */
const BIN_GROWTH = 0.01;

/** A term that falls faster is gone by the second time. */
export function fastestRate({ times }: Decay): number {
  return Math.min(1e100, GONE / (times.find((time) => time > 0) ?? 1));
}

export function decayProblem(scope: Scope, decay: Decay, hasBaseline: boolean): ModalProblem {
  const times = scope.copy(Float64Array, decay.times);
  const weights = scope.copy(Float64Array, decay.weights);
  const data = scope.copy(
    Float64Array,
    decay.values.map((value, i) => value * weights[i]),
  );
  const fastest = fastestRate(decay);
  return {
    data: asMatrix(data, data.length, 1, false),
    fixed: asMatrix(weights, data.length, Number(hasBaseline), false),
    fill: (mode, first, count) =>
      kernels.double.exponentialColumns({ mode, times, weights, first, count, hasComplexRows: false }, 1),
    move(mode, step) {
      const place = Math.asinh(mode.re / SLOW_RATE) + clamp(step.re / Math.hypot(mode.re, SLOW_RATE), -1, 1);
      const re = clamp(SLOW_RATE * Math.sinh(place), -fastest, FASTEST_GROWTH);
      return { re, im: 0, isReal: true, origin: re > 1 ? 1 : 0 };
    },
  };
}

/** A long record averaged into a few hundred bins, on which a search for the rates is cheap. */
export function summarize(decay: Decay): Decay {
  const count = decay.times.length;
  if (count <= MOST_UNBINNED) return decay;
  const bins: number[][] = [];
  for (let first = 0, end = 1; first < count; first = end, end += Math.ceil(BIN_GROWTH * end)) {
    let [mass, time, value] = [0, 0, 0];
    for (let i = first; i < Math.min(end, count); i++) {
      const share = decay.weights[i] ** 2;
      mass += share;
      time += share * decay.times[i];
      value += share * decay.values[i];
    }
    if (mass > 0) bins.push([time / mass, value / mass, Math.sqrt(mass)]);
  }
  const [times, values, weights] = [0, 1, 2].map((part) => Float64Array.from(bins, (bin) => bin[part]));
  return { times, values, weights };
}
