import { memoryLeft } from '@offgrid/core-wasm/internal';
import { CELL_BYTES } from '../spread/grid-layout.js';
import { countOf } from '../spread/points.js';
import { recordBytes } from '../spread/sort-points.js';
import { fitsWithRoom, type Priced } from '../transform/choose-grid.js';
import { chooseGrids, intervalOf, type FreeChoice, type FreeProblem } from '../transform/choose-grids.js';
import { DIRECT_TERM, GRID_OVERHEAD } from '../transform/cost-model.js';
import { evenCuts, findGaps, joinClusters, looksClustered, splitAtGaps } from './find-clusters.js';
import type { Cluster, Gaps } from './find-clusters.js';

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

interface Division {
  readonly side: Side;
  readonly gaps: Gaps;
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
/** Each slab may take this share of the memory. More slabs than this would be a wait of many minutes. */
const SLAB_SHARE = 0.2;
const MOST_SLABS = 32;

/**
 * The cheapest method. Grids grow with the points' range times the frequencies' range, so far-apart clusters are best
 * transformed one by one, each about its own centre (Dutt, 1991, section 7.2). Grids that are too large even so are
 * done in slabs. If nothing fits, it gives the grids.
 */
export function chooseMethod(problem: FreeProblem): Method {
  const budget = { partsLeft: MOST_PARTS_IN_ALL };
  const method = choose(problem, 0, budget);
  if (fitsWithRoom(method) || method.kind === 'direct') return method;
  const slabs = Math.ceil(method.bytes / (SLAB_SHARE * memoryLeft()));
  if (!(slabs <= MOST_SLABS)) return method;
  const split = splitAlong(problem, slabsOf(problem, slabs), Infinity, (part) => choose(part, 1, budget));
  return split && fits(split) && split.bytes < method.bytes ? split : method;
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
  budget.partsLeft -= found.gaps.cuts.length;
  const split = splitAlong(problem, found, fits(whole) ? whole.cost : Infinity, (part) =>
    choose(part, depth + 1, budget),
  );
  return split && fits(split) && (split.cost < whole.cost || !fits(whole)) ? split : whole;
}

/** Nothing if a part does not fit, or if the parts together cost more than `mostCost`. */
function splitAlong(
  problem: FreeProblem,
  { side, gaps }: Division,
  mostCost: number,
  methodOf: (part: FreeProblem) => Method,
): Method | undefined {
  const parts: Part[] = [];
  // Parts that are mostly summed directly must not turn a refusal into a wait of hours.
  let allowance = Math.min(0.5 * directMethod(problem).cost, mostCost);
  for (const cluster of splitAtGaps(problem[side], gaps)) {
    const method = methodOf({ ...problem, [side]: cluster.points });
    allowance -= method.cost;
    if (!fits(method) || allowance < 0) return undefined;
    parts.push({ ...cluster, method });
  }
  return splitMethod(problem, side, parts);
}

/** Across the grid's longest axis. The smaller side is the one that every slab goes over again. */
function slabsOf({ points, frequencies }: FreeProblem, slabs: number): Division {
  const lengths = points.map((axis, index) => intervalOf(axis).reach * intervalOf(frequencies[index]).reach);
  const side = countOf(points) > countOf(frequencies) ? 'points' : 'frequencies';
  return { side, gaps: evenCuts(lengths.indexOf(Math.max(...lengths)), slabs) };
}

function tableBytesOf(method: Method): number {
  if (method.kind === 'split') return method.parts.reduce((sum, part) => sum + tableBytesOf(part.method), 0);
  return method.kind === 'grids' ? method.grids.tableBytes : 0;
}

function fits({ bytes }: Priced): boolean {
  return bytes <= memoryLeft();
}

function directMethod({ points, frequencies }: FreeProblem): Method {
  const bytes = 8 * points.length * (countOf(points) + countOf(frequencies));
  return { kind: 'direct', cost: countOf(points) * countOf(frequencies) * DIRECT_TERM, bytes };
}

/** Of all axes of both sides, the one with the most empty space in gaps that repay a cut. */
function widestGaps(problem: FreeProblem, whole: Priced, grids: Priced, partsLeft: number): Division | undefined {
  let best: Division | undefined;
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
  // Every part keeps its own tables and its own sorting of the other side, but only one has its grids at a time.
  const kept = (count + parts.length * otherCount) * (recordBytes(points.length, precision) + CELL_BYTES[precision]);
  const tables = parts.reduce((sum, { method }) => sum + tableBytesOf(method), 0);
  return {
    kind: 'split',
    side,
    parts,
    cost: parts.reduce((cost, { method }) => cost + method.cost + GRID_OVERHEAD, count * REGROUPING),
    bytes: kept + tables + Math.max(...parts.map(({ method }) => method.bytes - tableBytesOf(method))),
  };
}
