import { CHUNK, Scope, kernels, sizeOf, tasksFor, type Jobs } from '@offgrid/core-wasm/internal';
import { sampleIndices, sortPoints } from '@offgrid/nufft/internal';
import { PUT_BACK, TAKE_PART, pointPort } from '../blocks/port.js';
import { gatherColumn, largestOf, radiusOf, type Cloud } from '../cloud.js';
import { UNDERFLOW_DEPTH } from '../limits.js';
import { TASK_COST, alphaBounds, alphasOf, dimensionsOf, type Part, type Route, type Summation } from './part.js';

type CellAxis = Jobs['sumNeighbours']['cells'][number];

/**
 * Fitted, in nanoseconds: a source that is looked at, one that is summed with a real or a complex α, a row of cells,
 * and sorting a point.
 */
const LOOK_COST = 1.3;
const TERM_COST = { real: 2.5, complex: 7 };
const ROW_COST = 8;
const SORT_COST = 50;

/** The cells are dealt into at most this many buckets. */
const MOST_BUCKETS = 256;
const ONE_CELL = { low: 0, scale: 0, count: 1 };
/** The share of a cube that its ball fills, in each dimension. */
const BALL = [1, Math.PI / 4, Math.PI / 6];

const termCostOf = (part: Part): number => TERM_COST[largestOf(alphaBounds(part).im) ? 'complex' : 'real'];

/** Every source for every target, as far as the terms do not underflow. */
export function directRoute(part: Part): Route {
  const perTarget = part.sources.count * (LOOK_COST + termCostOf(part));
  const build = (scope: Scope): Summation => {
    const [sources, targets] = [part.sources, part.targets].map((cloud) =>
      cloud.load(scope).columns.map(({ values }) => values),
    );
    const ends = scope.copy(Uint32Array, [part.sources.count]);
    return summation(part, { sources, targets, ends, cells: [], depth: UNDERFLOW_DEPTH, perTarget });
  };
  return { method: 'direct', part, cost: perTarget * part.targets.count, fixedCost: 0, keptBytes: 0, build };
}

/** The sources within each target's reach. */
export function neighbourRoute(part: Part, depth: number): Route {
  const { sources, targets } = part;
  const dimensions = dimensionsOf(part);
  const sample = sampleIndices(targets.count);
  const reaches = sample.map((target) => Math.sqrt(depth / (part.alpha?.re ?? targets.valueAt(dimensions, target))));
  const { cells, side } = chooseCells(sources, [...reaches].sort((a, b) => a - b)[reaches.length >> 1]);

  // A sample sees crowds, and the mean density sees neighbours that are too few to turn up in a sample.
  const others = sampleIndices(sources.count).map((source) => cells.map((_, axis) => sources.valueAt(axis, source)));
  const meanOver = (value: (reach: number, target: number) => number): number =>
    reaches.reduce((sum, reach, i) => sum + value(reach, sample[i]), 0) / reaches.length;
  const within = (margin: number): number => {
    const even = meanOver((reach) =>
      sizeOf(sources.bounds.map((bound) => Math.min(1, (reach + margin) / radiusOf(bound)))),
    );
    const met = meanOver((reach, target) => {
      const place = cells.map((_, axis) => targets.valueAt(axis, target));
      return others.filter((other) => other.every((x, axis) => Math.abs(x - place[axis]) <= reach + margin)).length;
    });
    // One source of each target's may be the target itself.
    return sources.count * Math.max(even, (met - 1) / others.length);
  };
  const rows = meanOver((reach) => sizeOf(cells.slice(1).map(({ count }) => Math.min(count, 1 + (2 * reach) / side))));
  const perTarget =
    ROW_COST * (rows + 2) + LOOK_COST * within(side / 2) + termCostOf(part) * BALL[dimensions - 1] * within(0);

  const build = (scope: Scope): Summation => {
    const [from, to] = [sources, targets].map((cloud) => sortIntoCells(scope, cloud, cells));
    const sum = summation(part, {
      sources: from.columns,
      targets: to.columns,
      ends: from.ends,
      cells,
      depth,
      perTarget,
    });
    return (weights, sums) => {
      using work = new Scope();
      const [sorted, results] = [weights, sums].map(({ length }) => work.allocate(Float64Array, length));
      pointPort(sources.count, from.order, null).exchange(weights, sorted, TAKE_PART);
      sum(sorted, results);
      pointPort(targets.count, to.order, null).exchange(sums, results, PUT_BACK);
    };
  };
  const fixedCost = SORT_COST * (sources.count + targets.count);
  const keptBytes = (16 + 8 * dimensions) * (sources.count + targets.count);
  return { method: 'neighbours', part, cost: fixedCost + perTarget * targets.count, fixedCost, keptBytes, build };
}

/** Cells of half the reach, or larger ones if those would outnumber the points. */
function chooseCells({ bounds, count }: Cloud, reach: number): { cells: CellAxis[]; side: number } {
  const countsAt = (side: number): number[] => bounds.map((bound) => Math.floor((2 * radiusOf(bound)) / side) + 1);
  let side = reach / 2;
  while (sizeOf(countsAt(side)) > count) side *= 1.2;
  return {
    side,
    cells: countsAt(side).map((length, axis) => ({ low: bounds[axis].low, scale: 1 / side, count: length })),
  };
}

/** The NUFFT's sort deals the points into buckets of cells, and each bucket is then listed inside the cache. */
function sortIntoCells(
  scope: Scope,
  cloud: Cloud,
  cells: CellAxis[],
): { columns: Float64Array[]; order: Uint32Array; ends: Uint32Array } {
  using temporary = new Scope();
  const { count } = cloud;
  const columns = cloud.load(scope).columns.map(({ values }) => values);
  const keys = temporary.allocate(Float64Array, count);
  const dimensions = cells.length;
  kernels.double.numberCells(
    { points: columns.slice(0, dimensions), cells, keys, dimensions, count, chunk: CHUNK },
    tasksFor(count),
  );

  const cellCount = sizeOf(cells.map((axis) => axis.count));
  const bits = Math.max(0, Math.ceil(Math.log2(cellCount / MOST_BUCKETS)));
  const axis = {
    coordinates: keys,
    isSingle: false,
    centre: 0,
    shift: 0,
    scaleHigh: 1,
    scaleLow: 0,
    stride: 1,
    bit: 0,
  };
  const { records, buckets } = sortPoints(temporary, 'double', [axis], count, {
    axes: [{ bucketBits: bits, bucketStride: 1, tileBits: 0, tileStride: 0 }],
    counts: [Math.ceil(cellCount / 2 ** bits)],
    tiles: 1,
  });
  const ends = scope.allocate(Uint32Array, buckets.length * 2 ** bits);
  const order = scope.allocate(Uint32Array, count);
  kernels.double.listCells(
    { records, ranges: temporary.copy(Uint32Array, buckets.flat()), ends, order, bits },
    buckets.length,
  );
  return {
    ends,
    order,
    columns: columns.map((values) => gatherColumn(scope.allocate(Float64Array, count), values, order)),
  };
}

interface Layout {
  sources: Float64Array[];
  targets: Float64Array[];
  cells: CellAxis[];
  ends: Uint32Array;
  depth: number;
  perTarget: number;
}

function summation(part: Part, { sources, targets, cells, ends, depth, perTarget }: Layout): Summation {
  const { count } = part.targets;
  const dimensions = sources.length;
  const chunk = Math.ceil(TASK_COST / perTarget);
  const job = {
    sources,
    ends,
    depth,
    dimensions,
    count,
    chunk,
    alphas: alphasOf(part, targets),
    targets: targets.slice(0, dimensions),
    cells: [0, 1, 2].map((axis) => cells[axis] ?? ONE_CELL),
  };
  return (weights, results) => kernels.double.sumNeighbours({ ...job, weights, results }, tasksFor(count, chunk));
}
