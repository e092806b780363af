// Lays the tree of boxes out as the tables that the kernels of native/waves walk.
import { gridIndex, type Shape } from './shapes.js';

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

/** A front's place among the records, and where its factor starts. */
interface Front {
  readonly index: number;
  readonly factor: number;
}

/** With `isShared`, boxes of one shape have one front and one factor. */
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
    if (list[role] === undefined) {
      list[role] = frontSpace;
      frontSpace += shape.size ** 2;
    }
    return list[role];
  };

  const addFront = (shape: Shape, corner: number, role: number, childFronts: readonly number[]): Front => {
    const { pivots, size, children } = shape;
    const front = { index: fronts.length / FRONT_LENGTH, factor: factorEnd };
    const mapStarts = [0, 0];
    children.forEach(({ map }, c) => {
      mapStarts[c] = maps.length;
      maps.push(...map);
    });
    fronts.push(pivots, size, placeOf(shape, role), factorEnd, corner, children.length);
    fronts.push(childFronts[0] ?? 0, childFronts[1] ?? 0, ...mapStarts);
    factorEnd += shape.entries;
    largestFront = Math.max(largestFront, size);
    return front;
  };

  /** Unknowns are numbered as they are first met. */
  const unknownsAt = (shapeNodes: number[][], x: number, y: number): number[] =>
    shapeNodes.map(([i, j]) => (numbers[gridIndex(i + x * side, j + y * side, period)] ||= nodeCount++));

  const shared = new Map<Shape, Front>();
  const visit = (shape: Shape, x: number, y: number, role: number): number => {
    const { inner, outer, pivots, size, children } = shape;
    const childDepth = (role >> 1) + 1;
    const childFronts = children.map((child, c) => visit(child.shape, x + child.x, y + child.y, 2 * childDepth + c));
    const corner = x + elements * y;
    const front = shared.get(shape) ?? addFront(shape, corner, role, childFronts);
    if (isShared) shared.set(shape, front);
    if (children.length === 0) {
      rimNodes.set(unknownsAt(outer, x, y), corner * rim);
    } else {
      const padding = Array<number>(pivots - inner.length).fill(0);
      boxes.push(pivots, size, front.factor, nodes.length);
      nodes.push(...unknownsAt(inner, x, y), ...padding, ...unknownsAt(outer, x, y));
    }
    return front.index;
  };
  visit(root, 0, 0, 0);
  return { fronts, maps, frontSpace, largestFront, boxes, nodes, rimNodes, nodeCount };
}
