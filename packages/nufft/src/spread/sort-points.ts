import { REAL_BYTES, Scope, kernels, sizeOf, tasksFor, threadCount, type Precision } from '@offgrid/core-wasm/internal';
import type { PlacedAxis } from './grid-layout.js';
import type { Tiling } from './tiling.js';

export type Range = readonly [begin: number, end: number];

export interface SortedPoints {
  /** `Record`s of native/spread/place.h. */
  readonly records: Uint8Array;
  /** The records in each bucket. */
  readonly buckets: readonly Range[];
}

/** The records of this many points stay in the second-level cache while they are dealt. */
const DEALT_AT_ONCE = 16384;
/** A fuller bucket is ordered in parts, which bounds the scratch space and keeps it in the cache. */
const LONGEST_PART = 65536;

/** An index and a cell, of four bytes each, and an offset along each axis. */
export function recordBytes(dimensions: number, precision: Precision): number {
  return 8 + dimensions * REAL_BYTES[precision];
}

/** Cuts a range into parts of nearly equal length, none longer than `longest`. */
export function splitRange([begin, end]: Range, longest: number): Range[] {
  const parts = tasksFor(end - begin, longest);
  const boundary = (part: number): number => begin + Math.round(((end - begin) * part) / parts);
  return Array.from({ length: parts }, (_, part) => [boundary(part), boundary(part + 1)]);
}

/** Sorts the points by bucket and tile. The sort is stable, so its result does not depend on how the work is shared. */
export function sortPoints(
  scope: Scope,
  precision: Precision,
  axes: PlacedAxis[],
  count: number,
  tiling: Tiling,
): SortedPoints {
  using temporary = new Scope();
  const dimensions = axes.length;
  const bucketCount = sizeOf(tiling.counts);
  const size = recordBytes(dimensions, precision);
  const tasks = tasksFor(count, DEALT_AT_ONCE);
  const records = scope.allocate(Uint8Array, count * size);
  const tallies = temporary.allocate(Uint32Array, (tasks + 1) * bucketCount).fill(0, tasks * bucketCount);
  const tiles = tiling.tiles > 1 ? temporary.allocate(Uint16Array, count) : null;

  // Neighbouring chunks write side by side in every bucket, so they should not be on different threads at one time.
  const chunksPerDeal = Math.min(4, Math.ceil(tasks / (4 * threadCount())));
  const job = {
    chunksPerDeal,
    axes,
    tiling: tiling.axes,
    dimensions,
    count,
    chunk: DEALT_AT_ONCE,
    buckets: bucketCount,
    tallies,
    records,
    tiles,
  };
  kernels[precision].countBuckets(job, tasks);
  const buckets = turnCountsIntoStarts(tallies, bucketCount);
  kernels[precision].dealPoints(job, tasksFor(tasks, chunksPerDeal));

  if (tiles) {
    const parts = buckets.flatMap((bucket) => splitRange(bucket, LONGEST_PART));
    const longest = 4 * Math.ceil(parts.reduce((most, [begin, end]) => Math.max(most, end - begin), 0) / 4);
    const ranges = temporary.copy(Uint32Array, parts.flat());
    const scratch = temporary.allocate(Uint8Array, threadCount() * longest * size);
    kernels[precision].orderTiles(
      { records, tiles, ranges, dimensions, tileCount: tiling.tiles, scratch, longest },
      parts.length,
    );
  }
  return { records, buckets };
}

function turnCountsIntoStarts(tallies: Uint32Array, bucketCount: number): Range[] {
  let next = 0;
  return Array.from({ length: bucketCount }, (_, bucket) => {
    const begin = next;
    for (let at = bucket; at < tallies.length; at += bucketCount) {
      const population = tallies[at];
      tallies[at] = next;
      next += population;
    }
    return [begin, next];
  });
}
