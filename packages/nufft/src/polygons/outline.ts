import type { Scope } from '@offgrid/core-wasm/internal';
import { cutAtSides, pointAt, radiusAlong, type Arc } from './arc.js';
import { Table } from './table.js';

/** Receives a straight edge or an arc of a ring, with the value that lies on its left. */
export type EdgeVisitor = (x0: number, y0: number, x1: number, y1: number, re: number, im: number) => void;
export type ArcVisitor = (arc: Arc, re: number, im: number) => void;

/** The numbers in a row of each of an outline's tables. */
export const BOX_SIZE = 6;
export const RING_SIZE = 6;
export const EDGE_SIZE = 4;

/**
 * Shapes clipped to the unit square, as upright rectangles and as closed rings of edges and arcs.
 *
 * Clipping moves every point of a ring to the nearest point of the square. That leaves the ring closed, and leaves its
 * winding number about each point inside as it was, whether or not it is convex.
 */
export class Outline {
  /** x₀, y₀, x₁, y₁, and the value's two parts. */
  readonly boxes: Table;
  /** A point near the ring, the two parts of the value on its left, and the counts of edges and of arcs up to its end. */
  readonly rings: Table;
  /** x₀, y₀, x₁, y₁. */
  readonly edges: Table;
  readonly arcs: Arc[] = [];
  /** The least x and y, then the greatest. */
  readonly bounds = Float64Array.of(1, 1, 0, 0);
  isComplex = false;
  /** The integral's two parts, and what rounding has dropped from each; then Σ |value|² · area. */
  readonly #sums = new Float64Array(5);

  constructor(scope: Scope, expectedShapes: number) {
    this.boxes = new Table(scope, BOX_SIZE, expectedShapes);
    this.rings = new Table(scope, RING_SIZE);
    this.edges = new Table(scope, EDGE_SIZE);
  }

  get isEmpty(): boolean {
    return this.boxes.length + this.rings.length === 0;
  }

  get integral(): [re: number, im: number] {
    return [this.#sums[0] + this.#sums[2], this.#sums[1] + this.#sums[3]];
  }

  /** ∬ |f|², if no shapes overlap and none has holes. */
  get energy(): number {
    return this.#sums[4];
  }

  /** Adds the upright rectangle whose corners, in order, start `points`. */
  addBox(points: Float64Array, re: number, im: number): void {
    const x0 = clampToUnit(Math.min(points[0], points[4]));
    const x1 = clampToUnit(Math.max(points[0], points[4]));
    const y0 = clampToUnit(Math.min(points[1], points[5]));
    const y1 = clampToUnit(Math.max(points[1], points[5]));
    if (x0 === x1 || y0 === y1) return;
    // A fraction that is passed to a call is boxed, unless the call is inlined. So these are written here.
    const at = this.boxes.append();
    const { data } = this.boxes;
    data[at] = x0;
    data[at + 1] = y0;
    data[at + 2] = x1;
    data[at + 3] = y1;
    data[at + 4] = re;
    data[at + 5] = im;
    this.#include(data, at);
    this.#include(data, at + 2);
    this.#count((x1 - x0) * (y1 - y0), re, im);
  }

  /** Adds the polygon whose coordinates are the first `length` of `points`, in either orientation. */
  addPolygon(points: Float64Array, length: number, re: number, im: number): void {
    const first = this.edges.length;
    for (let i = 0, before = length - 2; i < length; before = i, i += 2) {
      this.#addClipped(points[before], points[before + 1], points[i], points[i + 1]);
    }
    let twiceArea = 0;
    for (let i = 2; i + 2 < length; i += 2) {
      twiceArea +=
        (points[i] - points[0]) * (points[i + 3] - points[1]) -
        (points[i + 2] - points[0]) * (points[i + 1] - points[1]);
    }
    this.#closeRing(first, this.arcs.length, Math.sign(twiceArea) * re, Math.sign(twiceArea) * im);
  }

  /** Adds a whole ellipse that runs anticlockwise. */
  addEllipse(ellipse: Arc, re: number, im: number): void {
    const [firstEdge, firstArc] = [this.edges.length, this.arcs.length];
    for (const arc of cutAtSides(ellipse)) {
      if (arc.to === arc.from) continue;
      const [x, y] = pointAt(arc, (arc.from + arc.to) / 2);
      if (x === clampToUnit(x) && y === clampToUnit(y)) this.arcs.push(arc);
      else this.#addEdge(...pointAt(arc, arc.from), ...pointAt(arc, arc.to));
    }
    this.#closeRing(firstEdge, firstArc, re, im);
  }

  visitRings(visitEdge: EdgeVisitor, visitArc?: ArcVisitor): void {
    const rings = this.rings.used();
    const edges = this.edges.data;
    for (let r = 0, e = 0, a = 0; r < rings.length; r += RING_SIZE) {
      const re = rings[r + 2];
      const im = rings[r + 3];
      const edgesEnd = EDGE_SIZE * rings[r + 4];
      const arcsEnd = rings[r + 5];
      for (; e < edgesEnd; e += EDGE_SIZE) visitEdge(edges[e], edges[e + 1], edges[e + 2], edges[e + 3], re, im);
      for (; a < arcsEnd; a++) visitArc?.(this.arcs[a], re, im);
    }
  }

  /** Cuts an edge where it crosses the line through a side, so that each part is still straight once clamped. */
  #addClipped(x0: number, y0: number, x1: number, y1: number): void {
    for (let side = 0; side <= 1; side++) {
      if (liesBetween(side, x0, x1)) {
        const y = interpolate(side, x0, x1, y0, y1);
        this.#addClipped(x0, y0, side, y);
        return this.#addClipped(side, y, x1, y1);
      }
      if (liesBetween(side, y0, y1)) {
        const x = interpolate(side, y0, y1, x0, x1);
        this.#addClipped(x0, y0, x, side);
        return this.#addClipped(x, side, x1, y1);
      }
    }
    this.#addEdge(x0, y0, x1, y1);
  }

  #addEdge(x0: number, y0: number, x1: number, y1: number): void {
    if (clampToUnit(x0) !== clampToUnit(x1) || clampToUnit(y0) !== clampToUnit(y1))
      this.edges.push(clampToUnit(x0), clampToUnit(y0), clampToUnit(x1), clampToUnit(y1));
  }

  /** Makes a ring of the latest edges and arcs, or drops them if they enclose nothing. */
  #closeRing(firstEdge: number, firstArc: number, re: number, im: number): void {
    const { data, length } = this.edges;
    const arc = this.arcs.at(firstArc);
    const x = arc ? clampToUnit(arc.centre[0]) : data[firstEdge];
    const y = arc ? clampToUnit(arc.centre[1]) : data[firstEdge + 1];
    let twiceArea = 0;
    for (let e = firstEdge; e < length; e += EDGE_SIZE) {
      twiceArea += (data[e] - x) * (data[e + 3] - data[e + 1]) - (data[e + 1] - y) * (data[e + 2] - data[e]);
    }
    for (let a = firstArc; a < this.arcs.length; a++) twiceArea += twiceSweep(this.arcs[a], x, y);
    if (twiceArea === 0 || (re === 0 && im === 0)) {
      this.edges.length = firstEdge;
      this.arcs.length = firstArc;
      return;
    }
    for (let e = firstEdge; e < length; e += 2) this.#include(data, e);
    if (arc) {
      const [cx, cy, rx, ry] = [...arc.centre, radiusAlong(arc, 0), radiusAlong(arc, 1)];
      const corners = Float64Array.of(
        clampToUnit(cx - rx),
        clampToUnit(cy - ry),
        clampToUnit(cx + rx),
        clampToUnit(cy + ry),
      );
      this.#include(corners, 0);
      this.#include(corners, 2);
    }
    this.rings.push(x, y, re, im, this.edges.rows, this.arcs.length);
    this.#count(twiceArea / 2, re, im);
  }

  /** Widens the bounds to hold one point of a list. */
  #include(points: Float64Array, at: number): void {
    const { bounds } = this;
    for (let axis = 0; axis < 2; axis++) {
      if (points[at + axis] < bounds[axis]) bounds[axis] = points[at + axis];
      if (points[at + axis] > bounds[axis + 2]) bounds[axis + 2] = points[at + axis];
    }
  }

  #count(area: number, re: number, im: number): void {
    addExactly(this.#sums, 0, area * re);
    this.#sums[4] += Math.abs(area) * (re * re + im * im);
    if (im === 0) return;
    addExactly(this.#sums, 1, area * im);
    this.isComplex = true;
  }
}

export function clampToUnit(x: number): number {
  return x < 0 ? 0 : x > 1 ? 1 : x;
}

function liesBetween(x: number, a: number, b: number): boolean {
  return (a < x && x < b) || (b < x && x < a);
}

/** The y at x on a segment. It is measured from the nearer end, and rounding cannot take it past either. */
function interpolate(x: number, x0: number, x1: number, y0: number, y1: number): number {
  if (Math.abs(x - x1) < Math.abs(x - x0)) return interpolate(x, x1, x0, y1, y0);
  return y0 + ((x - x0) / (x1 - x0)) * (y1 - y0);
}

/** Twice the area that an arc sweeps as seen from (x, y). */
function twiceSweep({ centre, u, v, from, to }: Arc, x: number, y: number): number {
  const [cos, sin] = [Math.cos(to) - Math.cos(from), Math.sin(to) - Math.sin(from)];
  const offCentre = (centre[0] - x) * (u[1] * cos + v[1] * sin) - (centre[1] - y) * (u[0] * cos + v[0] * sin);
  return (u[0] * v[1] - u[1] * v[0]) * (to - from) + offCentre;
}

/** Knuth's two-sum. What rounding drops is gathered two places on. */
function addExactly(sums: Float64Array, at: number, term: number): void {
  const sum = sums[at] + term;
  const taken = sum - sums[at];
  sums[at + 2] += sums[at] - (sum - taken) + (term - taken);
  sums[at] = sum;
}
