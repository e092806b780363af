import { tabulate } from '@offgrid/core-wasm/internal';
import { leastSquares } from './least-squares.js';

/**
 * A window is the weights φⱼ(z) with which a point, z/2 cells from the middle of `width` cells, meets cell j.
 * For every frequency θ in the band |θ| ≤ π / oversampling they satisfy
 *
 *     correction(θ) · Σⱼ φⱼ(z) exp(iθ dⱼ) ≈ exp(iθ z/2),   dⱼ = j − (width − 1)/2.
 *
 * The correction is fixed first, and the weights are then the polynomials that fit this best in least squares. They
 * are not the samples of any one smooth function, and are several times more accurate than a prolate window's.
 */
export interface WindowShape {
  readonly width: number;
  readonly oversampling: number;
  /** The two parameters of `correctionAt`. */
  readonly stretch: number;
  readonly power: number;
}

export interface Window {
  readonly width: number;
  readonly oversampling: number;
  /** Each weight is a polynomial with this many terms. */
  readonly terms: number;
  /** For each weight from the last inward to the middle one, its coefficients from the highest power down. */
  readonly coefficients: Float64Array;
  /** The correction as a Chebyshev series in 2t² − 1, where t = θ · oversampling / π. */
  readonly correction: Float64Array;
}

/** Frequencies at which the fit is made, and offsets at which exp(iθz/2) is made a polynomial. */
const FREQUENCIES = 48;
const OFFSETS = 12;
const CORRECTION_NODES = 28;

/** At t = θ · oversampling / π. With a stretch and a power of 1, it is close to that of a Kaiser–Bessel window. */
export function correctionAt({ width, oversampling, stretch, power }: WindowShape, t: number): number {
  const edge = 2 * oversampling - 1;
  const beta = (stretch * Math.PI * width * edge) / (2 * oversampling);
  const square = (t / (stretch * edge)) ** 2;
  const root = Math.sqrt(1 - square);
  // beta · (1 − root) would cancel.
  return Math.exp((beta * square) / (1 + root)) * root ** power;
}

/** For each θ, the coefficients of the even or the odd powers of z in a polynomial for cos(θz/2) or sin(θz/2). */
export type WaveFit = (thetas: readonly number[], parity: number, powers: number) => number[][];

const fitRealOffsets: WaveFit = (thetas, parity, powers) => {
  const wave = parity ? Math.sin : Math.cos;
  const offsets = tabulate(OFFSETS, (i) => Math.cos((Math.PI * (i + 0.5)) / (2 * OFFSETS)));
  return leastSquares(
    Array.from({ length: powers }, (_, k) => offsets.map((z) => z ** (2 * k + parity))),
    thetas.map((theta) => offsets.map((z) => wave((theta * z) / 2))),
  );
};

/** Fits the weights. The correction's series is cut where what is left is below `negligible`. */
export function designWindow(
  shape: WindowShape,
  terms: number,
  negligible: number,
  fitWaves: WaveFit = fitRealOffsets,
): Window {
  const { width, oversampling } = shape;
  const coefficients = new Float64Array(Math.ceil(width / 2) * terms);
  for (const parity of [0, 1]) {
    fitOneParity(shape, parity, Math.ceil((terms - parity) / 2), fitWaves).forEach((taps, k) => {
      taps.forEach((value, pair) => (coefficients[(pair + 1) * terms - 1 - (2 * k + parity)] = value));
    });
  }
  return { width, oversampling, terms, coefficients, correction: correctionSeries(shape, negligible) };
}

/** By symmetry the even powers of z fit the cosine and the odd ones the sine. Returns [power][pair of taps]. */
function fitOneParity(shape: WindowShape, parity: number, powers: number, fitWaves: WaveFit): number[][] {
  const wave = parity ? Math.sin : Math.cos;
  // Chebyshev nodes, with the weights that make their sum a mean over the band.
  const angles = Array.from({ length: FREQUENCIES }, (_, i) => (Math.PI * (i + 0.5)) / (2 * FREQUENCIES));
  const thetas = angles.map((angle) => (Math.PI * Math.cos(angle)) / shape.oversampling);
  const weights = angles.map((angle) => Math.sqrt(Math.sin(angle)));
  const corrected = angles.map((angle, i) => weights[i] * correctionAt(shape, Math.cos(angle)));

  const polynomials = fitWaves(thetas, parity, powers);
  const responses = Array.from({ length: Math.ceil((shape.width - parity) / 2) }, (_, pair) => {
    const distance = (shape.width - 1) / 2 - pair;
    return tabulate(FREQUENCIES, (i) => corrected[i] * (distance ? 2 : 1) * wave(thetas[i] * distance));
  });
  const targets = Array.from({ length: powers }, (_, k) =>
    tabulate(FREQUENCIES, (i) => weights[i] * polynomials[i][k]),
  );
  return leastSquares(responses, targets);
}

function correctionSeries(shape: WindowShape, negligible: number): Float64Array {
  const n = CORRECTION_NODES;
  const values = tabulate(n, (i) => correctionAt(shape, Math.cos((Math.PI * (i + 0.5)) / (2 * n))));
  const cosines = tabulate(4 * n, (i) => Math.cos((Math.PI * i) / (2 * n)));
  const series = tabulate(
    n,
    (k) => values.reduce((sum, value, i) => sum + value * cosines[(k * (2 * i + 1)) % (4 * n)], 0) * ((k ? 2 : 1) / n),
  );
  const cut = series.findIndex((term) => Math.abs(term) < Math.max(negligible, 2e-16 * series[0]));
  return series.slice(0, cut < 0 ? n : cut);
}
