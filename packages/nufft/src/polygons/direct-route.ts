import { Scope, kernels, tasksFor } from '@offgrid/core-wasm/internal';
import { WaveDegrees } from '../quadrature/wave-degree.js';
import { countNodes, visitNodes } from './arc.js';
import { EDGE_SIZE, RING_SIZE } from './outline.js';
import type { Route, ShapeProblem } from './route.js';
import { Table } from './table.js';
import { listOf } from './targets.js';

/** Fitted: nanoseconds for one frequency and one rectangle, edge, or node of a curve; and to make such a node. */
const BOX = 15;
const EDGE = 13;
const NODE = 7;
const NEW_NODE = 40;
/** Nanoseconds in a task, and between two reports of progress. */
const TASK = 250_000;
const ROUND = 2e8;

/** The closed form, term by term. */
export function directRoute(problem: ShapeProblem): Route {
  const { outline, targets, report } = problem;
  const degrees = WaveDegrees.within(1e-17);
  const nodeCounts = outline.arcs.map((arc) => countNodes(arc, targets.reach, degrees));
  const nodes = nodeCounts.reduce((a, b) => a + b, 0);
  const each = BOX * (outline.boxes.rows + 1) + EDGE * outline.edges.rows + NODE * (outline.rings.rows + nodes);

  const run = (result: Float64Array): number => {
    using scope = new Scope();
    const frequencies = listOf(scope, targets).map(({ values }) => scope.copy(Float64Array, values));
    const job = {
      ...listElements(scope, problem, nodeCounts),
      boxes: outline.boxes.data,
      boxCount: outline.boxes.rows,
      ringCount: outline.rings.rows,
      chunk: 2 * Math.ceil(TASK / each / 2),
    };
    const round = job.chunk * Math.max(16, Math.floor(ROUND / (job.chunk * each)));
    for (let first = 0; first < targets.count; first += round) {
      const count = Math.min(round, targets.count - first);
      const part = {
        frequencies: frequencies.map((axis) => axis.subarray(first)),
        results: result.subarray(2 * first),
      };
      kernels.double.sumClosedForms({ ...job, ...part, count }, tasksFor(count, job.chunk));
      report((first + count) / targets.count);
    }
    return 0;
  };
  const bytes = 32 * (targets.count + outline.edges.rows + nodes) + 8 * outline.rings.length;
  return { cost: targets.count * each + nodes * NEW_NODE, bytes, run };
}

/** The rings and their elements, as native/shapes/closed-form.c takes them. */
function listElements(
  scope: Scope,
  { outline }: ShapeProblem,
  nodeCounts: number[],
): { rings: Float64Array; elements: Float64Array } {
  const rings = scope.copy(Float64Array, outline.rings.used());
  const edges = outline.edges.data;
  const elementCount = nodeCounts.reduce((a, b) => a + b, outline.edges.rows);
  const elements = new Table(scope, 4, elementCount);
  // Each ring's last two numbers, the ends of its edges and of its arcs, become places among the elements.
  for (let r = 0, e = 0, a = 0; r < rings.length; r += RING_SIZE) {
    const [x, y] = [rings[r], rings[r + 1]];
    for (; e < EDGE_SIZE * rings[r + 4]; e += EDGE_SIZE) {
      const [dx, dy] = [edges[e + 2] - edges[e], edges[e + 3] - edges[e + 1]];
      elements.push(edges[e] - x + dx / 2, edges[e + 1] - y + dy / 2, dx, dy);
    }
    rings[r + 4] = elements.rows;
    for (; a < rings[r + 5]; a++) {
      const [cx, cy] = outline.arcs[a].centre;
      visitNodes(outline.arcs[a], nodeCounts[a], (px, py, dx, dy) => elements.push(cx - x + px, cy - y + py, dx, dy));
    }
    rings[r + 5] = elements.rows;
  }
  return { rings, elements: elements.data };
}
