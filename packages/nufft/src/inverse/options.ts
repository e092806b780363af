import type { Input, NDArray } from '@offgrid/core-wasm';
import type { ProgressOptions } from '@offgrid/core-wasm/internal';
import type { ModeOrdering } from '../options.js';

export interface InverseSettings extends ModeOrdering {
  /** The weight of each point's squared misfit, or `'density'` for those of `densityWeights`. Default: all 1. */
  weights?: Input | 'density';
  /** λ in the added term λ² ‖f‖². Default 0. */
  damping?: number;
  /** Whether the coefficients are known to be real. That halves the unknowns, and the work. Default false. */
  real?: boolean;
  /** The relative ℓ² error allowed in the coefficients. Default: 1e-9, or 1e-5 in single precision. */
  tolerance?: number;
  /** Default 500. */
  maxIterations?: number;
  /** The sign in the exponent of the type 2 transform that is inverted. Default −1. */
  sign?: 1 | -1;
}

export interface InverseNufftOptions extends InverseSettings, ProgressOptions {}

export interface InverseNufftPlanOptions extends InverseSettings {
  /** `[x]`, `[x, y]` or `[x, y, z]`, in radians. */
  points: readonly Input[];
  modes: readonly number[];
}

/** For a batch, the figures are the worst of any item, and `history` is the longest. */
export interface InverseNufftResult {
  coefficients: NDArray;
  iterations: number;
  /** The misfit ‖nufft2(coefficients) − values‖ / ‖values‖, in the weighted norm. */
  residual: number;
  /** False if `maxIterations` came first. The coefficients are then the last iterate. */
  converged: boolean;
  /** The relative residual of the normal equations after each iteration. */
  history: Float64Array;
  /** That of the weighted and damped transform, as far as the iterations revealed it: a lower bound. */
  conditionNumber: number;
}

export const inverseSettingNames = [
  'weights',
  'damping',
  'real',
  'tolerance',
  'maxIterations',
  'sign',
  'order',
] as const;
