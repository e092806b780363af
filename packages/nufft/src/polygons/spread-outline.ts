import { gaussRule } from '@offgrid/core-wasm/internal';
import type { WaveDegrees } from '../quadrature/wave-degree.js';
import { countNodes, visitNodes, type Pair } from './arc.js';
import { LONGEST_INTERVAL, Profile, type MarkGrid } from './marks.js';
import { BOX_SIZE, clampToUnit, type EdgeVisitor, type Outline } from './outline.js';

const MOST_NODES = 48;

export interface Resolution {
  /** The greatest frequency along each axis. */
  readonly reach: Pair;
  readonly degrees: WaveDegrees;
}

/**
 * Fills the grid with the integral of the shapes times each cell's window. Returns Σ |weight|² over the quadrature
 * nodes, in the shapes' units, since the window's error at those is the one that does not scale with the result.
 *
 * A small rectangle is a product of two intervals. Anything else goes by Green's theorem, ∬ φ(x) φ(y) = ∮ Φ(x) φ(y) dy
 * (Sorets, 1995): a level edge adds nothing, an upright one is a step times an interval, or two steps if it is long,
 * and only a slanted or curved one needs quadrature. No frequency is divided by, so zero is like any other.
 */
export function spreadOutline(
  outline: Outline,
  grid: MarkGrid,
  lengths: readonly number[],
  resolution: Resolution,
): number {
  const [widest, tallest] = lengths.map((length) => LONGEST_INTERVAL / length);
  const boxes = outline.boxes.used();
  const isSmall = (b: number): boolean => boxes[b + 2] - boxes[b] <= widest && boxes[b + 3] - boxes[b + 1] <= tallest;
  const large: number[] = [];
  for (let b = 0; b < boxes.length; b += BOX_SIZE) if (!isSmall(b)) large.push(b);
  const visitUprights = (visit: EdgeVisitor): void => {
    for (const b of large) {
      visit(boxes[b + 2], boxes[b + 1], boxes[b + 2], boxes[b + 3], boxes[b + 4], boxes[b + 5]);
      visit(boxes[b], boxes[b + 3], boxes[b], boxes[b + 1], boxes[b + 4], boxes[b + 5]);
    }
    outline.visitRings((x0, y0, x1, y1, re, im) => x0 === x1 && visit(x0, y0, x1, y1, re, im));
  };

  grid.spread(Profile.step, Profile.step, () =>
    visitUprights((x, y0, _, y1, re, im) => {
      if (Math.abs(y1 - y0) <= tallest) return;
      grid.add(x, y1, 0, 0, re, im);
      grid.add(x, y0, 0, 0, -re, -im);
    }),
  );
  grid.sumAlong(1);

  grid.spread(Profile.step, Profile.interval, () =>
    visitUprights((x, y0, _, y1, re, im) => {
      if (Math.abs(y1 - y0) > tallest) return;
      if (y0 < y1) grid.add(x, y0, 0, y1, re, im);
      else grid.add(x, y1, 0, y0, -re, -im);
    }),
  );
  let squares = 0;
  grid.spread(Profile.step, Profile.point, () =>
    visitSlantedNodes(outline, resolution, (x, y, re, im) => {
      grid.add(x, y, 0, 0, re * lengths[1], im * lengths[1]);
      squares += re * re + im * im;
    }),
  );
  grid.sumAlong(0);

  grid.spread(Profile.interval, Profile.interval, () => {
    for (let b = 0; b < boxes.length; b += BOX_SIZE) {
      if (isSmall(b)) grid.addRow(boxes, b);
    }
  });
  return squares;
}

/** About how many marks the shapes make, and how many of those are quadrature nodes. */
export function countMarks(outline: Outline, { reach, degrees }: Resolution): { marks: number; nodes: number } {
  let [uprights, nodes] = [0, 0];
  outline.visitRings(
    (x0, y0, x1, y1) => {
      if (x0 === x1) uprights++;
      else if (y0 !== y1) {
        const cycles = cyclesAlong(x1 - x0, y1 - y0, reach);
        const panels = panelsFor(cycles, degrees);
        nodes += panels * nodesFor(cycles / panels, degrees);
      }
    },
    (arc) => (nodes += countNodes(arc, reach, degrees)),
  );
  return { marks: outline.boxes.rows + uprights + nodes, nodes };
}

/** The most cycles that a wave of the band makes along a step. */
export function cyclesAlong(dx: number, dy: number, reach: Pair): number {
  return Math.abs(dx) * reach[0] + Math.abs(dy) * reach[1];
}

/** Visits the nodes of ∮ … dy, each with its weight times the value. */
function visitSlantedNodes(
  outline: Outline,
  { reach, degrees }: Resolution,
  visit: (x: number, y: number, re: number, im: number) => void,
): void {
  outline.visitRings(
    (x0, y0, x1, y1, re, im) => {
      if (x0 === x1 || y0 === y1) return;
      const cycles = cyclesAlong(x1 - x0, y1 - y0, reach);
      const panels = panelsFor(cycles, degrees);
      const { nodes, weights } = gaussRule(nodesFor(cycles / panels, degrees));
      const dx = (x1 - x0) / panels;
      const dy = (y1 - y0) / panels;
      for (let panel = 0; panel < panels; panel++) {
        for (let q = 0; q < nodes.length; q++) {
          const t = panel + nodes[q];
          visit(x0 + t * dx, y0 + t * dy, weights[q] * dy * re, weights[q] * dy * im);
        }
      }
    },
    (arc, re, im) =>
      visitNodes(arc, countNodes(arc, reach, degrees), (x, y, _, dy) =>
        visit(clampToUnit(arc.centre[0] + x), clampToUnit(arc.centre[1] + y), dy * re, dy * im),
      ),
  );
}

// A rule of n nodes is exact below degree 2n, and integrating along x has raised the wave's degree by one.

function panelsFor(cycles: number, degrees: WaveDegrees): number {
  return Math.max(1, Math.ceil(cycles / degrees.cyclesBelow(2 * MOST_NODES - 1)));
}

function nodesFor(cycles: number, degrees: WaveDegrees): number {
  return Math.ceil((degrees.degreeOf(cycles) + 1) / 2);
}
