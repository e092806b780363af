// The rational method against backprojection, for its test and for the picture in the docs.
import { fft, ifft, type NDArray } from '@offgrid/core-wasm';
import { gaussianNoise, rms } from '../../rational/test/fits.js';
import { evenAngles, reconstruct, sheppLogan, sheppLoganSinogram } from '../src/index.js';

/** Band-limited interpolation onto the grid twice as fine, which blurs least. */
function doubled(image: NDArray) {
  const [n] = image.shape;
  const spectrum = fft(image).data;
  const data = new Float64Array(8 * n * n);
  const place = (k: number) => (k < n / 2 ? k : k + n);
  spectrum.forEach(
    (part, i) => (data[2 * (place(Math.floor(i / 2 / n)) * 2 * n + place((i >> 1) % n)) + (i & 1)] = 4 * part),
  );
  const { data: fine } = ifft({ data, shape: [2 * n, 2 * n], dtype: 'complex128' });
  return new Float64Array(4 * n * n).map((_, i) => fine[2 * i]);
}

/** The mean distance, in detector columns, over which the skull's left edge rises from 0.1 to 0.9. */
function edgeWidthOf(image: ArrayLike<number>, size: number) {
  const widths = Array.from({ length: size / 16 }, (_, i) => {
    const start = (size / 2 - size / 32 + i) * size;
    let at = start;
    while (at < start + size && image[at] < 0.5) at++;
    const crossing = (level: number, step: number) => {
      let k = step > 0 ? at : at - 1;
      while ((image[k] - level) * step < 0) k += step;
      return k - (step * (image[k] - level)) / (image[k] - image[k - step]);
    };
    return (crossing(0.9, 1) - crossing(0.1, -1)) / 2;
  });
  return widths.reduce((a, b) => a + b) / widths.length;
}

/** `noise` is a share of the largest projection. Every image is on the grid twice as fine. */
export function compareWithHann(size: number, noise: number) {
  const angles = evenAngles(size);
  const sinogram = sheppLoganSinogram(size, { angles });
  const largest = Float64Array.from(sinogram.data).reduce((a, b) => Math.max(a, b));
  gaussianNoise(size * size, noise * largest, 1).forEach((value, i) => (sinogram.data[i] += value));
  const truth = sheppLogan(2 * size).data;
  const judge = (image: Float32Array | Float64Array) => ({
    image,
    error: rms(image.map((value, i) => value - truth[i])),
    edgeWidth: edgeWidthOf(image, 2 * size),
  });
  return {
    truth,
    hann: judge(doubled(reconstruct(sinogram, { angles, filter: 'hann' }))),
    ramp: judge(doubled(reconstruct(sinogram, { angles }))),
    rational: judge(reconstruct(sinogram, { angles, method: 'rational' }).data),
  };
}
