// Pictures of a block of modes [m, n], laid out as a layout editor shows a cell: x to the right and y upward.
import { ifft, type NDArray } from '@offgrid/core-wasm';
import { nextFastLength, resultArray } from '@offgrid/core-wasm/internal';

/** The powers of ten between a diffraction pattern's white and its black. */
export const DECADES = 10;
/** Along an image's longer side. */
const FEWEST_PIXELS = 1024;
const MOST_PIXELS = 4096;

/** The intensity |F|² of each order. */
export function diffractionPattern({ data, shape: [columns, rows] }: NDArray): NDArray {
  return pictureOf(rows, columns, (m, n) => data[2 * (m * rows + n)] ** 2 + data[2 * (m * rows + n) + 1] ** 2);
}

/** The logarithm of each intensity over the brightest. */
export function inDecades({ data, shape }: NDArray): NDArray {
  const intensities = data as Float64Array;
  const brightest = intensities.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
  return {
    data: intensities.map((value) => Math.max(-DECADES, Math.log10(value / brightest))),
    shape,
    dtype: 'float64',
  };
}

/** The real part of the Fourier series at the centres of pixels, which are as near square as the modes allow. */
export function bandLimitedImage({ data, shape: modes }: NDArray, aspect: number): NDArray {
  const sides = aspect > 1 ? [1, 1 / aspect] : [aspect, 1];
  const longer = Math.min(MOST_PIXELS, Math.max(FEWEST_PIXELS, modes[0] / sides[0], modes[1] / sides[1]));
  const [columns, rows] = sides.map((side, axis) => {
    const pixels = Math.max(modes[axis], Math.round(longer * side));
    return pixels > MOST_PIXELS ? nextFastLength(pixels) : pixels;
  });
  const padded = resultArray([columns, rows], 'complex128');
  for (let i = 0, at = 0; i < modes[0]; i++) {
    for (let j = 0; j < modes[1]; j++, at += 2) {
      const [m, n] = [i - Math.floor(modes[0] / 2), j - Math.floor(modes[1] / 2)];
      const halfPixel = Math.PI * (m / columns + n / rows);
      const [cos, sin] = [Math.cos(halfPixel), Math.sin(halfPixel)];
      const place = 2 * (((m + columns) % columns) * rows + ((n + rows) % rows));
      padded.data[place] = data[at] * cos - data[at + 1] * sin;
      padded.data[place + 1] = data[at] * sin + data[at + 1] * cos;
    }
  }
  const series = ifft(padded).data;
  return pictureOf(rows, columns, (x, y) => columns * rows * series[2 * (x * rows + y)]);
}

function pictureOf(rows: number, columns: number, at: (x: number, y: number) => number): NDArray {
  const picture = resultArray([rows, columns], 'float64');
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) picture.data[row * columns + column] = at(column, rows - 1 - row);
  }
  return picture;
}
