import { LANES, sizeOf, type Precision } from '@offgrid/core-wasm/internal';
import { CELL_BYTES } from '../spread/grid-layout.js';
import { needsSorting } from '../spread/spreader.js';
import type { WindowChoice } from '../window/choose-window.js';

// Estimated nanoseconds on one thread. Every constant is fitted to the stage times that `npm run bench` prints.
// They only rank the choices, and they ignore the threads so that results cannot depend on those.

/** One multiplication and addition of vectors in the window's polynomials. */
const HORNER_STEP = 0.19;
/** One vector of the grid updated or read, and the step from one row to the next. */
const UPDATE = 0.29;
const ROW = 0.1;
/** The extra for a row that is reached at random, in a grid that fills the second-level cache. */
const UNSORTED_ROW = 3;
/** Sorting one point and fetching its value out of order, in each dimension. */
const SORT = [16, 23, 25];
/** One byte of the grid cleared, and one byte of a box copied. Boxes are about this many cells across, before the halo. */
const CLEARED_BYTE = 0.04;
const BOX_BYTE = 0.07;
const BOX_SIDE = 16;
/** One vector of complex numbers through one halving of an FFT's length, and through its two copies. */
const FFT_LEVEL = 0.42;
const FFT_COPY = 4.5;
/** One byte of a grid too large for the caches, in each pass of the FFT. */
const UNCACHED_BYTE = 0.1;
const CACHE_BYTES = 16e6;
/** Longer lines take two passes: `LONGEST_CACHED` in core-wasm's FFT. */
const LONGEST_CACHED = 8192;
/** The calls and tables of a gridded transform. */
export const GRID_OVERHEAD = 40_000;
/** One term of a direct sum. */
export const DIRECT_TERM = 4;

export function spreadingCost(
  count: number,
  extents: readonly number[],
  { shape, terms }: WindowChoice,
  precision: Precision,
): number {
  const { width } = shape;
  const dimensions = extents.length;
  const vectors = precision === 'single' ? Math.floor(width / 2) + 1 : width;
  const weights = (dimensions * Math.ceil(width / 2) * (terms + 2) * HORNER_STEP) / LANES[precision];
  const updates = width ** (dimensions - 1) * (vectors * UPDATE + ROW);
  const bytes = sizeOf(extents) * CELL_BYTES[precision];
  if (!needsSorting(count, dimensions, bytes)) {
    const misses = width ** (dimensions - 1) * UNSORTED_ROW * Math.min(1, bytes / 2 ** 20);
    return count * (weights + updates + misses) + bytes * CLEARED_BYTE;
  }
  const halo = (1 + width / BOX_SIDE) ** (dimensions - 1);
  return count * (weights + updates + SORT[dimensions - 1]) + bytes * (CLEARED_BYTE + halo * BOX_BYTE);
}

/** The passes between a grid of these extents and the modes. Each pass skips the lines that the earlier ones dropped. */
export function fftCost(
  lengths: readonly number[],
  extents: readonly number[],
  modes: readonly number[],
  precision: Precision,
): number {
  return lengths.reduce((cost, length, axis) => {
    const lines = sizeOf(extents.slice(0, axis)) * sizeOf(modes.slice(axis + 1));
    const passes = length > LONGEST_CACHED ? 2 : 1;
    const bytes = lines * Math.max(extents[axis], modes[axis]) * CELL_BYTES[precision];
    const arithmetic = (lines * length * (FFT_LEVEL * levelsOf(length) + FFT_COPY * passes)) / LANES[precision];
    return cost + arithmetic + passes * bytes * UNCACHED_BYTE * Math.min(1, bytes / CACHE_BYTES);
  }, 0);
}

/** log₂ of the length, with the odd factors counted dearer, as their butterflies are. */
function levelsOf(length: number): number {
  const odd = length > 2 ** 30 ? 1 : length / (length & -length);
  return Math.log2(length) + 0.25 * Math.log2(odd);
}
