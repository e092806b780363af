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

  /** The points of each tile that has any, among these members or among all. */
  sort(points: Float64Array, members: Uint32Array | null, scale: number): Map<number, Uint32Array> {
    const count = members?.length ?? points.length / this.#dimension;
    const slots = new Map<number, number>();
    const sizes: number[] = [];
    const slotOf = new Uint32Array(count);
    for (let i = 0, lastKey = NaN, slot = 0; i < count; i++) {
      const key = this.of(points, members ? members[i] : i, scale);
      if (key !== lastKey) {
        slot = slots.get(key) ?? sizes.length;
        if (slot === sizes.length) slots.set(key, sizes.push(0) - 1);
        lastKey = key;
      }
      slotOf[i] = slot;
      sizes[slot]++;
    }

    const sorted = new Uint32Array(count);
    const next = new Uint32Array(sizes.length);
    for (let slot = 1; slot < sizes.length; slot++) next[slot] = next[slot - 1] + sizes[slot - 1];
    for (let i = 0; i < count; i++) sorted[next[slotOf[i]]++] = members ? members[i] : i;
    return new Map([...slots].map(([key, slot]) => [key, sorted.subarray(next[slot] - sizes[slot], next[slot])]));
  }
}
