// The four experiments of Haut, Babb, Martinsson and Wingate (2014), section 4.
import { fft } from '@offgrid/core-wasm';
import { exactFields, scatteredPoints, type Mode } from '../../../evolution/test/fourier-modes.js';
import type { Surface } from './explicit.js';
import { largestDifference } from '../largest-error.js';

const { sin, cos, PI } = Math;

export const TOLERANCE = 1e-10;

export type Water = Record<'u' | 'v' | 'eta', Surface>;

/** Equation (29), and with twice the wavenumbers, (30). */
export function waterStart(times: number): Water {
  const k = 2 * PI * times;
  return {
    u: (x, y) => cos(3 * k * x) * cos(2 * k * y) - 4 * sin(3 * k * x) * sin(2 * k * y),
    v: (x, y) => cos(3 * k * x) * cos(3 * k * y),
    eta: (x, y) => sin(3 * k * x) * cos(2 * k * y) - (cos(2 * k * x) * sin(k * y)) / 5,
  };
}

/** Equation (31). */
export const bumpStart: Water = { ...waterStart(1), eta: (x, y) => Math.exp(-100 * ((x - 0.5) ** 2 + (y - 0.5) ** 2)) };

/** Equation (33), its gradient, and the square root of the paper's κ. */
export const varying = {
  u: (x: number, y: number): number => sin(2 * PI * x) * sin(2 * PI * y) + sin(4 * PI * x) * sin(4 * PI * y),
  ux: (x: number, y: number): number =>
    2 * PI * (cos(2 * PI * x) * sin(2 * PI * y) + 2 * cos(4 * PI * x) * sin(4 * PI * y)),
  speed: (x: number, y: number): number => (((3 + sin(4 * PI * x)) / 4) * ((3 + sin(4 * PI * y)) / 4)) ** 0.25,
};

/** Points all over the square, and the elements' corners and edges, where errors are largest. */
export function checkPoints(): Float64Array[] {
  const [x, y] = scatteredPoints(1500);
  const lattice = [...Array(24 * 24).keys()];
  return [
    Float64Array.of(...x, ...lattice.map((i) => (i % 24) / 24)),
    Float64Array.of(...y, ...lattice.map((i) => Math.floor(i / 24) / 24)),
  ];
}

/** u, v and η at the points for any time, from the start's Fourier modes. */
export function exactWater(
  start: Water,
  coriolis: number,
  [x, y]: readonly Float64Array[],
): (time: number) => Float64Array[] {
  const size = 64;
  const spectra = [start.u, start.v, start.eta].map((f) => {
    const data = new Float64Array(size * size).map(
      (_, i) => f((i % size) / size, Math.floor(i / size) / size) / size ** 2,
    );
    return fft({ data, shape: [size, size], dtype: 'float64' }).data;
  });
  const signed = (index: number): number => (index < size / 2 ? index : index - size);
  const modes = Array.from({ length: size * size }, (_, i): Mode => {
    const amplitudes = spectra.map((spectrum) => [spectrum[2 * i], spectrum[2 * i + 1]]);
    return { m: signed(i % size), n: signed(Math.floor(i / size)), amplitudes };
  }).filter(({ amplitudes }) => Math.hypot(...amplitudes.flat()) > 1e-14);
  return (time) => Object.values(exactFields(modes, coriolis, time)).map((f) => x.map((_, i) => f(x[i], y[i])));
}

export function largestInAnyField(actual: readonly Float64Array[], exact: readonly Float64Array[]): number {
  return Math.max(...exact.map((field, k) => largestDifference(actual[k], field)));
}
