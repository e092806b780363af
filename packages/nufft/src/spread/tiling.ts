import { sizeOf, type Jobs, type Precision } from '@offgrid/core-wasm/internal';

/**
 * How a grid is cut up for sorting. Buckets are the units of parallel spreading, and each is longer than the window, so
 * that two of one colour never reach the same cell. Tiles order the points of a bucket for the first-level cache.
 */
export interface Tiling {
  readonly axes: Jobs['dealPoints']['tiling'][number][];
  /** Buckets along each axis. */
  readonly counts: readonly number[];
  /** Tiles in a bucket. With one, there is no second level. */
  readonly tiles: number;
}

/** More streams than this outrun the page-table cache while the points are dealt. */
const MOST_BUCKETS = 512;
/** `MOST_TILES` in native/spread/sort.c. */
const MOST_TILES = 16384;
/** As powers of 2, the least length of a bucket along the last axis, and the length of a tile along each axis. */
const ROW_BITS = { single: 13, double: 12 } as const;
const TILE_BITS = [[6], [4, 4], [2, 2, 2]];

export function chooseTiling(
  extents: readonly number[],
  precision: Precision,
  crowded: boolean,
  width: number,
): Tiling {
  const last = extents.length - 1;
  // Along the other axes a bucket starts as short as the window allows.
  const acrossBits = width > 2 ** 4 ? 5 : 4;
  const bucketBits = extents.map((_, axis) => (axis === last ? ROW_BITS[precision] : acrossBits));
  const countsOf = (): number[] => extents.map((extent, axis) => Math.ceil(extent / 2 ** bucketBits[axis]));
  while (sizeOf(countsOf()) > MOST_BUCKETS) bucketBits[indexOfLargest(countsOf())]++;

  const tileBits = [...TILE_BITS[last]];
  const tilesOf = (): number[] =>
    extents.map((extent, axis) => Math.ceil(Math.min(extent, 2 ** bucketBits[axis]) / 2 ** tileBits[axis]));
  while (sizeOf(tilesOf()) > MOST_TILES) tileBits[indexOfLargest(tilesOf())]++;

  const counts = countsOf();
  const tiles = tilesOf();
  const axes = extents.map((_, axis) => ({
    bucketBits: bucketBits[axis],
    bucketStride: counts[axis] > 1 ? sizeOf(counts.slice(axis + 1)) : 0,
    tileBits: tileBits[axis],
    // The last axis varies slowest, so that the sweep along a bucket passes each cell once.
    tileStride: axis === last ? sizeOf(tiles.slice(0, last)) : sizeOf(tiles.slice(axis + 1, last)),
  }));
  // In one dimension a bucket is near enough to the cache already.
  return { axes, counts, tiles: last > 0 || crowded ? sizeOf(tiles) : 1 };
}

/** The parities of a bucket's indices, as one number. */
export function colourOf(bucket: number, { counts }: Tiling): number {
  return counts.reduce(
    (colour, count, axis) => 2 * colour + ((Math.floor(bucket / sizeOf(counts.slice(axis + 1))) % count) & 1),
    0,
  );
}

function indexOfLargest(values: readonly number[]): number {
  return values.indexOf(Math.max(...values));
}
