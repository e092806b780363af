import { Scope, clear, gaussRule } from '@offgrid/core-wasm/internal';
import { filonWeights } from '../quadrature/filon-weights.js';
import { WaveDegrees } from '../quadrature/wave-degree.js';
import { pointsOf } from '../spread/points.js';
import { chooseGrid } from '../transform/choose-grid.js';
import { createFreeTransform } from '../transform/create-transform.js';
import { ModeTransform } from '../transform/mode-transform.js';
import { countNodes, visitNodes, type Pair } from './arc.js';
import { BOX_SIZE, type ArcVisitor, type EdgeVisitor, type Outline } from './outline.js';
import type { Route, ShapeProblem } from './route.js';
import { cyclesAlong } from './spread-outline.js';
import { listOf, scaleList, type Targets } from './targets.js';

const MOST_NODES = 48;
/** Nodes are transformed this many at a time, which bounds the memory. */
const CAPACITY = 2 ** 21;
const WIDEST_BAND = 2 ** 24;
/** Fitted: nanoseconds to make a node, and how much dearer a list is than a block. */
const NEW_NODE = 50;
const LIST_FACTOR = 4;

/** A band of frequencies, and the axis along which it keeps clear of zero. */
interface Band {
  readonly middle: Pair;
  readonly halfWidth: Pair;
  readonly reach: Pair;
  readonly axis: number;
  readonly degrees: WaveDegrees;
}

type WeightVisitor = (x: number, y: number, re: number, im: number) => void;

/**
 * For a band that is clear of m = 0, Green's theorem gives F = ∮ exp(−2πi(mx + ny)) dy / (−2πim) (Sorets, 1995), and
 * likewise for n. The wave at the middle of the band goes into the quadrature's weights, as in Filon's rule. What is
 * left is a NUFFT as wide as the band, so straight edges cost the same however far the band is from zero.
 */
export function farRoute({ outline, targets, tolerance, report }: ShapeProblem): Route | undefined {
  const band = bandOf(targets, WaveDegrees.within(tolerance / 10));
  if (!band) return undefined;
  const count = countAllNodes(outline, band);
  const capacity = Math.min(count, CAPACITY);
  const { cost, bytes } = chooseGrid({
    count: capacity,
    modes: band.halfWidth.map((half) => Math.ceil(2 * half + 1)),
    spans: [1, 1],
    demand: { precision: 'double', tolerance, margin: 1, edgeShares: [0, 0] },
  });

  const run = (result: Float64Array): number => {
    using scope = new Scope();
    const [x, y, weights] = [1, 1, 2].map((parts) => scope.allocate(Float64Array, parts * capacity));
    let [held, done, squares] = [0, 0, 0];
    const flush = (): void => {
      addTransform([x.subarray(0, held), y.subarray(0, held)], weights, targets, band, tolerance, result);
      report((done += held) / count);
      held = 0;
    };
    clear(result);
    visitWeights(outline, band, (px, py, re, im) => {
      x[held] = px;
      y[held] = py;
      weights[2 * held] = re;
      weights[2 * held + 1] = im;
      squares += re * re + im * im;
      if (++held === capacity) flush();
    });
    if (held > 0) flush();

    const { values } = listOf(scope, targets)[band.axis];
    for (let i = 0; i < values.length; i++) {
      const factor = (band.axis ? -1 : 1) / (2 * Math.PI * values[i]);
      const re = result[2 * i];
      result[2 * i] = -factor * result[2 * i + 1];
      result[2 * i + 1] = factor * re;
    }
    return Math.sqrt(squares) / (2 * Math.PI * (Math.abs(band.middle[band.axis]) - band.halfWidth[band.axis] / 2));
  };
  const factor = targets.list ? LIST_FACTOR : 1;
  return {
    cost: factor * cost * (count / capacity) + NEW_NODE * count,
    bytes: factor * bytes + 32 * (capacity + targets.count),
    run,
  };
}

function bandOf({ low, high, reach, list }: Targets, degrees: WaveDegrees): Band | undefined {
  const both = (at: (axis: number) => number): Pair => [at(0), at(1)];
  const middle = both((axis) => (list ? (low[axis] + high[axis]) / 2 : Math.ceil((low[axis] + high[axis]) / 2)));
  const halfWidth = both((axis) => middle[axis] - low[axis]);
  const gaps = both((axis) => Math.max(low[axis], -high[axis]));
  const axis = gaps[1] > gaps[0] ? 1 : 0;
  return gaps[axis] >= 1 && Math.max(...halfWidth) <= WIDEST_BAND
    ? { middle, halfWidth, reach, axis, degrees }
    : undefined;
}

/** Adds Σ weight · exp(−2πi (k − middle)·x) to the result at each frequency k. It overwrites the coordinates. */
function addTransform(
  coordinates: Float64Array[],
  weights: Float64Array,
  { list, shape }: Targets,
  { middle }: Band,
  tolerance: number,
  result: Float64Array,
): void {
  using scope = new Scope();
  for (const axis of coordinates) for (let i = 0; i < axis.length; i++) axis[i] *= 2 * Math.PI;
  const common = { points: pointsOf(coordinates, 'nodes'), precision: 'double', tolerance } as const;
  const transform = list
    ? createFreeTransform(scope, { ...common, frequencies: scaleList(scope, list, [1, 1], middle) })
    : ModeTransform.create(scope, { ...common, modes: shape });
  const part = scope.allocate(Float64Array, result.length);
  transform.toFrequencies(weights.subarray(0, 2 * coordinates[0].length), part, { sign: -1 });
  for (let i = 0; i < part.length; i++) result[i] += part[i];
}

/** Visits the arcs, and the edges that rise along the other axis than the band's. */
function visitRising(outline: Outline, axis: number, visit: EdgeVisitor, visitArc: ArcVisitor): void {
  const boxes = outline.boxes.used();
  for (let b = 0; b < boxes.length; b += BOX_SIZE) {
    const [x0, y0, x1, y1, re, im] = [boxes[b], boxes[b + 1], boxes[b + 2], boxes[b + 3], boxes[b + 4], boxes[b + 5]];
    if (axis === 0) {
      visit(x1, y0, x1, y1, re, im);
      visit(x0, y1, x0, y0, re, im);
    } else {
      visit(x0, y0, x1, y0, re, im);
      visit(x1, y1, x0, y1, re, im);
    }
  }
  outline.visitRings(
    (x0, y0, x1, y1, re, im) => (axis ? x0 !== x1 : y0 !== y1) && visit(x0, y0, x1, y1, re, im),
    visitArc,
  );
}

/** The panels of an edge, and the nodes in each, that interpolate the band's slow waves along it. */
function divide(dx: number, dy: number, { halfWidth, degrees }: Band): [panels: number, nodes: number] {
  const cycles = cyclesAlong(dx, dy, halfWidth);
  const panels = Math.max(1, Math.ceil(cycles / degrees.cyclesBelow(MOST_NODES)));
  return [panels, degrees.degreeOf(cycles / panels)];
}

function countAllNodes(outline: Outline, band: Band): number {
  let count = 0;
  visitRising(
    outline,
    band.axis,
    (x0, y0, x1, y1) => {
      const [panels, nodes] = divide(x1 - x0, y1 - y0, band);
      count += panels * nodes;
    },
    (arc) => (count += countNodes(arc, band.reach, band.degrees)),
  );
  return count;
}

function visitWeights(outline: Outline, band: Band, visit: WeightVisitor): void {
  const { middle, axis, reach, degrees } = band;
  const angleAt = (x: number, y: number): number => {
    const [alongX, alongY] = [middle[0] * x, middle[1] * y];
    return -2 * Math.PI * (alongX - Math.round(alongX) + (alongY - Math.round(alongY)));
  };
  const filon = new Float64Array(2 * (MOST_NODES + 1));
  const visitEdge: EdgeVisitor = (x0, y0, x1, y1, re, im) => {
    const [panels, count] = divide(x1 - x0, y1 - y0, band);
    const [dx, dy] = [(x1 - x0) / panels, (y1 - y0) / panels];
    const { nodes } = gaussRule(count);
    filonWeights(count, middle[0] * dx + middle[1] * dy, filon);
    for (let panel = 0; panel < panels; panel++) {
      const angle = angleAt(x0 + (panel + 0.5) * dx, y0 + (panel + 0.5) * dy);
      const [cos, sin] = [(axis ? dx : dy) * Math.cos(angle), (axis ? dx : dy) * Math.sin(angle)];
      const [a, b] = [re * cos - im * sin, re * sin + im * cos];
      for (let q = 0; q < count; q++) {
        const t = panel + nodes[q];
        visit(
          x0 + t * dx,
          y0 + t * dy,
          a * filon[2 * q] - b * filon[2 * q + 1],
          a * filon[2 * q + 1] + b * filon[2 * q],
        );
      }
    }
  };
  visitRising(outline, axis, visitEdge, (arc, re, im) =>
    visitNodes(arc, countNodes(arc, reach, degrees), (px, py, dx, dy) => {
      const [x, y] = [arc.centre[0] + px, arc.centre[1] + py];
      const angle = angleAt(x, y);
      const [cos, sin] = [(axis ? dx : dy) * Math.cos(angle), (axis ? dx : dy) * Math.sin(angle)];
      visit(x, y, re * cos - im * sin, re * sin + im * cos);
    }),
  );
}
