import { boundsOf, overlaps, type Bounds } from './placement.js';

/** Each round sorts, and a spiral would need one for each polygon. */
const MOST_ROUNDS = 8;

/**
 * Groups of polygons that no other group touches, found by cutting along clear lines in x and y by turns. A union's
 * sweep takes more than linear time, so small groups are much quicker than their sum.
 */
export function separate(polygons: readonly number[][]): number[][][] {
  const bounds = new Float64Array(4 * polygons.length);
  polygons.forEach((polygon, index) => bounds.set(boundsOf(polygon), 4 * index));
  const groups: number[][][] = [];
  const cut = (indices: number[], round: number): void => {
    if (indices.length === 1 || round === MOST_ROUNDS) return void groups.push(indices.map((index) => polygons[index]));
    const axis = round % 2;
    indices.sort((a, b) => bounds[4 * a + axis] - bounds[4 * b + axis]);
    let [start, reach] = [0, -Infinity];
    indices.forEach((index, at) => {
      if (at > 0 && bounds[4 * index + axis] > reach) {
        cut(indices.slice(start, at), round + 1);
        start = at;
      }
      reach = Math.max(reach, bounds[4 * index + axis + 2]);
    });
    // With no gap along this axis, and none left along the other, the group is final.
    cut(indices.slice(start), start === 0 && round > 0 ? MOST_ROUNDS : round + 1);
  };
  if (polygons.length > 0) cut(Array.from(polygons.keys()), 0);
  return groups;
}

/** The most that one half may keep, for a cut to be worth making. */
const LARGEST_SHARE = 0.8;

/** Cuts a window in two at the polygons' median, and gives each side those that reach it. None if too many reach both. */
export function halve(
  polygons: readonly number[][],
  window: Bounds,
): { polygons: number[][]; window: Bounds }[] | undefined {
  const bounds = polygons.map((polygon) => boundsOf(polygon));
  for (const axis of window[2] - window[0] > window[3] - window[1] ? [0, 1] : [1, 0]) {
    const middles = Float64Array.from(bounds, (sides) => (sides[axis] + sides[axis + 2]) / 2).sort();
    const cut = Math.round(middles[middles.length >> 1]);
    if (cut <= window[axis] || cut >= window[axis + 2]) continue;
    const halves = [axis + 2, axis].map((moved) => {
      const half = window.map((side, i) => (i === moved ? cut : side)) as Bounds;
      return { polygons: polygons.filter((_, index) => overlaps(bounds[index], half)), window: half };
    });
    if (halves.every((half) => half.polygons.length <= LARGEST_SHARE * polygons.length)) return halves;
  }
  return undefined;
}
