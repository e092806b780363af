import { memoryLeft } from '@offgrid/core-wasm/internal';
import { CELL_BYTES } from '../spread/grid-layout.js';
import { countOf } from '../spread/points.js';
import { recordBytes } from '../spread/sort-points.js';
import type { Priced } from '../transform/choose-grid.js';
import { chooseGrids, type FreeChoice, type FreeProblem } from '../transform/choose-grids.js';
import { DIRECT_TERM, GRID_OVERHEAD } from '../transform/cost-model.js';
import { findGaps, joinClusters, looksClustered, splitAtGaps, type Cluster, type Gaps } from './find-clusters.js';

export type Side = 'points' | 'frequencies';

/** How a type 3 transform is done: by the sum itself, on one pair of grids, or cluster by cluster. */
export type Method = Priced &
  (
    | { readonly kind: 'direct' }
    | { readonly kind: 'grids'; readonly grids: FreeChoice }
    | { readonly kind: 'split'; readonly side: Side; readonly parts: readonly Part[] }
  );

export interface Part extends Cluster {
  readonly method: Method;
}

/** When the grids do not fit, a direct sum of up to this many nanoseconds is done in their place. */
const LONGEST_FALLBACK = 2e9;
/** Nanoseconds: a transform that is quicker than this is not searched for clusters. */
const LEAST_SEARCHED = 1e6;
/** Nanoseconds to sort one point into its cluster, and to move its value there. */
const REGROUPING = 20;
/** Nanoseconds to spread one more point, in each dimension, at a middling tolerance. */
const SPREADING = [30, 90, 400];
const MOST_PARTS = 256;
/** Bounds on the search, so that what cannot be split is refused quickly. */
const MOST_PARTS_IN_ALL = 1024;
const DEEPEST = 8;

/**
 * The cheapest method. Grids grow with the points' range times the frequencies' range, so far-apart clusters are best
 * transformed one by one, each about its own centre (Dutt, 1991, section 7.2). If nothing fits, it gives the grids.
 */
export function chooseMethod(problem: FreeProblem): Method {
  return choose(problem, 0, { partsLeft: MOST_PARTS_IN_ALL });
}

function choose(problem: FreeProblem, depth: number, budget: { partsLeft: number }): Method {
  const direct = directMethod(problem);
  if (direct.cost <= 3 * GRID_OVERHEAD) return direct;
  const grids = chooseGrids(problem);
  const isDirectBetter = direct.cost < (fits(grids) ? grids.cost : LONGEST_FALLBACK);
  const whole: Method = isDirectBetter ? direct : { kind: 'grids', grids, cost: grids.cost, bytes: grids.bytes };
  if (whole.cost < LEAST_SEARCHED || depth === DEEPEST) return whole;

  const found = widestGaps(problem, whole, grids, budget.partsLeft);
  if (!found) return whole;
  const { side, gaps } = found;
  budget.partsLeft -= gaps.cuts.length;
  const parts: Part[] = [];
  // Parts that are mostly summed directly must not turn a refusal into a wait of hours.
  let allowance = Math.min(0.5 * direct.cost, fits(whole) ? whole.cost : Infinity);
  for (const cluster of splitAtGaps(problem[side], gaps)) {
    const method = choose({ ...problem, [side]: cluster.points }, depth + 1, budget);
    allowance -= method.cost;
    if (!fits(method) || allowance < 0) return whole;
    parts.push({ ...cluster, method });
  }
  const split = splitMethod(problem, side, parts);
  return fits(split) && (split.cost < whole.cost || !fits(whole)) ? split : whole;
}

function fits({ bytes }: Priced): boolean {
  return bytes <= memoryLeft();
}

function directMethod({ points, frequencies }: FreeProblem): Method {
  const bytes = 8 * points.length * (countOf(points) + countOf(frequencies));
  return { kind: 'direct', cost: countOf(points) * countOf(frequencies) * DIRECT_TERM, bytes };
}

/** Of all axes of both sides, the one with the most empty space in gaps that repay a cut. */
function widestGaps(
  problem: FreeProblem,
  whole: Priced,
  grids: Priced,
  partsLeft: number,
): { side: Side; gaps: Gaps } | undefined {
  let best: { side: Side; gaps: Gaps } | undefined;
  for (const side of ['frequencies', 'points'] as const) {
    // Each cut spreads the whole of the other side once more.
    const other = problem[side === 'points' ? 'frequencies' : 'points'];
    const cutCost = 3 * GRID_OVERHEAD + countOf(other) * SPREADING[other.length - 1];
    const most = Math.min(MOST_PARTS - 1, partsLeft, Math.floor(whole.cost / (2 * cutCost)));
    if (most < 1 || grids.cost < 2 * cutCost + countOf(problem[side]) * SPREADING[other.length - 1]) continue;
    for (const [axis, coordinates] of problem[side].entries()) {
      if (coordinates.low === coordinates.high || (fits(whole) && !looksClustered(coordinates))) continue;
      const gaps = findGaps(problem[side], axis, cutCost / grids.cost, most);
      if (gaps.share > (best?.gaps.share ?? 0.1)) best = { side, gaps };
    }
  }
  return best;
}

/** The stragglers, which are summed directly, become one part. */
function splitMethod(problem: FreeProblem, side: Side, found: readonly Part[]): Method {
  const stragglers = found.filter(({ method }) => method.kind === 'direct');
  const parts = found.filter(({ method }) => method.kind !== 'direct');
  if (stragglers.length > 0) {
    const cluster = joinClusters(problem[side], stragglers);
    parts.push({ ...cluster, method: directMethod({ ...problem, [side]: cluster.points }) });
  }
  const { points, frequencies, precision } = problem;
  const count = countOf(problem[side]);
  const otherCount = countOf(points) + countOf(frequencies) - count;
  // Every part keeps its own sorting of the other side, but only one has its grids at a time.
  const kept = (count + parts.length * otherCount) * (recordBytes(points.length, precision) + CELL_BYTES[precision]);
  return {
    kind: 'split',
    side,
    parts,
    cost: parts.reduce((cost, { method }) => cost + method.cost + GRID_OVERHEAD, count * REGROUPING),
    bytes: kept + Math.max(...parts.map(({ method }) => method.bytes)),
  };
}
