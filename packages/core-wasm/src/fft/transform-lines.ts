import { CHUNK, tasksFor } from '../arrays/elementwise.js';
import { precisionOf, type Precision, type Reals } from '../arrays/ndarray.js';
import type { Jobs } from '../generated/jobs.js';
import { kernels } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { threadCount } from '../threads/use-threads.js';
import { lineTables } from './line-tables.js';

/**
 * One end of a transform along lines, in the module's memory. Steps count its elements, complex or real.
 *
 * Element e of a line stands for index `first + e`, modulo the length. So a source with fewer elements than the length
 * is padded with zeros and one with more is folded, and a target takes only the outputs that it has room for.
 */
export interface LineSide {
  data: Reals;
  /** The elements in each line. Default: the length. */
  count?: number;
  /** May be negative. Default 0. */
  first?: number;
  /** Element e is stored at place (e + rotation) modulo count. Default 0. */
  rotation?: number;
  /** A real factor for each element. */
  scale?: Reals;
  /** From one place in a line to the next. Default 1. */
  step?: number;
  /** From one line to the next. Default: the count. */
  innerStep?: number;
  outerStep?: number;
  /** Real lines cost half. A real target receives the real part. At most one side may be real. */
  real?: boolean;
}

export interface LineTransform {
  /** A fast length: see `nextFastLength`. */
  length: number;
  /** The sign in exp(± 2πi jk / length). */
  sign: 1 | -1;
  source: LineSide;
  /** It may share the source's memory, if each line keeps clear of the other lines' elements. */
  target: LineSide;
  /** Lines are numbered by two indices. Both counts default to 1. */
  innerCount?: number;
  outerCount?: number;
  /** On every output. Default 1. */
  factor?: number;
}

type Side = Jobs['fftLines']['source'];

/** The lines that native/fft/line.h moves together. */
const BLOCK = { single: 16, double: 8 } as const;
/** Past this length a block of lines overflows a 1 MB second-level cache. */
const LONGEST_CACHED = 8192;
/** From this length on, one line is faster as a matrix, which fills the vectors' lanes, than alone in one lane. */
const SHORTEST_SPLIT = 2048;
/** A ragged last block counts as much as a matrix whose sides are off the square root by this logarithm. */
const RAGGED_COST = 0.3;

/** The unscaled FFT of many lines of one length, pruned to the inputs that exist and the outputs that are wanted. */
export function transformLines(transform: LineTransform): void {
  const { length, innerCount = 1, outerCount = 1 } = transform;
  if (innerCount * outerCount === 0) return;
  using scope = new Scope();
  const isLong = length > LONGEST_CACHED || (innerCount === 1 && length >= SHORTEST_SPLIT);
  (isLong ? transformLong : transformShort)(scope, precisionOf(transform.source.data), transform);
}

/** The working memory of `transformLines`, in complex numbers, beyond a few cached lines. */
export function lineWorkspace(length: number): number {
  return length >= SHORTEST_SPLIT ? length : 0;
}

function transformShort(scope: Scope, precision: Precision, transform: LineTransform): void {
  const { length, innerCount = 1, outerCount = 1 } = transform;
  const batchCount = outerCount * Math.ceil(innerCount / BLOCK[precision]);
  const chunk = Math.ceil(CHUNK / (length * BLOCK[precision]));
  const line = lineTables(scope, precision, length);
  const job = {
    ...commonFields(transform),
    line,
    innerCount,
    batchCount,
    chunk,
    scratch: scratchFor(scope, precision, length),
  };
  kernels[precision].fftLines(job, tasksFor(batchCount, chunk));
}

function transformLong(scope: Scope, precision: Precision, transform: LineTransform): void {
  const { length, innerCount = 1, outerCount = 1 } = transform;
  const block = BLOCK[precision];
  const n1 = columnLength(length, block);
  const n2 = length / n1;
  const whole = {
    ...commonFields(transform),
    columns: lineTables(scope, precision, n1),
    rows: lineTables(scope, precision, n2),
    strips: scope.complexes(precision, n1 * block * tasksFor(n2, block)),
    nearTwiddles: scope.complexes(precision, n1 * block),
    scratch: scratchFor(scope, precision, Math.max(n1, n2)),
  };
  kernels[precision].fftLongTwiddles(whole, tasksFor(n1, block));
  for (let outer = 0; outer < outerCount; outer++) {
    for (let inner = 0; inner < innerCount; inner++) {
      const job = {
        ...whole,
        source: oneLine(whole.source, outer, inner),
        target: oneLine(whole.target, outer, inner),
      };
      kernels[precision].fftLongColumns(job, tasksFor(n2, block));
      kernels[precision].fftLongRows(job, tasksFor(n1, block));
    }
  }
}

/** A divisor near the square root, and for choice a whole number of blocks, so that the last one is not ragged. */
function columnLength(length: number, block: number): number {
  const root = Math.sqrt(length);
  let best = 1;
  let bestCost = Infinity;
  for (let n1 = Math.ceil(root / 3); n1 <= 3 * root; n1++) {
    if (length % n1 !== 0) continue;
    const cost = Math.abs(Math.log(n1 / root)) + (n1 % block === 0 ? 0 : RAGGED_COST);
    if (cost < bestCost) [best, bestCost] = [n1, cost];
  }
  return best;
}

function commonFields(transform: LineTransform): { source: Side; target: Side; factor: number; backward: boolean } {
  const { length, sign, source, target, factor = 1 } = transform;
  return { source: sideOf(source, length), target: sideOf(target, length), factor, backward: sign > 0 };
}

function sideOf(side: LineSide, length: number): Side {
  const { data, count = length, first = 0, rotation = 0, step = 1, innerStep = count, outerStep = 0 } = side;
  const reals = side.real ? 1 : 2;
  return {
    data,
    scale: side.scale ?? null,
    count,
    first: ((first % length) + length) % length,
    rotation: rotation % count,
    step: reals * step,
    innerStep: reals * innerStep,
    outerStep: reals * outerStep,
    isReal: reals === 1,
  };
}

function oneLine(side: Side, outer: number, inner: number): Side {
  return { ...side, data: side.data?.subarray(outer * side.outerStep + inner * side.innerStep) ?? null };
}

/** A block of lines for each thread, at the pitch of `group_pitch` in native/fft/line.h. */
function scratchFor(scope: Scope, precision: Precision, length: number): Reals {
  return scope.complexes(precision, threadCount() * BLOCK[precision] * ((length + 16) | 1));
}
