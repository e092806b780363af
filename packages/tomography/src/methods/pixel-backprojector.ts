import { kernels, type Scope } from '@offgrid/core-wasm/internal';
import { viewVectorsOf } from '../geometry/geometry.js';
import type { SliceMap } from '../map-slices.js';
import type { Backprojection } from './filtered-backprojection.js';

/** As in native/tomography/backproject.c. */
const TILE = 16;
/** Tiles between two reports of progress. */
const TILES_AT_ONCE = 128;

/** The classical sum, in O(N³): every pixel interpolates every view linearly. */
export function pixelBackprojector(scope: Scope, { angles, size, radius, reach, precision }: Backprojection): SliceMap {
  const directions = scope.copy(Float64Array, viewVectorsOf(angles));
  const tiles = Math.ceil(size / TILE) ** 2;
  // Rounding must not drop the tile of a pixel that lies exactly on the radius.
  const job = { directions, viewCount: angles.length, reach, size, radius: radius + 1e-6 };
  return (views, image, report) => {
    for (let firstTile = 0; firstTile < tiles; firstTile += TILES_AT_ONCE) {
      report(firstTile / tiles);
      const tasks = Math.min(TILES_AT_ONCE, tiles - firstTile);
      kernels[precision].backprojectTiles({ ...job, views, image, firstTile }, tasks);
    }
  };
}
