export { OffgridError, complex, useThreads } from '@offgrid/core-wasm';
export type { Complex, DType, Input, NDArray } from '@offgrid/core-wasm';
export { AdaptiveFunction, type ToleranceOptions } from './functions/adaptive-function.js';
export { project, type ProjectOptions } from './functions/project.js';
export type { PointFunction } from './functions/sampler.js';
export type { Hint } from './functions/seed.js';
export { cotangentOperator, greenOperator, radialOperator } from './operators/integral-operator.js';
export type { IntegralOperator, OperatorOptions, RadialKernel } from './operators/integral-operator.js';
export type { Box } from './tree/domain.js';
export {
  groundState,
  type GroundState,
  type GroundStateOptions,
  type GroundStateStep,
} from './ground-state/ground-state.js';
