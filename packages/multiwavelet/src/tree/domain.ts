import { invalidArgument, quote, readNumber } from '@offgrid/core-wasm/internal';

/** `[low, high]` along each of one to three axes. */
export type Box = readonly (readonly [low: number, high: number] | readonly number[])[];

/** The deepest level. A cell's index must be exact in a double. */
export const MOST_DEPTH = 50;
/** A short axis waits at most this many levels, since a box may be thin only because its axes have unlike units. */
const MOST_DELAY = 5;

/** A box and the way it is cut. Only the long axes are halved at first, so that the cells come close to cubes. */
export class Domain {
  readonly dimensions: number;
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly sides: readonly number[];
  readonly longest: number;
  /** The level from which each axis is halved. */
  readonly #delays: readonly number[];
  /** By level: the cells along each of three axes. */
  readonly cells: readonly (readonly number[])[];
  /** By level: a bit for each axis that its cells are halved along. */
  readonly halved: readonly number[];
  /** By level: a cell's share of the volume. */
  readonly share: readonly number[];

  constructor(box: unknown) {
    if (!Array.isArray(box) || box.length < 1 || box.length > 3 || box.some((ends) => ends?.length !== 2)) {
      throw invalidArgument(
        `box must hold [low, high] for each of 1 to 3 axes, such as [[0, 1], [0, 2]], but is ${quote(box)}`,
      );
    }
    this.dimensions = box.length;
    [this.low, this.high] = [0, 1].map((end) =>
      Array.from(box, (ends, axis) => readNumber(ends?.[end], `box[${axis}][${end}]`)),
    );
    this.sides = this.low.map((low, axis) => {
      const [high, side] = [this.high[axis], this.high[axis] - low];
      if (!(side > 0)) throw invalidArgument(`box[${axis}] is [${low}, ${high}]; low must be below high`);
      if (side < 1e-100 || side > 1e100 || side < 1e-12 * Math.abs(low)) {
        throw invalidArgument(
          `box[${axis}] is [${low}, ${high}], which doubles cannot resolve; shift or scale the axis`,
        );
      }
      return side;
    });
    this.longest = Math.max(...this.sides);
    this.#delays = this.sides.map((side) => Math.min(MOST_DELAY, Math.round(Math.log2(this.longest / side))));
    this.cells = Array.from({ length: MOST_DEPTH + 1 }, (_, level) =>
      [0, 1, 2].map((axis) => 2 ** Math.max(0, level - (this.#delays[axis] ?? Infinity))),
    );
    this.halved = this.cells.map((_, level) =>
      this.#delays.reduce((bits, delay, axis) => bits | (level >= delay ? 1 << axis : 0), 0),
    );
    this.share = this.cells.map(([x, y, z]) => 1 / (x * y * z));
  }

  get box(): [number, number][] {
    return this.low.map((low, axis) => [low, this.high[axis]]);
  }

  get volume(): number {
    return this.sides.reduce((a, b) => a * b);
  }

  /** The sides of a level's cells. */
  steps(level: number): number[] {
    return this.sides.map((side, axis) => side / this.cells[level][axis]);
  }

  /** The bounds of a cell. */
  boxOf({ level, cell }: { level: number; cell: readonly number[] }): [number, number][] {
    const place = (axis: number, index: number): number =>
      index === this.cells[level][axis]
        ? this.high[axis]
        : this.low[axis] + (index / this.cells[level][axis]) * this.sides[axis];
    return this.low.map((_, axis) => [place(axis, cell[axis]), place(axis, cell[axis] + 1)]);
  }

  requireSame(other: Domain, what: string): void {
    const [own, given] = [this, other].map(({ box }) => JSON.stringify(box).replaceAll(',', ', '));
    if (own !== given)
      throw invalidArgument(`${what} are on different boxes, ${own} and ${given}; use one box for both`);
  }
}
