export { OffgridError, complex, useThreads } from '@offgrid/core-wasm';
export type { Complex, DType, Input, NDArray } from '@offgrid/core-wasm';
export { PeriodicRational } from '@offgrid/rational';
export { solveBurgers, type BurgersOptions } from './burgers/solve-burgers.js';
