import { directionsOf, gapsOf, type Direction } from '../geometry/arcs.js';

/** A weighted sum of views. */
export type Blend = readonly (readonly [view: number, weight: number])[];

/** Two estimates of the sinogram half a turn apart, which must be each other's mirror image about the axis. */
export type OppositePair = readonly [Blend, Blend];

export interface Opposites {
  readonly pairs: readonly OppositePair[];
  /** The widest angle that an estimate has to bridge. */
  readonly gap: number;
}

const TURN = 2 * Math.PI;
const MOST_PAIRS = 48;
/** The views on each side of a half turn's seam that are extrapolated to it. */
const SEAM_VIEWS = 4;

/** Pairs views with their opposites where the scan has those, or else continues both ends of the scan until they meet. */
export function findOpposites(angles: Float64Array): Opposites {
  const directions = directionsOf(angles, TURN);
  const gaps = gapsOf(directions, TURN);
  const measured = measuredOpposites(directions, gaps);
  if (measured.pairs.length >= SEAM_VIEWS) return measured;

  const last = gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)));
  const count = directions.length;
  const gap = gaps[last] - Math.PI;
  const ends = Array.from({ length: Math.min(SEAM_VIEWS, count) }, (_, i) => i);
  const seam = directions[last].angle + gap / 2;
  const before = lineThrough(
    ends.map((i) => directions[(last - i + count) % count]),
    seam,
  );
  const after = lineThrough(
    ends.map((i) => directions[(last + 1 + i) % count]),
    seam + Math.PI,
  );
  return { pairs: [[before, after]], gap: Math.abs(gap) };
}

function measuredOpposites(directions: readonly Direction[], gaps: readonly number[]): Opposites {
  const count = directions.length;
  const widest = Math.min(Math.PI / 4, (2 * TURN) / count);
  const found: { pair: OppositePair; gap: number }[] = [];
  // The opposite direction moves round with the direction itself, so one walk finds every neighbour.
  let below = 0;
  const unwrapped = (i: number): number => directions[i % count].angle + TURN * Math.floor(i / count);
  for (const direction of directions) {
    const opposite = direction.angle + Math.PI;
    while (unwrapped(below + 1) <= opposite) below++;
    const gap = gaps[below % count];
    if (gap > widest) continue;
    const neighbours = [directions[below % count], directions[(below + 1) % count]];
    found.push({ pair: [lineThrough([direction], direction.angle), lineThrough(neighbours, opposite)], gap });
  }
  const kept = found.filter((_, i) => i % Math.ceil(found.length / MOST_PAIRS) === 0);
  return { pairs: kept.map(({ pair }) => pair), gap: Math.max(0, ...kept.map(({ gap }) => gap)) };
}

/** The least-squares line through these directions' views, evaluated at an angle. */
function lineThrough(directions: readonly Direction[], at: number): Blend {
  const offsets = directions.map(({ angle }) => angle - at - TURN * Math.round((angle - at) / TURN));
  const middle = offsets.reduce((a, b) => a + b) / offsets.length;
  const spread = offsets.reduce((sum, offset) => sum + (offset - middle) ** 2, 0);
  return directions.flatMap(({ views }, i) => {
    const weight = 1 / offsets.length - (spread > 0 ? (middle * (offsets[i] - middle)) / spread : 0);
    return views.map((view) => [view, weight / views.length] as const);
  });
}
