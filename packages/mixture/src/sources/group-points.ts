import {
  Scope,
  checkOptions,
  clamp,
  invalidArgument,
  largestMagnitude,
  readInteger,
  readPositive,
} from '@offgrid/core-wasm/internal';
import { progressOptionNames, startProgress, type ProgressOptions } from '@offgrid/core-wasm/internal';
import type { PointsInput } from '../gaussian-mixture.js';
import { CholeskySkeleton } from '../skeleton/cholesky.js';
import { GaussianGram } from '../terms/gram.js';
import { mergeTwins } from '../terms/merge-twins.js';
import { readPoints, requireDimension, type Points } from '../terms/read-terms.js';
import { alikeTerms } from '../terms/terms.js';
import { centroidOf, distancesFrom } from './distances.js';

export interface GroupPointsOptions extends ProgressOptions {
  /** The standard deviation of the Gaussians. Wide ones push the seeds outward. Default: half the cloud's radius. */
  bandwidth?: number;
}

export interface PointGroups {
  /** The rows that are seeds, in the order found. */
  seeds: number[];
  /** For each point, the place in `seeds` of the nearest. */
  groups: Uint32Array;
}

/** A pivot that stands out less than this is too much rounding to be a good seed. */
const SIGNIFICANT = 1e-6;

/**
 * Splits points into `count` groups around seeds that lie far apart, in O(count² N) time. The seeds are the points whose
 * Gaussians are least dependent, so outliers tend to get small groups of their own.
 *
 * @example
 * const { seeds, groups } = groupPoints(points, 10);
 */
export function groupPoints(points: PointsInput, count: number, options: GroupPointsOptions = {}): PointGroups {
  checkOptions(options, ['bandwidth', ...progressOptionNames], 'groupPoints');
  const given = readPoints(points, 'points');
  const { dimension: d } = given;
  requireDimension(d, 'isotropic');
  const size = given.data.length / d;
  if (readInteger(count, 'count') > size) throw invalidArgument(`count is ${count}, but there are only ${size} points`);
  const bandwidth = options.bandwidth === undefined ? undefined : readPositive(options.bandwidth, 'bandwidth');
  const report = startProgress(options);

  // Centred and scaled, so that no square overflows.
  const center = centroidOf(given);
  const steps = given.data.map((x, i) => x - center[i % d]);
  const unit = largestMagnitude(steps) || 1;
  if (!Number.isFinite(unit))
    throw invalidArgument('the points are too far apart for double precision; use other units');
  const cloud = { dimension: d, data: steps.map((x) => x / unit) };
  const radius = largestMagnitude(distancesFrom(new Float64Array(d), cloud)) || 1;
  const width = clamp(bandwidth ? bandwidth / unit : radius / 2, 1e-100, 1e6);
  const seeds = chooseSeeds(cloud, count, width, report);

  const [groups, nearest] = [new Uint32Array(size), new Float64Array(size).fill(Infinity)];
  seeds.forEach((seed, group) => {
    distancesFrom(cloud.data.subarray(seed * d), cloud).forEach((distance, i) => {
      if (distance < nearest[i]) [nearest[i], groups[i]] = [distance, group];
    });
  });
  return { seeds, groups };
}

/** Yang's section 6.3. Gaussians that are too wide to tell so many points apart are narrowed. */
function chooseSeeds(
  { data, dimension }: Points,
  count: number,
  width: number,
  report: (fraction: number) => void,
): number[] {
  // Atom 0 sits at the centroid, and goes first so that the start is not arbitrary.
  const means = new Float64Array(dimension + data.length);
  means.set(data, dimension);
  const importance = new Float64Array(means.length / dimension).fill(1).fill(2, 0, 1);
  const distinct = mergeTwins(alikeTerms(importance.subarray(1), data, dimension, Float64Array.of(1))).weights.length;
  if (distinct < count)
    throw invalidArgument(`count is ${count}, but only ${distinct} of the points differ; ask for fewer`);
  const atCentroid = distancesFrom(means, { data, dimension }).indexOf(0);
  for (let done = 0; ; width /= 4) {
    using scope = new Scope();
    const terms = alikeTerms(importance, means, dimension, Float64Array.of(width * width));
    const skeleton = new CholeskySkeleton(scope, new GaussianGram(scope, terms), importance);
    const { pivots } = skeleton;
    while (pivots.length <= count && skeleton.grow(SIGNIFICANT, 1))
      report((done = Math.max(done, (pivots.length - 1) / count)));
    const seeds = pivots.slice(1).map((atom) => atom - 1);
    if (seeds.length === count) return seeds;
    // A point right at the centroid never stands out from atom 0.
    if (seeds.length === count - 1 && count === distinct && atCentroid >= 0) return [...seeds, atCentroid];
    if (width < 1e-100)
      throw invalidArgument(`count is ${count}, but only ${seeds.length} of the points differ by more than rounding`);
  }
}
