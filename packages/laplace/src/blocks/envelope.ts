import { CHUNK, Scope, kernels, sumOfProducts, tasksFor } from '@offgrid/core-wasm/internal';
import { centreOf, radiusOf, type Column, type Interval } from '../cloud.js';
import { UNDERFLOW_DEPTH } from '../limits.js';

export type Box = readonly Interval[];
export type Point = readonly number[];

/** Every point that takes one value from each list. */
function combinations(lists: number[][]): Point[] {
  let points: Point[] = [[]];
  for (const list of lists) points = points.flatMap((point) => list.map((value) => [...point, value]));
  return points;
}

/** The box that holds just this point. */
export function boxAt(point: Point): Box {
  return point.map((value) => ({ low: value, high: value }));
}

export function cornersOf(box: Box): Point[] {
  return combinations(box.map(({ low, high }) => [low, high]));
}

/** The greatest (p − origin)·q for p and q in two boxes. */
export function greatestProduct(first: Box, second: Box, origin: Point = [0, 0]): number {
  return first.reduce((sum, bound, axis) => {
    const { low, high } = second[axis];
    const [a, b] = [bound.low - origin[axis], bound.high - origin[axis]];
    return sum + Math.max(a * low, a * high, b * low, b * high);
  }, 0);
}

/** Points on the hull of a set: those that give the largest entries with points of the box `facing`. */
export function extremesOf(columns: readonly Column[], facing: Box): Point[] {
  const count = columns[0].values.length;
  if (count === 0 || columns.filter(({ low, high }) => low < high).length < 2) return cornersOf(columns);
  const [dx, dy] = facing.map((bound) => radiusOf(bound) || 1);
  const around = combinations([
    [-dx, 0, dx],
    [-dy, 0, dy],
  ]).filter(([x, y]) => x || y);
  using scope = new Scope();
  const [x, y] = columns.map(({ values }) => values);
  const directions = [...around, ...cornersOf(facing)];
  // The kernel takes exactly twelve: the eight around, and the four corners.
  const farthest = scope.allocate(Uint32Array, directions.length * tasksFor(count));
  kernels.double.findExtremes({ x, y, directions: directions.flat(), count, chunk: CHUNK, farthest }, tasksFor(count));
  const candidates = Array.from(farthest, (index) => [x[index], y[index]]);
  return directions.map((way) => candidates.reduce((a, b) => (sumOfProducts(b, way) > sumOfProducts(a, way) ? b : a)));
}

/** The error that a block may have, in the matrix exp((s − centre)·(t − centre)) that is left of it once it is centred. */
export interface Allowance {
  readonly entry: number;
  /** For a window along one axis, whose error is multiplied by the other axis's entry. */
  readonly window: number;
}

/**
 * What the tolerance asks of each entry of the matrix, whose magnitude is exp(rate·node).
 *
 * An entry may be off by a share of the tolerance times the lesser of its row's and its column's largest entry. Those
 * largest entries lie in the few rows and columns at the extremes. So for any data, and for the adjoint too, no error
 * exceeds the tolerance times the largest sum of the terms' magnitudes.
 */
export class Envelope {
  readonly #rates: readonly Point[];
  readonly #nodes: readonly Point[];
  readonly #share: number;

  /** Takes the extremes of the rates and of the nodes. */
  constructor(rates: readonly Point[], nodes: readonly Point[], tolerance: number) {
    this.#rates = rates;
    this.#nodes = nodes;
    this.#share = tolerance / 2 ** rates[0].length;
  }

  /** The logarithm of the largest entry, and where it is. */
  get peak(): { growth: number; rate: Point; node: Point } {
    return this.#rates
      .flatMap((rate) => this.#nodes.map((node) => ({ growth: sumOfProducts(rate, node), rate, node })))
      .reduce((a, b) => (b.growth > a.growth ? b : a));
  }

  /** Whether a block may be left out. */
  isDead(rates: Box, nodes: Box): boolean {
    const depth = Math.log(this.#share);
    return (
      greatestProduct(rates, nodes) < -UNDERFLOW_DEPTH ||
      (this.#rates.some((rate) => greatestProduct(rates, nodes, rate) <= depth) &&
        this.#nodes.some((node) => greatestProduct(nodes, rates, node) <= depth))
    );
  }

  /** The least allowance over a block. It is linear in pieces, so its corners and its crossings of zero are tried. */
  allowanceOf(rates: Box, nodes: Box): Allowance {
    const probe = (box: Box, extremes: readonly Point[]): { point: Point; offset: Point; largest: number }[] =>
      combinations(box.map(({ low, high }) => (low < 0 && high > 0 ? [low, 0, high] : [low, high]))).map((point) => ({
        point,
        offset: point.map((value, axis) => value - centreOf(box[axis])),
        largest: Math.max(...extremes.map((extreme) => sumOfProducts(point, extreme))),
      }));
    const columns = probe(nodes, this.#rates);
    let [entry, window] = [Infinity, Infinity];
    for (const row of probe(rates, this.#nodes)) {
      for (const column of columns) {
        const room = Math.max(0, Math.min(row.largest, column.largest) - sumOfProducts(row.point, column.point));
        const centred = row.offset.map((value, axis) => value * column.offset[axis]);
        entry = Math.min(entry, room + sumOfProducts(row.offset, column.offset));
        window = Math.min(window, room + Math.min(...centred));
      }
    }
    return { entry: this.#share * Math.exp(entry), window: this.#share * Math.exp(window) };
  }
}
