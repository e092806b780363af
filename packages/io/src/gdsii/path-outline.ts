import { clamp } from '@offgrid/core-wasm/internal';
import type { Stroke } from './library.js';

/** In database units: how far a chord of a round end may fall inside the circle. */
const SAGITTA = 0.1;
const FEWEST_CHORDS = 16;
const MOST_CHORDS = 256;

interface Segment {
  /** Its end, its direction and its length. */
  readonly x: number;
  readonly y: number;
  readonly dx: number;
  readonly dy: number;
  readonly length: number;
}

/**
 * The polygon that a path covers, in a cell that is magnified by `scale`. Bends are mitred, and one sharper than a right
 * angle is cut off half a width past its corner. Where a path overlaps itself, the polygon winds twice the same way.
 */
export function pathOutline(points: ArrayLike<number>, { width, ends, extensions }: Stroke, scale: number): number[] {
  const half = (width < 0 ? -width / scale : width) / 2;
  const line: number[][] = [];
  for (let i = 0; i < points.length; i += 2) {
    if (i === 0 || points[i] !== points[i - 2] || points[i + 1] !== points[i - 1])
      line.push([points[i], points[i + 1]]);
  }
  const [begin, end] = ends === 4 ? extensions : ends === 2 ? [half, half] : [0, 0];
  const outline: number[] = [];
  for (const isBack of [false, true]) {
    const segments = segmentsOf(isBack ? line.reverse() : line, isBack);
    for (let i = 1; i < segments.length; i++) addBend(outline, segments[i - 1], segments[i], half);
    const last = segments[segments.length - 1];
    if (ends === 1) addRoundEnd(outline, last, half);
    else for (const side of [half, -half]) addPoint(outline, last, last, isBack ? begin : end, side);
  }
  return outline;
}

/** A path of one point is taken to run along x. */
function segmentsOf(line: number[][], isBack: boolean): Segment[] {
  if (line.length === 1) return [{ x: line[0][0], y: line[0][1], dx: isBack ? -1 : 1, dy: 0, length: 0 }];
  return line.slice(1).map(([x, y], i) => {
    const length = Math.hypot(x - line[i][0], y - line[i][1]);
    return { x, y, dx: (x - line[i][0]) / length, dy: (y - line[i][1]) / length, length };
  });
}

/** Adds the point that lies `ahead` of the end of `from` and to the `right` of it, facing as `facing` does. */
function addPoint(outline: number[], from: Segment, { dx, dy }: Segment, ahead: number, right: number): void {
  outline.push(from.x + ahead * dx + right * dy, from.y + ahead * dy - right * dx);
}

/** The right-hand side of a bend. */
function addBend(outline: number[], before: Segment, after: Segment, half: number): void {
  const sine = before.dx * after.dy - before.dy * after.dx;
  const cosine = before.dx * after.dx + before.dy * after.dy;
  const mitre = (half * sine) / (1 + cosine);
  if (sine >= 0 && cosine < 0) {
    addPoint(outline, before, before, half, half);
    addPoint(outline, before, after, -half, half);
  } else if (sine >= 0 || Math.abs(mitre) <= Math.min(before.length, after.length) / 2) {
    addPoint(outline, before, before, mitre, half);
  } else {
    // The inner edges would meet beyond a segment. Going by the corner keeps all of both, and turns nothing inside out.
    addPoint(outline, before, before, 0, half);
    addPoint(outline, before, before, 0, 0);
    addPoint(outline, before, after, 0, half);
  }
}

function addRoundEnd(outline: number[], last: Segment, half: number): void {
  const needed = 2 * Math.ceil((Math.PI / 4) * Math.sqrt(half / (2 * SAGITTA)));
  const chords = clamp(needed, FEWEST_CHORDS, MOST_CHORDS);
  for (let i = 0; i <= chords; i++) {
    const angle = (Math.PI * i) / chords;
    addPoint(outline, last, last, i < chords ? half * Math.sin(angle) : 0, half * Math.cos(angle));
  }
}
