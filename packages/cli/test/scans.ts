// A scan of one Gaussian whose height grows from row to row, with its answer in closed form.
import { readFileSync, writeFileSync } from 'node:fs';
import { encodeNpy, readNpy } from '@offgrid/io';
import { counting, hdf5File } from '../../io/test/fixtures.js';

export const [ROWS, VIEWS, WIDTH, CENTER] = [5, 90, 64, 30.5];
const [X, Y, SIGMA] = [6, -4, 3];
const heightOf = (row: number) => 0.02 * (row + 1);

export const halfTurn = counting(VIEWS).map((view) => (180 * view) / VIEWS);

function lineIntegral(row: number, degrees: number, column: number) {
  const angle = (degrees * Math.PI) / 180;
  const t = column - CENTER - X * Math.cos(angle) - Y * Math.sin(angle);
  return heightOf(row) * SIGMA * Math.sqrt(2 * Math.PI) * Math.exp(-(t * t) / (2 * SIGMA ** 2));
}

export const viewOf = (row: number, degrees: number) =>
  counting(WIDTH).map((column) => lineIntegral(row, degrees, column));
export const sinogramOf = (row: number, angles = halfTurn) => angles.flatMap((degrees) => viewOf(row, degrees));
export const projectionOf = (degrees: number) => counting(ROWS).flatMap((row) => viewOf(row, degrees));

export function writeNpy(path: string, values: number[], shape: number[]) {
  writeFileSync(path, encodeNpy({ data: Float32Array.from(values), shape, dtype: 'float32' }));
  return path;
}

/** Counts under an uneven beam. `spoil` may change them before they are written. */
export async function writeExchange(path: string, spoil?: (frames: Record<string, Float32Array>) => void) {
  const darks = new Float32Array(ROWS * WIDTH).fill(100);
  const flats = darks.map((_, pixel) => 20000 + 3000 * Math.sin(pixel));
  const counts = Float32Array.from(
    halfTurn.flatMap(projectionOf),
    (value, i) => 100 + (flats[i % flats.length] - 100) * Math.exp(-value),
  );
  spoil?.({ counts, flats, darks });
  const file = await hdf5File({
    '/exchange/data': { data: counts, shape: [VIEWS, ROWS, WIDTH], gzip: [1, ROWS, WIDTH] },
    '/exchange/data_white': { data: flats, shape: [1, ROWS, WIDTH] },
    '/exchange/data_dark': { data: darks, shape: [1, ROWS, WIDTH] },
    '/exchange/theta': { data: Float64Array.from(halfTurn), attributes: { units: 'degrees' } },
  });
  writeFileSync(path, file);
  return path;
}

export const load = (path: string) => readNpy(readFileSync(path));

/** The largest error in slices that start at `firstRow`, as a share of each one's peak. */
export function errorOf({ data }: { data: Float32Array | Float64Array }, firstRow = 0) {
  return data.reduce((worst, value, i) => {
    const [x, y] = [(i % WIDTH) - WIDTH / 2, WIDTH / 2 - (Math.floor(i / WIDTH) % WIDTH)];
    const exact = Math.exp(-((x - X) ** 2 + (y - Y) ** 2) / (2 * SIGMA ** 2));
    return Math.max(worst, Math.abs(value / heightOf(firstRow + Math.floor(i / WIDTH ** 2)) - exact));
  }, 0);
}
