import type { Control, Field } from '../ui/controls.js';
import { onDrag } from '../ui/drag.js';
import { element, svgElement } from '../ui/element.js';
import { nearestEdge, pointsOf, snap, type Point } from './polygon.js';

/** Pixels within which a press takes hold of a vertex or an edge. */
const GRIP = { mouse: 12, touch: 24 };
const STEP = { usual: 0.01, long: 0.1 };
const directions: Record<string, Point | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export const KEYS =
  'Arrows move a vertex, farther with Shift. N and P pick the next or previous. Enter adds one, and Delete removes it.';

/** A square in which a polygon is drawn, by pointer or by keyboard. One vertex is always the chosen one. */
export function polygonEditor(vertices: Field<number[]>): Control & { removeVertex(): void } {
  const drawing = svgElement('svg', { viewBox: '0 0 100 100', 'aria-hidden': 'true' });
  const spoken = element('span', { class: 'unseen', role: 'status' });
  const attributes = { role: 'application', 'aria-label': 'Polygon', 'aria-description': KEYS, tabindex: 0 };
  const pad = element('div', { class: 'frame pad', ...attributes }, drawing, spoken);
  let chosen = 0;

  const points = (): Point[] => pointsOf(vertices.get() ?? []);
  const splice = (at: number, removed: number, ...added: Point[]): void => {
    const edited = points();
    edited.splice(at, removed, ...added);
    vertices.set(edited.flat().map(snap));
  };
  const insertAfter = (index: number, point: Point): void => {
    chosen = Math.min(index + 1, points().length);
    splice(chosen, 0, point);
  };
  const removeVertex = (): void => {
    const removed = chosen;
    chosen = Math.max(0, chosen - 1);
    splice(removed, 1);
  };

  function update(): void {
    const all = points();
    chosen = Math.max(0, Math.min(chosen, all.length - 1));
    const placed = all.map(([x, y]) => [100 * x, 100 * (1 - y)]);
    drawing.replaceChildren(
      svgElement('polygon', { points: placed.join(' ') }),
      ...placed.map(([cx, cy], i) => svgElement('circle', { cx, cy, r: 1.5, class: i === chosen && 'chosen' })),
    );
    spoken.textContent = all.length ? `Vertex ${chosen + 1} of ${all.length} at ${all[chosen].join(', ')}` : 'Empty';
  }

  onDrag(pad, (place, { pointerType }) => {
    const grip = GRIP[pointerType === 'touch' ? 'touch' : 'mouse'] / pad.clientWidth;
    const distances = points().map(([x, y]) => Math.hypot(x - place[0], y - place[1]));
    const nearest = Math.min(...distances);
    const edge = nearestEdge(points().flat(), place);
    if (nearest < grip) chosen = distances.indexOf(nearest);
    else insertAfter(edge.distance < grip ? edge.index : chosen, place);
    update();
    return (to) => splice(chosen, 1, to);
  });

  pad.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const all = points();
    const direction = directions[event.key];
    const turn = { n: 1, p: -1 }[event.key.toLowerCase()];
    const step = event.shiftKey ? STEP.long : STEP.usual;
    if (event.key === 'Enter') insertAfter(chosen, nextPlace(all, chosen));
    else if (all.length === 0) return;
    else if (direction) splice(chosen, 1, all[chosen].map((along, axis) => along + step * direction[axis]) as Point);
    else if (turn) chosen = (chosen + turn + all.length) % all.length;
    else if (event.key === 'Delete' || event.key === 'Backspace') removeVertex();
    else return;
    event.preventDefault();
    update();
  });

  return { element: pad, update, removeVertex };
}

/** The corners of a triangle at first, and then the middle of the edge that follows the chosen vertex. */
function nextPlace(points: Point[], chosen: number): Point {
  if (points.length < 3) return pointsOf([0.3, 0.3, 0.7, 0.3, 0.5, 0.7])[points.length];
  const [[ax, ay], [bx, by]] = [points[chosen], points[(chosen + 1) % points.length]];
  return [(ax + bx) / 2, (ay + by) / 2];
}
