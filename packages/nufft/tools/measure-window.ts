import { correctionAt, designWindow, type WindowShape } from '../src/window/window.js';

export interface WindowQuality {
  /** The root mean square error over the band, at the worst offset. */
  error: number;
  /** The largest error at any frequency and offset, over `error`. */
  peak: number;
  /** How much the correction magnifies the grid's rounding errors. */
  gain: number;
}

/** Measures a window against the exponentials that it stands for, with polynomials long enough not to matter. */
export function measureWindow(shape: WindowShape, frequencies: number = 200, offsets: number = 12): WindowQuality {
  const { width, terms, coefficients } = designWindow(shape, 15, 1);
  const taps = Array.from({ length: offsets + 1 }, (_, i) =>
    Array.from({ length: width }, (_, j) => {
      const pair = Math.min(j, width - 1 - j);
      const z = (j === pair ? -i : i) / offsets;
      return coefficients.subarray(pair * terms, (pair + 1) * terms).reduce((sum, c) => sum * z + c);
    }),
  );
  const squares = taps.map(() => 0);
  let largest = 0;
  let corrections = 0;
  for (let f = 0; f <= frequencies; f++) {
    const share = (f === 0 || f === frequencies ? 0.5 : 1) / frequencies;
    const theta = (Math.PI * f) / (frequencies * shape.oversampling);
    const correction = correctionAt(shape, f / frequencies);
    const cosines = taps[0].map((_, j) => correction * Math.cos(theta * (j - (width - 1) / 2)));
    const sines = taps[0].map((_, j) => correction * Math.sin(theta * (j - (width - 1) / 2)));
    taps.forEach((weights, i) => {
      const re =
        weights.reduce((sum, weight, j) => sum + weight * cosines[j], 0) - Math.cos((theta * i) / (2 * offsets));
      const im = weights.reduce((sum, weight, j) => sum + weight * sines[j], 0) - Math.sin((theta * i) / (2 * offsets));
      squares[i] += share * (re * re + im * im);
      largest = Math.max(largest, re * re + im * im);
    });
    corrections += share * correction ** 2;
  }
  const error = Math.sqrt(Math.max(...squares));
  return { error, peak: Math.sqrt(largest) / error, gain: Math.sqrt(corrections) * Math.hypot(...taps[0]) };
}
