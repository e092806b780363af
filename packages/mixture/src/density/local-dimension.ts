import { Frame } from '../terms/frame.js';
import type { Terms } from '../terms/terms.js';
import { TileKeys } from './tiles.js';

/**
 * The correlation dimension of the means on the kernel's scale: about 2 on a surface and 3 in a volume, since the pairs
 * that share a tile grow as that power of its width. It is infinite or NaN if no pair does.
 */
export function localDimension(terms: Terms): number {
  const means = new Frame(terms).enter(terms.means);
  const keys = new TileKeys(terms.dimension);
  const pairsWithin = (width: number): number => {
    const tiles = [...keys.sort(means, null, 1 / width).values()];
    return tiles.reduce((pairs, { length }) => pairs + length * (length - 1), 0);
  };
  return Math.log2(pairsWithin(1) / pairsWithin(0.5));
}
