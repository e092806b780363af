import type { NDArray } from '@offgrid/core-wasm';
import {
  Scope,
  checkOptions,
  copyInAsComplex,
  findPeak,
  findRange,
  isComplex,
  precisionOf,
  progressOptionNames,
  readInput,
  requireFinite,
  sizeOf,
  startProgress,
  type ComplexDType,
  type Precision,
  type Progress,
} from '@offgrid/core-wasm/internal';
import { batchOf, resultOfBatch, type Call } from '@offgrid/nufft/internal';
import { MOST_GROWTH, SINGLE_FLOOR, overflowOf } from './limits.js';
import type { ExecuteOptions } from './options.js';

/** A linear map between complex doubles in the module. */
export interface LinearMap {
  readonly inputShape: readonly number[];
  /** What the input's shape comes from, for messages. */
  readonly inputsAre: string;
  readonly outputShape: readonly number[];
  readonly precision: Precision;
  apply(input: Float64Array, output: Float64Array, report: Progress): void;
}

/** The precision of a result: the data's own, unless that could not hold the tolerance. */
export function resultPrecision({ data }: NDArray, tolerance: number | undefined): Precision {
  return tolerance !== undefined && tolerance < SINGLE_FLOOR ? 'double' : precisionOf(data);
}

/** Takes each item of the caller's data in, through the map, and out. */
export function applyToBatch(call: Call, map: LinearMap): NDArray<ComplexDType> {
  const { data, name, options } = call;
  const report = startProgress(options);
  const { inputShape, outputShape, precision } = map;
  const batch = batchOf(data, inputShape, name, map.inputsAre);
  const result = resultOfBatch(call, batch, outputShape, precision);
  const items = sizeOf(batch);

  using scope = new Scope();
  const [input, output] = [inputShape, outputShape].map((shape) => scope.allocate(Float64Array, 2 * sizeOf(shape)));
  const length = data.data.length / items;
  for (let item = 0; item < items; item++) {
    copyInAsComplex(data.data.subarray(item * length, (item + 1) * length), isComplex(data), input);
    // A term that is dropped would hide a NaN from the output.
    if (Number.isNaN(findRange(input)[0])) requireFinite(data, name);
    map.apply(input, output, (fraction) => fraction < 1 && report((item + fraction) / items));

    if (!(Math.log(Math.max(findPeak(output), 1)) <= MOST_GROWTH[precision]))
      throw overflowOf('the sums', precision, `scale ${name} down`);
    result.data.set(output, item * output.length);
    report((item + 1) / items);
  }
  return result;
}

/** Checks the arguments of a plan's method. */
export function readCall(data: unknown, name: string, options: ExecuteOptions | undefined, method: string): Call {
  checkOptions(options, ['out', ...progressOptionNames], method);
  return { data: readInput(data, name), name, options };
}
