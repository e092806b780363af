// The phantoms of Bal and Moireau. Their paper only pictures them, so these are likenesses. Lengths are centimetres.
import type { NDArray } from '@offgrid/core-wasm';
import { fft, ifft } from '@offgrid/core-wasm';

export const FIELD = 36;

type Ellipse = readonly [value: number, x: number, y: number, a: number, b: number];

/** Each pixel is the mean of 4 × 4 samples, and overlapping values add. */
function draw(size: number, ellipses: readonly Ellipse[]): NDArray<'float64'> {
  const data = new Float64Array(size * size).map((_, i) => {
    let sum = 0;
    for (let sample = 0; sample < 16; sample++) {
      const u = (((i % size) - size / 2 + ((sample % 4) - 1.5) / 4) * FIELD) / size;
      const v = ((size / 2 - Math.floor(i / size) + ((sample >> 2) - 1.5) / 4) * FIELD) / size;
      for (const [value, x, y, a, b] of ellipses) if (((u - x) / a) ** 2 + ((v - y) / b) ** 2 <= 1) sum += value;
    }
    return sum / 16;
  });
  return { data, shape: [size, size], dtype: 'float64' };
}

/** A chest of 0.15 per cm, with lungs of 0.01 and two bones of 0.17. */
export function chest(size: number): NDArray<'float64'> {
  return draw(size, [
    [0.15, 0, 0, 15, 11.25],
    [-0.14, -7, 0.5, 4.4, 5],
    [-0.14, 7, 0.5, 4.4, 5],
    [0.02, 0, 8.5, 1.25, 1.25],
    [0.02, 0, -8, 1.25, 1.25],
  ]);
}

export function twoEllipses(size: number): NDArray<'float64'> {
  return draw(size, [
    [1, -5, 1, 4, 7],
    [0.6, 6, -2, 5, 3],
  ]);
}

export function nineSpots(size: number): NDArray<'float64'> {
  return draw(
    size,
    Array.from({ length: 9 }, (_, i) => [1, 7 * ((i % 3) - 1), 5.5 * (Math.floor(i / 3) - 1), 1.5, 1.5] as const),
  );
}

/** Convolves with a Gaussian of this deviation in pixels. */
export function smoothed(image: NDArray, deviation: number): NDArray<'float64'> {
  const size = image.shape[0];
  const spectrum = fft(image);
  const rate = (index: number): number => (2 * Math.PI * deviation * Math.min(index, size - index)) / size;
  const gainAt = (at: number): number => Math.exp(-(rate(at % size) ** 2 + rate(Math.floor(at / size)) ** 2) / 2);
  spectrum.data.forEach((value, i) => (spectrum.data[i] = value * gainAt(i >> 1)));
  return {
    data: Float64Array.from(ifft(spectrum).data.filter((_, i) => i % 2 === 0)),
    shape: image.shape,
    dtype: 'float64',
  };
}
