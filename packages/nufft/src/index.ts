export { OffgridError, complex, useThreads } from '@offgrid/core-wasm';
export type { Complex, DType, Input, NDArray } from '@offgrid/core-wasm';
export { NufftPlan } from './nufft-plan.js';
export { nufft1 } from './nufft1.js';
export { nufft2 } from './nufft2.js';
export { nufft3 } from './nufft3.js';
export type { ExecuteOptions, Nufft3Options, NufftOptions, NufftPlanOptions } from './options.js';
export { lombScargle } from './periodogram/lomb-scargle.js';
export type { HarmonicFit, LombScargleOptions, Periodogram, PeriodogramPeak } from './periodogram/options.js';
