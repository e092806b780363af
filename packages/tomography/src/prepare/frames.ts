import {
  Scope,
  kernels,
  multiplyBy,
  precisionOf,
  resultArray,
  sizeOf,
  tasksFor,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { readStack, type RealArray } from '../geometry/stacks.js';

/** Numbers that pass through the module together: few enough to stay in the caches. */
const BATCH = 2 ** 20;

/** Frames as a detector records them. A sinogram is the case of one row. */
export function readProjections(input: unknown, name: string = 'projections'): RealArray {
  return readStack(input, name, '[angles, rows, detectors] or [angles, detectors]');
}

export function frameSizeOf({ shape }: RealArray): number {
  return sizeOf(shape.slice(1));
}

/** Copies the data into the module some whole frames at a time. `first` counts frames. */
function eachBatch(data: Reals, frameSize: number, visit: (batch: Reals, first: number) => void): void {
  using scope = new Scope();
  const room = scope.reals(precisionOf(data), Math.min(data.length, frameSize * Math.ceil(BATCH / frameSize)));
  for (let start = 0; start < data.length; start += room.length) {
    const batch = room.subarray(0, Math.min(room.length, data.length - start));
    batch.set(data.subarray(start, start + batch.length));
    visit(batch, start / frameSize);
  }
}

/** As `eachBatch`, and gives what `change` leaves in the batches as a new array. */
export function mapBatches(
  input: RealArray,
  frameSize: number,
  change: (batch: Reals, first: number) => void,
): RealArray {
  const result = resultArray(input.shape, input.dtype);
  eachBatch(input.data, frameSize, (batch, first) => {
    change(batch, first);
    result.data.set(batch, first * frameSize);
  });
  return result;
}

/** The mean of the frames, pixel by pixel. */
export function meanFrame(data: Reals, count: number): Float64Array {
  using scope = new Scope();
  const sums = scope.allocate(Float64Array, count + 1).fill(0);
  const chunk = 1024;
  eachBatch(data, count, (frames) => {
    const job = { frames, sums, frameCount: frames.length / count, count, chunk };
    kernels[precisionOf(data)].sumFrames(job, tasksFor(count, chunk));
  });
  multiplyBy(count / data.length, sums);
  return sums.slice(0, count);
}
