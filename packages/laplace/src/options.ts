import type { Complex, Input, NDArray } from '@offgrid/core-wasm';
import type { ProgressOptions } from '@offgrid/core-wasm/internal';

/** The options of one application of a transform. */
export interface ExecuteOptions extends ProgressOptions {
  /** An array of the result's shape and dtype to write into. Reusing one saves its allocation. */
  out?: NDArray;
}

export interface ToleranceOption {
  /**
   * The largest error allowed, over the largest sum of the terms' magnitudes. Default: 1e-9, or 1e-5 for data in
   * single precision. One that cannot be met is refused.
   */
  tolerance?: number;
}

export interface FirstOption {
  /** The first mode along each axis. Default: −⌊N/2⌋. Polynomials and decays start at 0. */
  first?: readonly number[];
}

export interface LaplaceOptions extends ToleranceOption, FirstOption, ExecuteOptions {}

export interface Laplace3Options extends ToleranceOption, ExecuteOptions {}

export interface LaplacePlanOptions extends ToleranceOption, FirstOption {
  type: 1 | 2 | 3;
  /** Types 1 and 2: `[s]` or `[s1, s2]`, a real or complex vector for each axis. Type 3: one vector. */
  exponents: readonly Input[] | Input;
  /** Types 1 and 2: the number of modes along each axis. */
  modes?: readonly number[];
  /** Type 3: a real or complex vector. */
  nodes?: Input;
}

export interface GaussSettings extends ToleranceOption {
  /** α, with a positive real part: one number, or a real or complex vector with one value for each target. */
  alpha: number | Complex | Input;
  /** Default `'auto'`, which picks by estimated cost. Each of the others keeps the tolerance too, or is refused. */
  method?: 'auto' | 'direct' | 'neighbours' | 'fourier';
}

export interface GaussOptions extends GaussSettings, ExecuteOptions {}

export interface GaussPlanOptions extends GaussSettings {
  /** `[x]`, `[x, y]` or `[x, y, z]`. */
  sources: readonly Input[];
  targets: readonly Input[];
}
