import { CHUNK, clear, rowTasks, tasksFor } from '../arrays/elementwise.js';
import { precisionOf, type Reals } from '../arrays/ndarray.js';
import { kernels } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { threadCount } from '../threads/use-threads.js';
import { isFastLength, nextFastLength, primeFactors } from './lengths.js';
import { transformLines } from './transform-lines.js';

/** A complex array in the module, seen as [outerCount, length, innerCount], to be transformed along its middle axis. */
export interface AxisTransform {
  data: Reals;
  outerCount: number;
  length: number;
  innerCount: number;
  sign: 1 | -1;
  factor: number;
}

/** KISS FFT takes time in proportion to each prime factor, and does not block for the cache. */
const LONGEST_FOR_KISS = 4096;
const LARGEST_KISS_FACTOR = 13;
/** Before its table of twiddles, as in native/fft/kiss.c. */
const KISS_HEADER_BYTES = 512;

/** The FFT along one axis, in place, in O(n log n) for every length. */
export function transformAxis(transform: AxisTransform): void {
  const { length } = transform;
  if (isFastLength(length)) return transformFast(transform);
  const suitsKiss = length <= LONGEST_FOR_KISS && primeFactors(length).every((p) => p <= LARGEST_KISS_FACTOR);
  return suitsKiss ? transformWithKiss(transform) : transformWithChirp(transform);
}

function transformFast({ data, outerCount, length, innerCount, sign, factor }: AxisTransform): void {
  const isLastAxis = innerCount === 1;
  const side = isLastAxis ? { data } : { data, step: innerCount, innerStep: 1, outerStep: length * innerCount };
  const counts = isLastAxis ? { innerCount: outerCount } : { innerCount, outerCount };
  transformLines({ length, sign, factor, source: side, target: side, ...counts });
}

export function transformWithKiss({ data, outerCount, length, innerCount, sign, factor }: AxisTransform): void {
  using scope = new Scope();
  const precision = precisionOf(data);
  const lineCount = outerCount * innerCount;
  const { chunk, tasks } = rowTasks(lineCount, length);
  const state = scope.allocate(Uint8Array, KISS_HEADER_BYTES + 2 * length * data.BYTES_PER_ELEMENT);
  const scratch = scope.complexes(precision, threadCount() * length);
  const job = { state, data, length, innerCount, lineCount, chunk, factor, backward: sign > 0, scratch };
  kernels[precision].kissPrepare(job, 1);
  kernels[precision].kissLines(job, tasks);
}

/** Bluestein: jk = (j² + k² − (k − j)²) / 2 makes the transform a convolution, which may be padded to a fast length. */
function transformWithChirp({ data, outerCount, length, innerCount, sign, factor }: AxisTransform): void {
  using scope = new Scope();
  const precision = precisionOf(data);
  const padded = nextFastLength(2 * length - 1);
  const chirp = scope.complexes(precision, length);
  const filter = scope.complexes(precision, padded);
  clear(filter);
  kernels[precision].makeChirp({ chirp, wrapped: filter, length, padded, sign, chunk: CHUNK }, tasksFor(length));
  transformLines({
    length: padded,
    sign: -1,
    source: { data: filter },
    target: { data: filter },
    factor: factor / padded,
  });

  const lineCount = outerCount * innerCount;
  const linesAtOnce = Math.min(lineCount, Math.ceil((8 * CHUNK) / padded));
  const work = scope.complexes(precision, linesAtOnce * padded);
  const inWork = { data: work, first: 0, length: padded, innerCount: 1 };
  const [short, whole] = [length, padded].map((count) => ({ data: work, count, innerStep: padded }));
  for (let first = 0; first < lineCount; first += linesAtOnce) {
    const lines = Math.min(linesAtOnce, lineCount - first);
    const inData = { data, first, length, innerCount };
    const multiply = (source: typeof inData, factors: Reals, target: typeof inData): void => {
      const count = factors.length / 2;
      const total = lines * count;
      kernels[precision].multiplyLines({ source, target, factors, count, total, chunk: CHUNK }, tasksFor(total));
    };
    multiply(inData, chirp, inWork);
    transformLines({ length: padded, sign: -1, source: short, target: whole, innerCount: lines });
    multiply(inWork, filter, inWork);
    transformLines({ length: padded, sign: 1, source: whole, target: short, innerCount: lines });
    multiply(inWork, chirp, inData);
  }
}
