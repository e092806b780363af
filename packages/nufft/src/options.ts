import type { Input, NDArray } from '@offgrid/core-wasm';
import type { ProgressOptions } from '@offgrid/core-wasm/internal';

/** The options of one application of a transform. */
export interface ExecuteOptions extends ProgressOptions {
  /** An array of the result's shape and dtype to write into. Reusing one saves its allocation. */
  out?: NDArray;
}

export interface AccuracyAndSign {
  /** The relative ℓ² error allowed. Default: 1e-9, or 1e-5 in single precision. */
  tolerance?: number;
  /** The sign in the exponent. Default: +1 for types 1 and 3, and −1 for type 2. */
  sign?: 1 | -1;
}

export interface ModeOrdering {
  /** `'centered'` (the default) runs from mode −⌊N/2⌋ upward. `'fft'` starts at mode 0 and has the negative ones last. */
  order?: 'centered' | 'fft';
}

export interface NufftOptions extends AccuracyAndSign, ModeOrdering, ExecuteOptions {}

export interface Nufft3Options extends AccuracyAndSign, ExecuteOptions {}

export interface NufftPlanOptions extends AccuracyAndSign, ModeOrdering {
  type: 1 | 2 | 3;
  /** `[x]`, `[x, y]` or `[x, y, z]`. */
  points: readonly Input[];
  /** Types 1 and 2: the number of modes along each axis. */
  modes?: readonly number[];
  /** Type 3: one vector for each axis. */
  frequencies?: readonly Input[];
}
