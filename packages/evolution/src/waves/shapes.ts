// The tree of boxes, as far as it depends only on their shapes. That is enough to price a solver before it is built.
import { solverOrder } from './element.js';

/** As in native/waves/helmholtz.h. */
const PANEL = 4;

/** A box of elements. Its nodes are [x, y] on the grid of all nodes, counted from its own corner. */
export interface Shape {
  /** The nodes that no other box touches once its children are merged. They are eliminated here. */
  readonly inner: number[][];
  readonly outer: number[][];
  /** The inner nodes, made up to whole panels. */
  readonly pivots: number;
  /** The side of its dense matrix. */
  readonly size: number;
  /** The complex numbers that its factor takes. */
  readonly entries: number;
  /** Each half, with the place in this box's matrix of each of its outer nodes. */
  readonly children: readonly (Part & { readonly map: number[] })[];
}

/** A box within another, with its corner in elements. */
interface Part {
  readonly shape: Shape;
  readonly x: number;
  readonly y: number;
}

/** The whole square, halved again and again. Boxes of one width and height are one object. */
export function rootShape(elements: number, order: number): Shape {
  const side = order - 1;
  const period = elements * side;
  const { rim } = solverOrder(order);
  const leaf: Shape = { inner: [], outer: rim, pivots: 0, size: rim.length, entries: 0, children: [] };
  const known = new Map<string, Shape>([['1 1', leaf]]);

  const shapeOf = (width: number, height: number): Shape => {
    const key = `${width} ${height}`;
    const shape = known.get(key) ?? merge(width, height, halvesOf(width, height));
    known.set(key, shape);
    return shape;
  };

  /** The longer side is cut. */
  const halvesOf = (width: number, height: number): Part[] => {
    const half = Math.max(width, height) >> 1;
    const part = (w: number, h: number, x: number, y: number): Part => ({ shape: shapeOf(w, h), x, y });
    if (width >= height) return [part(half, height, 0, 0), part(width - half, height, half, 0)];
    return [part(width, half, 0, 0), part(width, height - half, 0, half)];
  };

  const merge = (width: number, height: number, parts: readonly Part[]): Shape => {
    const keys = parts.map(({ shape, x, y }) =>
      shape.outer.map(([i, j]) => gridIndex(i + x * side, j + y * side, period)),
    );
    const nodes = [...new Set(keys.flat())].map((key) => [key % period, Math.floor(key / period)]);
    // A box that spans a period meets itself there.
    const isOuter = ([x, y]: number[]): boolean =>
      (width < elements && x % (width * side) === 0) || (height < elements && y % (height * side) === 0);
    const [inner, outer] = [nodes.filter((node) => !isOuter(node)), nodes.filter(isOuter)];
    const pivots = PANEL * Math.ceil(inner.length / PANEL);
    const size = pivots + outer.length;
    const places = new Map<number, number>();
    inner.forEach(([x, y], i) => places.set(gridIndex(x, y, period), i));
    outer.forEach(([x, y], i) => places.set(gridIndex(x, y, period), pivots + i));
    const children = parts.map((part, c) => ({ ...part, map: keys[c].map((key) => places.get(key) as number) }));
    return { inner, outer, pivots, size, entries: pivots * size - (pivots * (pivots - PANEL)) / 2, children };
  };

  return elements === 1 ? merge(1, 1, [{ shape: leaf, x: 0, y: 0 }]) : shapeOf(elements, elements);
}

/** One number for a node of the grid, the same in every period. */
export function gridIndex(x: number, y: number, period: number): number {
  return (x % period) + period * (y % period);
}

/** The complex numbers in one solver, if boxes of one shape share their factor or if they do not. */
export function factorSize(root: Shape, isShared: boolean): number {
  const totals = new Map<Shape, number>();
  const total = (shape: Shape): number => {
    const known = totals.get(shape);
    if (known !== undefined) return isShared ? 0 : known;
    const entries = shape.children.reduce((sum, child) => sum + total(child.shape), shape.entries);
    totals.set(shape, entries);
    return entries;
  };
  return total(root);
}
