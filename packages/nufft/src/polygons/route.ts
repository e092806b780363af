import type { Progress } from '@offgrid/core-wasm/internal';
import type { Priced } from '../transform/choose-grid.js';
import type { Outline } from './outline.js';
import type { Targets } from './targets.js';

export interface ShapeProblem {
  readonly outline: Outline;
  readonly targets: Targets;
  /** The relative error allowed in each approximation on the way. */
  readonly tolerance: number;
  readonly report: Progress;
}

/** One way to transform shapes. */
export interface Route extends Priced {
  /**
   * Writes the result into an array in the module. Returns the noise: the size which, times the tolerance, gives the
   * root mean square of any error that does not shrink with the result.
   */
  run(result: Float64Array): number;
}
