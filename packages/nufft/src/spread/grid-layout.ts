import type { Jobs, Precision } from '@offgrid/core-wasm/internal';
import { isSingle, type Coordinates } from './points.js';

/** How one axis of the points maps onto a grid: x lies (x − centre) · scale cells from cell 0. */
export interface AxisMap {
  readonly coordinates: Coordinates;
  readonly centre: number;
  /** As two terms, of which the first has at most 26 bits: see `exactScale`. */
  readonly scale: readonly [number, number];
  /** Cells to leave room for, even if the points reach fewer. */
  readonly room?: number;
}

/** The part of an unbounded grid that the points reach, as it is stored. */
export interface GridLayout {
  /** The number of the first cell along each axis. */
  readonly firsts: readonly number[];
  readonly extents: readonly number[];
  readonly strides: readonly number[];
  /** The complex numbers to allocate. */
  readonly cells: number;
}

export type PlacedAxis = Jobs['spreadPoints']['axes'][number];

export const CELL_BYTES = { single: 8, double: 16 } as const;
const CACHE_LINE = 64;

/** The leading 24 bits of x (Veltkamp's split). */
function head(x: number): number {
  const spread = x * (2 ** 29 + 1);
  return spread - (spread - x);
}

/** count · (factor + remainder), to about 22 digits, for a whole count below 2²⁹. */
export function exactScale(count: number, factor: number, remainder: number = 0): [number, number] {
  const product = count * head(factor);
  return [head(product), product - head(product) + count * (factor - head(factor) + remainder)];
}

/** The most cells that a window reaches from points `span` cells apart. */
export function extentOf(span: number, width: number): number {
  return Math.ceil(span) + width + 2;
}

export function layOutGrid(maps: readonly AxisMap[], width: number, precision: Precision): GridLayout {
  const firstTap = ({ centre, scale }: AxisMap, x: number): number =>
    (x - centre) * (scale[0] + scale[1]) - (width - 1) / 2;
  const firsts = maps.map((map) => Math.floor(firstTap(map, map.coordinates.low)));
  const extents = maps.map((map, axis) => Math.ceil(firstTap(map, map.coordinates.high)) - firsts[axis] + width);
  // A row of whole vectors may end two cells past the window.
  if (precision === 'single') extents[extents.length - 1] += 2;

  // Rows and planes are an odd number of cache lines long, so that those under one window fall in different cache sets.
  const line = CACHE_LINE / CELL_BYTES[precision];
  const strides = [1];
  for (let axis = maps.length - 1; axis >= 0; axis--) {
    const lines = Math.ceil((strides[0] * Math.max(extents[axis], maps[axis].room ?? 0)) / line);
    strides.unshift((lines + 1 - (lines % 2)) * line);
  }
  return { firsts, extents, strides: strides.slice(1), cells: strides[0] };
}

/** The maps as the kernels take them. */
export function placeAxes(maps: readonly AxisMap[], layout: GridLayout, width: number): PlacedAxis[] {
  return maps.map(({ coordinates, centre, scale }, axis) => ({
    coordinates: coordinates.values,
    isSingle: isSingle(coordinates.values),
    centre,
    shift: -(width - 1) / 2 - layout.firsts[axis],
    scaleHigh: scale[0],
    scaleLow: scale[1],
    stride: layout.strides[axis],
    bit: layout.extents.slice(axis + 1).reduce((bits, extent) => bits + Math.ceil(Math.log2(extent)), 0),
  }));
}
