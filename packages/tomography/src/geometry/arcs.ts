import { mean, quantile } from '../statistics.js';

/** A range of directions, in radians, that has no view. */
export interface Wedge {
  readonly from: number;
  readonly width: number;
}

export interface Arcs {
  /** The arc that each view stands for. */
  readonly weights: Float64Array;
  readonly wedges: readonly Wedge[];
  /** The mean gap between distinct directions, wedges aside. */
  readonly step: number;
}

/** The views that look in one direction. */
export interface Direction {
  readonly angle: number;
  readonly views: number[];
}

/** A narrower gap is better bridged by its neighbours, however fine the steps around it. */
const NARROWEST_WEDGE = (5 * Math.PI) / 180;
/** Views with no wider step, and no wider wedge, still count as covering their period. */
const WIDEST_STEP = Math.PI / 4;
const WIDEST_WEDGE = Math.PI / 6;
/** Angles that differ by less than this share of an even step differ only by their rounding. */
const SAME_DIRECTION = 2e-3;

/** The distinct directions modulo `period`, ascending. Angles that differ only by their rounding are one direction. */
export function directionsOf(angles: Float64Array, period: number): Direction[] {
  const slack = (SAME_DIRECTION * period) / angles.length;
  const folded = angles.map((angle) => angle - period * Math.floor(angle / period));
  const directions: Direction[] = [];
  for (const view of Array.from(angles.keys()).sort((a, b) => folded[a] - folded[b])) {
    const last = directions.at(-1);
    if (last && folded[view] - last.angle <= slack) last.views.push(view);
    else directions.push({ angle: folded[view], views: [view] });
  }
  const last = directions[directions.length - 1];
  if (directions.length > 1 && directions[0].angle + period - last.angle <= slack) {
    directions[0].views.push(...last.views);
    directions.pop();
  }
  return directions;
}

/** From each direction to the next, around the circle. */
export function gapsOf(directions: readonly Direction[], period: number): number[] {
  return directions.map(({ angle }, i) => (directions[i + 1]?.angle ?? directions[0].angle + period) - angle);
}

/**
 * Gives each direction the arc halfway to its neighbours, shared among its views. A view beside a missing wedge
 * reaches only half an ordinary step into it.
 */
export function arcsOf(angles: Float64Array, period: number): Arcs {
  const directions = directionsOf(angles, period);
  const gaps = gapsOf(directions, period);
  // Among random angles some gaps are wide by chance, so a wedge must stand out more where the steps are uneven.
  const wide = quantile(gaps, 0.9);
  const widest = Math.max(NARROWEST_WEDGE, 2.5 * wide * Math.min(3, wide / quantile(gaps, 0.5)));
  const step = mean(gaps.filter((gap) => gap <= widest));
  const covered = gaps.map((gap) => (gap <= widest ? gap : step));

  const weights = new Float64Array(angles.length);
  directions.forEach(({ views }, i) => {
    const arc = (covered[i] + covered[(i || covered.length) - 1]) / 2;
    for (const view of views) weights[view] = arc / views.length;
  });
  const wedges = gaps.flatMap((width, i) => (width > widest ? [{ from: directions[i].angle, width }] : []));
  return { weights, wedges, step };
}

export function coversPeriod(angles: Float64Array, period: number): boolean {
  const { wedges, step } = arcsOf(angles, period);
  return step < WIDEST_STEP && wedges.every(({ width }) => width < WIDEST_WEDGE);
}

/** Whether the views go all the way round, so that every direction is also seen from behind. */
export function isFullTurn(angles: Float64Array): boolean {
  return coversPeriod(angles, 2 * Math.PI);
}

/** "between 90° and 135°", for messages. */
export function describeWedge({ from, width }: Wedge): string {
  const degrees = (angle: number): string => `${Number(((angle * 180) / Math.PI).toFixed(1))}°`;
  return `between ${degrees(from)} and ${degrees(from + width)}`;
}
