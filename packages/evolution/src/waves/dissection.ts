// Lays the tree of boxes out as the tables that the kernels of native/waves walk.
import type { Shape } from './shapes.js';

/** The numbers in a `Front` of factor.c, and in a `Box` of solve.c. */
export const FRONT_LENGTH = 10;
export const BOX_LENGTH = 4;

export interface Dissection {
  /** What is factored: each box, or one box of each shape. */
  readonly fronts: number[];
  readonly maps: number[];
  /** The complex numbers that the matrices take while they are factored. */
  readonly frontSpace: number;
  readonly largestFront: number;
  /** What a solve visits: every box. */
  readonly boxes: number[];
  readonly nodes: number[];
  /** The unknown at each place of each element's rim. */
  readonly rimNodes: Uint32Array;
  readonly nodeCount: number;
}

export function dissect(root: Shape, elements: number, order: number, isShared: boolean): Dissection {
  const [side, rim] = [order - 1, 4 * order - 4];
  const period = elements * side;
  const [fronts, maps, boxes, nodes]: number[][] = [[], [], [], []];
  const rimNodes = new Uint32Array(elements ** 2 * rim);
  // Unknown 0 fills up the panels, and stays zero.
  const numbers = new Uint32Array(period ** 2);
  let [nodeCount, factorEnd, frontSpace, largestFront] = [1, 0, 0, 0];

  // A matrix is needed only until its parent is assembled, so boxes of one shape take turns in one place for each
  // role: twice the depth, plus 1 for a second child.
  const places = new Map<Shape, number[]>();
  const placeOf = (shape: Shape, role: number): number => {
    const list = places.get(shape) ?? [];
    places.set(shape, list);
    if (list[role] === undefined) [list[role], frontSpace] = [frontSpace, frontSpace + shape.size ** 2];
    return list[role];
  };

  const latest = new Map<Shape, { front: number; factor: number }>();
  const visit = (shape: Shape, x: number, y: number, role: number): number => {
    const { pivots, size, children } = shape;
    const childFronts = children.map((child, c) =>
      visit(child.shape, x + child.x, y + child.y, 2 * (role >> 1) + 2 + c),
    );
    let made = isShared ? latest.get(shape) : undefined;
    if (!made) {
      latest.set(shape, (made = { front: fronts.length / FRONT_LENGTH, factor: factorEnd }));
      const starts = children.map(({ map }) => maps.push(...map) - map.length);
      fronts.push(pivots, size, placeOf(shape, role), factorEnd, x + elements * y, children.length);
      fronts.push(childFronts[0] ?? 0, childFronts[1] ?? 0, starts[0] ?? 0, starts[1] ?? 0);
      factorEnd += shape.entries;
      largestFront = Math.max(largestFront, size);
    }
    const numberOf = ([i, j]: number[]): number =>
      (numbers[((i + x * side) % period) + period * ((j + y * side) % period)] ||= nodeCount++);
    if (children.length === 0) {
      rimNodes.set(shape.outer.map(numberOf), (x + elements * y) * rim);
    } else {
      boxes.push(pivots, size, made.factor, nodes.length);
      nodes.push(
        ...shape.inner.map(numberOf),
        ...Array(pivots - shape.inner.length).fill(0),
        ...shape.outer.map(numberOf),
      );
    }
    return made.front;
  };
  visit(root, 0, 0, 0);
  return { fronts, maps, frontSpace, largestFront, boxes, nodes, rimNodes, nodeCount };
}
