import { kernels, tasksFor } from '@offgrid/core-wasm/internal';
import type { TermAxis } from '../blocks/centring.js';

/** Fitted: nanoseconds for one term, in one dimension and in two. */
export const TERM_COST = [9, 11];
/** Terms in a task: about half a millisecond. */
const TASK_TERMS = 65536;

/** The sum as it is written. */
export function sumDirectly(
  inputs: TermAxis[],
  values: Float64Array,
  outputs: TermAxis[],
  results: Float64Array,
): void {
  const [inputCount, outputCount] = [inputs[0].phases.length, outputs[0].phases.length];
  const chunk = 2 * Math.ceil(TASK_TERMS / (2 * inputCount));
  kernels.double.sumExponentials(
    { inputs, outputs, values, results, dimensions: inputs.length, inputCount, outputCount, chunk },
    tasksFor(outputCount, chunk),
  );
}
