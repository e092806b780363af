export { OffgridError, complex, useThreads } from '@offgrid/core-wasm';
export type { Complex, DType, Input, NDArray } from '@offgrid/core-wasm';
export { GaussianMixture } from './gaussian-mixture.js';
export type { GaussianMixtureJson, GaussianMixtureParts, PointsInput } from './gaussian-mixture.js';
export type { ReduceOptions, ReductionMethod } from './reduce/options.js';
