import type { Input, NDArray } from '@offgrid/core-wasm';
import {
  checkOptions,
  invalidArgument,
  largestMagnitude,
  progressOptionNames,
  readNumber,
} from '@offgrid/core-wasm/internal';
import { startProgress, type ProgressOptions } from '@offgrid/core-wasm/internal';
import type { PointsInput } from '../gaussian-mixture.js';
import { readMixtureTolerance } from '../reduce/options.js';
import { timesExp } from '../terms/algebra.js';
import { readOneEach, readPoints, type Points } from '../terms/read-terms.js';
import { selectRows } from '../terms/terms.js';
import { compressSources } from './compress-sources.js';
import { centroidOf, distancesFrom } from './distances.js';
import { kernelSums } from './kernel.js';

export interface SkeletonSourcesOptions extends ProgressOptions {
  /** The kernel is r^−power, or −log r for 0. Default: d − 2, and 0 in one dimension. */
  power?: number;
  /** A bound on the error at the targets, relative to the largest potential there. Default: 1e-6. */
  tolerance?: number;
}

export interface EquivalentSourcesOptions extends SkeletonSourcesOptions {
  /** The places to choose from. Default, in two and three dimensions: a sphere just outside the sources. */
  candidates?: PointsInput;
}

export interface FarSources {
  /** The new sources, as `[r, d]`. */
  points: NDArray<'float64'>;
  strengths: Float64Array;
  /** For each new source, its row among the given sources, or −1 if it was a candidate. */
  indices: number[];
  /** The potential at every target. */
  potentials: Float64Array;
  /** The largest relative error at the targets that were checked. */
  error: number;
}

const optionNames = ['power', 'tolerance', ...progressOptionNames] as const;
const FLOOR = 1e-13;
/** The default candidates lie this much farther out than any source, and the targets must lie farther still. */
const SHELL = 1.1;

/**
 * A few of the sources, with new strengths, that give the same potential Σₙ fₙ |x − yₙ|^−power at targets away from them.
 * It takes O(r²N + rM) time for N sources and M targets, in any dimension.
 *
 * @example
 * const { indices, potentials } = skeletonSources(sources, strengths, targets, { tolerance: 1e-8 });
 */
export function skeletonSources(
  sources: PointsInput,
  strengths: Input,
  targets: PointsInput,
  options: SkeletonSourcesOptions = {},
): FarSources {
  checkOptions(options, optionNames, 'skeletonSources');
  return replaceSources(sources, strengths, targets, options, () => new Float64Array(0));
}

/**
 * As `skeletonSources`, but the new sources are chosen among candidates, such as points on a surface around the sources.
 * A true source is kept only where the candidates cannot stand in for it.
 *
 * @example
 * const { points, strengths: equivalent } = equivalentSources(sources, strengths, targets);
 */
export function equivalentSources(
  sources: PointsInput,
  strengths: Input,
  targets: PointsInput,
  options: EquivalentSourcesOptions = {},
): FarSources {
  checkOptions(options, ['candidates', ...optionNames], 'equivalentSources');
  return replaceSources(sources, strengths, targets, options, (center, radius) =>
    options.candidates === undefined
      ? sphereAround(center, SHELL * radius)
      : readBeside(options.candidates, 'candidates', center.length).data,
  );
}

function replaceSources(
  sources: unknown,
  strengths: unknown,
  targets: unknown,
  options: SkeletonSourcesOptions,
  candidatesAround: (center: Float64Array, radius: number) => Float64Array,
): FarSources {
  const from = readPoints(sources, 'sources');
  const { dimension: d } = from;
  if (from.data.length === 0) throw invalidArgument('sources is empty; give at least one point');
  const given = readOneEach(strengths, 'strengths', from.data.length / d, 'sources');
  const to = readBeside(targets, 'targets', d);
  const power = readNumber(options.power ?? Math.max(d - 2, 0), 'power');
  if (power < 0 || power > 1e4)
    throw invalidArgument(`power is ${power}; the kernel is r^−power, with a power from 0 to 10000`);
  const tolerance = readMixtureTolerance(options.tolerance);
  if (tolerance < FLOOR)
    throw invalidArgument(`tolerance is ${tolerance}, below the floor of ${FLOOR} that rounding sets; ask for less`);
  const report = startProgress(options);

  const center = centroidOf(from);
  const extra = candidatesAround(center, largestMagnitude(distancesFrom(center, from)));
  const all = new Float64Array(extra.length + from.data.length);
  all.set(extra);
  all.set(from.data, extra.length);
  const candidates = extra.length / d;
  const weights = new Float64Array(all.length / d);
  weights.set(given, candidates);
  const distances = distancesFrom(center, to);
  const kernel = {
    dimension: d,
    power,
    unit: requireApart(distances, distancesFrom(center, { data: all, dimension: d })),
  };

  const field = {
    kernel,
    sources: all,
    strengths: weights,
    candidates,
    targets: to.data,
    distances,
    tolerance,
    report,
  };
  const { chosen, strengths: found, error } = compressSources(field);
  const points = selectRows(all, d, chosen);
  const potentials = kernelSums(kernel, points, found, to.data).map((sum) =>
    timesExp(sum, -power * Math.log(kernel.unit)),
  );
  if (!potentials.every(Number.isFinite)) throw invalidArgument('the potentials overflow; use other units');
  report(1);
  const indices = chosen.map((j) => Math.max(j - candidates, -1));
  return {
    points: { data: points, shape: [chosen.length, d], dtype: 'float64' },
    strengths: found,
    indices,
    potentials,
    error,
  };
}

function readBeside(input: unknown, name: string, dimension: number): Points {
  const points = readPoints(input, name);
  if (points.data.length === 0) throw invalidArgument(`${name} is empty; give at least one point`);
  if (points.dimension === dimension) return points;
  throw invalidArgument(`${name} have ${points.dimension} coordinates each, but the sources have ${dimension}`);
}

/** The nearest target's distance, once it is known to lie outside the sources' ball. */
function requireApart(targets: Float64Array, sources: Float64Array): number {
  const [nearest, radius] = [targets.reduce((a, b) => Math.min(a, b)), largestMagnitude(sources)];
  if (!Number.isFinite(radius + largestMagnitude(targets)))
    throw invalidArgument('the distances overflow; use other units');
  if (nearest > radius) return nearest;
  throw invalidArgument(
    `targets[${targets.indexOf(nearest)}] is ${nearest} from the sources' centroid, inside the ball of radius ${radius} ` +
      'that holds them and any candidates; only a far field can be compressed, so split the points into groups that lie apart',
  );
}

/** Even steps around a circle, or a Fibonacci lattice on a sphere. */
function sphereAround(center: Float64Array, radius: number): Float64Array {
  const d = center.length;
  if (d !== 2 && d !== 3)
    throw invalidArgument(`candidates has no default in ${d} dimensions; give them, or use skeletonSources`);
  const count = d === 2 ? 128 : 1024;
  const points = Array.from({ length: count }, (_, i) => {
    const height = d === 2 ? 0 : 1 - (2 * i + 1) / count;
    const angle = d === 2 ? (2 * Math.PI * i) / count : Math.PI * (3 - Math.sqrt(5)) * i;
    const ring = Math.sqrt(1 - height * height);
    return [ring * Math.cos(angle), ring * Math.sin(angle), height].slice(0, d).map((x, k) => center[k] + radius * x);
  });
  return Float64Array.from(points.flat());
}
