/** Fewer edges than this cannot cross often enough to matter. */
export const FEWEST_EDGES = 500;
/** Pairs that are tried for each edge. */
const TRIALS = 2;
/** Crossings of each edge that ordinary overlapping shapes stay within. */
const USUAL = 8;
/** Steps of a sequence that fills the unit square evenly. */
const STEPS = [0.7548776662466927, 0.5698402909980532];

/**
 * About how often the rings' edges cross beyond the usual, from a sample of their pairs. A union's time and memory
 * grow with that count, which can be the square of the edges'.
 */
export function estimateCrossings(rings: readonly (readonly number[])[]): number {
  const count = rings.reduce((sum, ring) => sum + ring.length / 2, 0);
  const edges = new Float64Array(4 * count);
  let filled = 0;
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2) for (let k = 0; k < 4; k++) edges[filled++] = ring[(i + k) % ring.length];
  }
  const sideOf = (edge: number, point: number): number =>
    (edges[edge + 2] - edges[edge]) * (edges[point + 1] - edges[edge + 1]) -
    (edges[edge + 3] - edges[edge + 1]) * (edges[point] - edges[edge]);
  const straddles = (edge: number, other: number): boolean => sideOf(edge, other) * sideOf(edge, other + 2) < 0;

  let hits = 0;
  for (let trial = 0; trial < TRIALS * count; trial++) {
    const i = 4 * Math.floor(((trial * STEPS[0]) % 1) * count);
    const j = 4 * Math.floor(((trial * STEPS[1]) % 1) * count);
    if (straddles(i, j) && straddles(j, i)) hits++;
  }
  return Math.max(0, (hits / (2 * TRIALS) - USUAL) * count);
}
