export { OffgridError, complex, useThreads } from '@offgrid/core-wasm';
export type { Complex, DType, Input, NDArray } from '@offgrid/core-wasm';
export { aaa, type AaaFit, type AaaOptions } from './aaa/aaa.js';
export { fitDecays, type DecayFit, type FitDecaysOptions } from './fitting/fit-decays.js';
export { fitExponentials, type ExponentialFit, type FitExponentialsOptions } from './fitting/fit-exponentials.js';
export { logAsGaussians, powerAsGaussians, yukawaAsGaussians } from './gaussians/as-gaussians.js';
export type { GaussianRange, GaussianSum } from './gaussians/as-gaussians.js';
export { fitResponse, type FitResponseOptions, type ResponseFit } from './response/fit-response.js';
