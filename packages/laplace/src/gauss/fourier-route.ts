import type { Complex } from '@offgrid/core-wasm';
import {
  CHUNK,
  Scope,
  kernels,
  memoryLeft,
  sizeOf,
  tasksFor,
  transformLines,
  unitRoundoff,
} from '@offgrid/core-wasm/internal';
import { ModeTransform, centredModes, chooseGrid, sampleIndices, surveyPoints } from '@offgrid/nufft/internal';
import { snappedCentre } from '../blocks/centring.js';
import { largestOf, radiusOf, type Cloud } from '../cloud.js';
import { MEMORY_SHARE } from '../limits.js';
import {
  TASK_COST,
  alphaBounds,
  alphasOf,
  dimensionsOf,
  distancesOf,
  reachOf,
  type Demand,
  type Part,
  type Route,
  type Summation,
} from './part.js';
import { bandOf, periodicAxis, shortestAxis, spectrumOf, type PeriodicAxis } from './periodic-kernel.js';

/** Two NUFFTs and an FFT round about this much. */
const LEAST_ACCURACY = 2e-14;
/** Fitted: a NUFFT's tolerance is a mean, and here the worst single term of two NUFFTs must keep to it. */
const MARGIN = 8;
/** Fitted, in nanoseconds: setting up, one mode, one tap's exponential, and one node under a target's Gaussian. */
const SETUP_COST = 2e5;
const MODE_COST = 8;
const TAP_COST = 5;
const NODE_COST = { real: 0.5, complex: 0.8 };
/** What spreading a point costs on any grid: the nanoseconds for each cell, under a window this wide. */
const UPDATE_COST = 0.3;
const USUAL_WIDTH = 14;
/** The greatest value of x exp(−x²). */
const PEAK_OF_SLOPE = 0.43;
/** `MOST_TAPS` in native/laplace/gauss_grid.c. */
const MOST_TAPS = 8192;

/** A step from the sources' modes to the sums. */
interface Finish {
  readonly cost: number;
  readonly bytes: number;
  build(scope: Scope): Summation;
}

/** The sources' Fourier coefficients by a type 1 NUFFT, and the sums from those, if that is accurate enough and fits. */
export function fourierRoute(part: Part, demand: Demand): Route | undefined {
  const { alpha, sources, targets } = part;
  const { re, im } = alphaBounds(part);
  const chirp = largestOf(im);
  const distances = distancesOf(part);
  const centres = sources.bounds.map(snappedCentre);
  // A coordinate is rounded when its centre comes off, and the Gaussian's steepest slope magnifies that.
  const farthest = Math.max(...distances);
  const slope = Math.max(
    ...[re.low, re.high].map(
      (rate) => 2 * Math.hypot(rate, chirp) * Math.min(farthest, PEAK_OF_SLOPE / Math.sqrt(rate)),
    ),
  );
  if (demand.accuracy < Math.max(LEAST_ACCURACY, unitRoundoff.double * farthest * slope)) return undefined;

  // A chirp spreads over more modes, and so has more of them to lose.
  const depth = demand.depth + Math.log(distances.length * Math.hypot(1, chirp / re.low));
  const axes = distances.map((distance) =>
    alpha
      ? shortestAxis(alpha, distance, depth)
      : periodicAxis(distance, reachOf(part, depth), widestBand(part, depth)),
  );
  const size = sizeOf(axes.map(({ modes }) => modes));
  if (!(48 * size < memoryLeft())) return undefined;

  const nufft = (cloud: Cloud): NufftChoice => chooseNufft(cloud, axes, centres, demand.accuracy);
  const start = nufft(sources);
  const finish = alpha ? convolution(alpha, axes, depth, nufft(targets)) : gridSum(part, axes, centres, depth);
  if (!finish || Math.max(start.bytes, finish.bytes) > MEMORY_SHARE * memoryLeft()) return undefined;

  const build = (scope: Scope): Summation => {
    const [transform, toSums] = [start.build(scope), finish.build(scope)];
    return (weights, sums) => {
      using work = new Scope();
      const modes = work.allocate(Float64Array, 2 * size);
      transform.toFrequencies(weights, modes, { sign: -1 });
      toSums(modes, sums);
    };
  };
  const count = sources.count + targets.count;
  const cost = SETUP_COST + start.cost + finish.cost + MODE_COST * size;
  const fixedCost = alpha ? count * UPDATE_COST * USUAL_WIDTH ** dimensionsOf(part) : 0;
  return { method: 'fourier', part, cost, fixedCost, keptBytes: 32 * count, build };
}

/** The band grows with |Im α|, and is convex in Re α. */
function widestBand(part: Part, depth: number): number {
  const { re, im } = alphaBounds(part);
  return Math.max(...[re.low, re.high].map((rate) => bandOf({ re: rate, im: largestOf(im) }, depth)));
}

interface NufftChoice extends Omit<Finish, 'build'> {
  build(scope: Scope): ModeTransform;
}

function chooseNufft(
  cloud: Cloud,
  axes: readonly PeriodicAxis[],
  centres: readonly number[],
  tolerance: number,
): NufftChoice {
  const counts = axes.map(({ modes }) => modes);
  const grid = chooseGrid({
    count: cloud.count,
    modes: counts,
    spans: axes.map(({ period }, axis) => (2 * radiusOf(cloud.bounds[axis])) / period),
    demand: { precision: 'double', tolerance, margin: MARGIN, edgeShares: counts.map(() => 0) },
  });
  const build = (scope: Scope): ModeTransform => {
    const points = cloud.load(scope).columns.slice(0, axes.length);
    return new ModeTransform(scope, {
      points,
      angles: axes.map(({ period }, axis) => ({ centre: centres[axis], turnsPerUnit: [1 / period, 0] })),
      modes: centredModes(counts),
      grid,
      precision: 'double',
      tolerance,
      crowding: surveyPoints(
        points,
        axes.map(({ modes, period }) => modes / period),
      ).crowding,
    });
  };
  return { cost: grid.cost, bytes: grid.bytes, build };
}

/** The kernels take three axes, of which the last varies fastest. */
const padded = <T>(list: readonly T[], filler: T): T[] => [filler, filler, ...list].slice(-3);

/** For one α: multiply by the Gaussian's coefficients, and go to the targets by a type 2 NUFFT. */
function convolution(alpha: Complex, axes: readonly PeriodicAxis[], depth: number, nufft: NufftChoice): Finish {
  const build = (scope: Scope): Summation => {
    const transform = nufft.build(scope);
    const factors = padded(
      axes.map((axis) => spectrumOf(scope, alpha, axis, depth)),
      scope.copy(Float64Array, [1, 0]),
    );
    const lengths = factors.map(({ length }) => length / 2);
    return (modes, sums) => {
      const count = modes.length / 2;
      kernels.double.multiplySeparable({ modes, factors, lengths, count, chunk: CHUNK }, tasksFor(count));
      transform.toPoints(modes, sums, { sign: 1 });
    };
  };
  return { ...nufft, build };
}

/**
 * For an α at each target. The inverse FFT of the modes is a grid of sources that no Gaussian within the band can tell
 * from the real ones, and each target sums its own over them.
 */
function gridSum(
  part: Part,
  axes: readonly PeriodicAxis[],
  centres: readonly number[],
  depth: number,
): Finish | undefined {
  const { targets } = part;
  const tapsAt = (reach: number): number[] => axes.map(({ modes, period }) => (2 * reach * modes) / period + 1);
  if (Math.max(...tapsAt(reachOf(part, depth))) > MOST_TAPS) return undefined;
  const nodeCost = NODE_COST[largestOf(alphaBounds(part).im) ? 'complex' : 'real'];
  const costs = sampleIndices(targets.count).map((target) => {
    const taps = tapsAt(Math.sqrt(depth / targets.valueAt(axes.length, target)));
    return nodeCost * sizeOf(taps) + TAP_COST * taps.reduce((a, b) => a + b);
  });
  const perTarget = costs.reduce((a, b) => a + b) / costs.length;
  const lengths = axes.map(({ modes }) => modes);

  const build = (scope: Scope): Summation => {
    const columns = targets.load(scope).columns.map(({ values }) => values);
    const nodes = axes.map(({ modes, period }, axis) => ({
      targets: columns[axis] as Float64Array | null,
      centre: centres[axis],
      spacing: period / modes,
      count: modes,
    }));
    const chunk = Math.ceil(TASK_COST / perTarget);
    const job = {
      axes: padded(nodes, { targets: null, centre: 0, spacing: 1, count: 1 }),
      alphas: alphasOf(part, columns),
      depth,
      count: targets.count,
      chunk,
    };
    return (grid, results) => {
      lengths.forEach((length, axis) => {
        const step = sizeOf(lengths.slice(axis + 1));
        const outer = sizeOf(lengths.slice(0, axis));
        const [innerCount, innerStep, outerCount] = step > 1 ? [step, 1, outer] : [outer, length, 1];
        const target = { data: grid, step, innerStep, outerStep: step * length };
        const source = { ...target, first: -Math.floor(length / 2) };
        transformLines({ length, sign: 1, factor: 1 / length, source, target, innerCount, outerCount });
      });
      kernels.double.sumOverGrid({ ...job, grid, results }, tasksFor(targets.count, chunk));
    };
  };
  return { cost: perTarget * targets.count + 3 * MODE_COST * sizeOf(lengths), bytes: 0, build };
}
