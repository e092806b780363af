import { gaussRule } from '@offgrid/core-wasm/internal';
import type { WaveDegrees } from '../quadrature/wave-degree.js';

export type Pair = readonly [number, number];

/** The curve centre + u cos t + v sin t, for t from `from` up to `to`. */
export interface Arc {
  readonly centre: Pair;
  readonly u: Pair;
  readonly v: Pair;
  readonly from: number;
  readonly to: number;
}

/** Receives a quadrature node, measured from the centre, and its weight times the tangent. */
export type NodeVisitor = (x: number, y: number, dx: number, dy: number) => void;

const TURN = 2 * Math.PI;
const PANEL_NODES = 32;
/** Fitted: a panel of a curve has room for this share of a straight one's cycles, and turns at most this far. */
const CURVED_SHARE = 0.6;
const LONGEST_PANEL = 0.5;

export function pointAt({ centre, u, v }: Arc, t: number): Pair {
  return [centre[0] + u[0] * Math.cos(t) + v[0] * Math.sin(t), centre[1] + u[1] * Math.cos(t) + v[1] * Math.sin(t)];
}

/** How far the whole ellipse reaches from its centre along an axis. */
export function radiusAlong({ u, v }: Arc, axis: number): number {
  return Math.sqrt(u[axis] * u[axis] + v[axis] * v[axis]);
}

/** Cuts a whole ellipse wherever it crosses the line through a side of the unit square. */
export function cutAtSides(ellipse: Arc): Arc[] {
  if (ellipse.centre.every((x, axis) => radiusAlong(ellipse, axis) < Math.min(x, 1 - x))) return [ellipse];
  const cuts = [0, 1].flatMap((axis) =>
    [0, 1].flatMap((side) => {
      const cosine = (side - ellipse.centre[axis]) / radiusAlong(ellipse, axis);
      if (!(Math.abs(cosine) <= 1)) return [];
      const farthest = Math.atan2(ellipse.v[axis], ellipse.u[axis]);
      return [-1, 1].map((sign) => (farthest + sign * Math.acos(cosine) + TURN) % TURN);
    }),
  );
  if (cuts.length === 0) return [ellipse];
  cuts.sort((a, b) => a - b);
  return cuts.map((from, i) => ({ ...ellipse, from, to: i + 1 < cuts.length ? cuts[i + 1] : cuts[0] + TURN }));
}

/** The nodes that integrate waves of up to `reach` cycles per unit, along each axis, over the arc. */
export function countNodes(arc: Arc, reach: Pair, degrees: WaveDegrees): number {
  const { u, v, from, to } = arc;
  // The phase's greatest rate is at a corner of the band.
  const rate = (sign: number): number =>
    Math.sqrt((reach[0] * u[0] + sign * reach[1] * u[1]) ** 2 + (reach[0] * v[0] + sign * reach[1] * v[1]) ** 2);
  const cyclesPerRadian = Math.max(rate(1), rate(-1));
  if (isWhole(arc)) return degrees.harmonicsOf(TURN * cyclesPerRadian) + 2;
  const panelsPerRadian = cyclesPerRadian / (CURVED_SHARE * degrees.cyclesBelow(2 * PANEL_NODES - 2));
  return PANEL_NODES * Math.ceil((to - from) * Math.max(panelsPerRadian, 1 / LONGEST_PANEL));
}

/** The trapezoidal rule on a whole ellipse, where nothing beats it, and panels of Gauss's rule on a part. */
export function visitNodes(arc: Arc, count: number, visit: NodeVisitor): void {
  const { u, v, from, to } = arc;
  const { nodes, weights } = gaussRule(isWhole(arc) ? 1 : PANEL_NODES);
  const panels = count / nodes.length;
  const length = (to - from) / panels;
  for (let panel = 0; panel < panels; panel++) {
    for (let q = 0; q < nodes.length; q++) {
      const t = from + (panel + nodes[q]) * length;
      const cos = Math.cos(t);
      const sin = Math.sin(t);
      const dt = weights[q] * length;
      visit(
        u[0] * cos + v[0] * sin,
        u[1] * cos + v[1] * sin,
        (v[0] * cos - u[0] * sin) * dt,
        (v[1] * cos - u[1] * sin) * dt,
      );
    }
  }
}

function isWhole({ from, to }: Arc): boolean {
  return from === 0 && to === TURN;
}
