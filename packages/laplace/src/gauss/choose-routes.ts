import { OffgridError } from '@offgrid/core-wasm';
import { largestOf, radiusOf, type Cloud } from '../cloud.js';
import type { GaussSettings } from '../options.js';
import { fourierRoute } from './fourier-route.js';
import { directRoute, neighbourRoute } from './neighbour-route.js';
import { alphaBounds, dimensionsOf, reachOf, type Demand, type Part, type Route } from './part.js';

export type Method = NonNullable<GaussSettings['method']>;

/** In nanoseconds: a part that costs less than this, and this much for each point, is not worth the time to cut up. */
const CUT_COST = 5e6;
const CUT_POINT_COST = 400;
/** Fitted: moving one point's value to a part or back, and gathering its coordinates. */
const MOVE_COST = 20;
/** A direct sum that costs less is done before any other route could be set up. */
const TRIVIAL_COST = 2e5;

const countOf = ({ sources, targets }: Part): number => sources.count + targets.count;
const costOf = (routes: readonly Route[]): number =>
  routes.reduce((sum, { cost, part }) => sum + cost + MOVE_COST * countOf(part), 0);

/**
 * Covers the sum with the cheapest routes. As in section 3 of Andersson and Beylkin (2005), narrow Gaussians are done
 * box by box, each scaled to a grid of its own. Here the boxes adapt to the points, and α is cut into bands as well.
 */
export function chooseRoutes(whole: Part, demand: Demand, method: Method): Route[] {
  if (whole.sources.count === 0 || whole.targets.count === 0) return [];
  if (method === 'direct') return [directRoute(whole)];
  if (method === 'neighbours') return [neighbourRoute(whole, demand.depth)];

  const choose = (given: Part): Route[] => {
    const part = withinReach(given, demand.depth);
    if (!part) return [];
    const direct = directRoute(part);
    if (method === 'auto' && direct.cost < TRIVIAL_COST) return [direct];
    const others = method === 'auto' ? [direct, neighbourRoute(part, demand.depth)] : [];
    const fourier = fourierRoute(part, demand);
    const [best] = [...others, ...(fourier ? [fourier] : [])].sort((a, b) => a.cost - b.cost);
    const isCheap = best && best.cost < 2 * best.fixedCost + CUT_COST + CUT_POINT_COST * countOf(part);
    const halves = isCheap ? undefined : cutTargets(part, demand.depth);
    if (!halves) return [best ?? refuseFourier()];
    const routes = halves.flatMap((targets) => choose({ ...part, targets }));
    return best && costOf([best]) <= costOf(routes) ? [best] : routes;
  };
  return choose(whole);
}

function refuseFourier(): never {
  throw new OffgridError(
    'invalid-argument',
    "method 'fourier' cannot meet the tolerance here: its grid would not fit in memory, or its rounding would swamp the sums; use method 'auto'",
  );
}

/** Leaves out the points that lie too far from the other side's box to matter. */
function withinReach(part: Part, depth: number): Part | undefined {
  const reach = reachOf(part, depth);
  const near = (cloud: Cloud, other: Cloud): Cloud =>
    part.sources.bounds.reduce((kept, _, axis) => {
      const { low, high } = other.bounds[axis];
      const margin = reach + 4 * Number.EPSILON * largestOf(other.bounds[axis]);
      return kept.count > 0 ? kept.between(axis, low - margin, high + margin) : kept;
    }, cloud);
  const sources = near(part.sources, part.targets);
  const targets = sources.count > 0 ? near(part.targets, sources) : undefined;
  return targets?.count ? { ...part, sources, targets } : undefined;
}

/** By α while its values differ much, and then in space while the box is much longer than a Gaussian's reach. */
function cutTargets(part: Part, depth: number): Cloud[] | undefined {
  const { targets } = part;
  const dimensions = dimensionsOf(part);
  const { re } = alphaBounds(part);
  if (re.high > 2 * re.low) return targets.halves(dimensions, Math.sqrt(re.low) * Math.sqrt(re.high));
  const radii = targets.bounds.slice(0, dimensions).map(radiusOf);
  const longest = Math.max(...radii);
  return longest > 3 * reachOf(part, depth) ? targets.halves(radii.indexOf(longest)) : undefined;
}
