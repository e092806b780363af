import {
  kernels,
  nextFastLength,
  precisionOf,
  requireMemory,
  rowTasks,
  tabulate,
  tabulatePolar,
  type Reals,
} from '@offgrid/core-wasm/internal';
import type { Geometry } from '../geometry/geometry.js';

/** A fast length that is a multiple of 16. It is transformed sooner than a slightly shorter one with more odd factors. */
export function nextPeriod(least: number): number {
  return 16 * nextFastLength(least / 16);
}

/** The frequencies from 0 up that describe a real line of this period. */
export function halfCount(period: number): number {
  return Math.floor(period / 2) + 1;
}

/** The weights with which the real part of a sum over the half spectrum is the inverse transform. */
export function halfWeights(period: number): Float64Array {
  return tabulate(halfCount(period), (k) => (k === 0 || 2 * k === period ? 1 : 2) / period);
}

/** The complex factors that weigh each frequency and move a line by `shift` samples toward higher indices. */
export function shiftFactors(weights: Float64Array, period: number, shift: number): Float64Array {
  const step = (-2 * Math.PI * shift) / period;
  return tabulatePolar(
    weights.length,
    (k) => step * k,
    (k) => weights[k],
  );
}

/**
 * 1 for each view that stands for its negative frequencies. Of each line through the image's spectrum we take the half
 * whose first coordinate is positive, which halves the NUFFT's grid.
 */
export function mirroredViews(angles: Float64Array): Uint8Array {
  return Uint8Array.from(angles, (angle) => Number(Math.sin(angle) > 0));
}

/** Each of a view's frequencies takes two coordinates, and their sorted record. */
const FREQUENCY_BYTES = 40;

export function requireRoomForSpectra({ angles, size }: Geometry, frequencies: number): void {
  const views = angles.length;
  requireMemory(FREQUENCY_BYTES * views * frequencies, `the spectra of ${views} views of a ${size} × ${size} image`);
}

/** Multiplies each row of spectra by the factors, after conjugating the mirrored rows; or applies the adjoint. */
export function shiftSpectra(spectra: Reals, factors: Reals, mirrored: Uint8Array, adjoint: boolean = false): void {
  const views = spectra.length / factors.length;
  const count = factors.length / 2;
  const { chunk, tasks } = rowTasks(views, count);
  kernels[precisionOf(spectra)].shiftSpectra({ spectra, factors, mirrored, views, count, chunk, adjoint }, tasks);
}
