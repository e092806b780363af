export { OffgridError, complex, useThreads } from '@offgrid/core-wasm';
export type { Complex, DType, Input, NDArray } from '@offgrid/core-wasm';
export { GaussPlan } from './gauss-plan.js';
export { gaussTransform } from './gauss-transform.js';
export { LaplacePlan } from './laplace-plan.js';
export { laplace1 } from './laplace1.js';
export { laplace2 } from './laplace2.js';
export { laplace3 } from './laplace3.js';
export type {
  ExecuteOptions,
  GaussOptions,
  GaussPlanOptions,
  Laplace3Options,
  LaplaceOptions,
  LaplacePlanOptions,
} from './options.js';
