/** Tiles are this many lattice steps wide. */
export const TILE = 4;

/** Numbers the tiles of an unbounded lattice in one to three dimensions, each with one exact double. */
export class TileKeys {
  /** A tile's position along an axis must stay within this. */
  readonly reach: number;
  readonly #dimension: number;

  constructor(dimension: number) {
    this.#dimension = dimension;
    this.reach = 2 ** (Math.floor(51 / dimension) - 1);
  }

  /** Of the tile that holds a point, given in tile widths once multiplied by `scale`. */
  of(points: Float64Array, point: number, scale: number): number {
    const d = this.#dimension;
    let key = 0;
    for (let k = 0; k < d; k++) key = key * 2 * this.reach + Math.floor(points[point * d + k] * scale);
    return key;
  }

  positionOf(key: number): number[] {
    const position: number[] = [];
    for (let k = 0; k < this.#dimension; k++) {
      const higher = Math.round(key / (2 * this.reach));
      position.unshift(key - higher * 2 * this.reach);
      key = higher;
    }
    return position;
  }

  /** What to add to a key to reach each tile within `radius` along every axis, in row-major order. */
  neighbours(radius: number): number[] {
    let steps = [0];
    const line = Array.from({ length: 2 * radius + 1 }, (_, i) => i - radius);
    for (let k = 0; k < this.#dimension; k++)
      steps = steps.flatMap((step) => line.map((i) => step * 2 * this.reach + i));
    return steps;
  }

  /** The points of each tile that has any. */
  sort(points: Float64Array, members: Iterable<number>, scale: number): Map<number, number[]> {
    const tiles = new Map<number, number[]>();
    for (const point of members) {
      const key = this.of(points, point, scale);
      const tile = tiles.get(key);
      if (tile) tile.push(point);
      else tiles.set(key, [point]);
    }
    return tiles;
  }
}
