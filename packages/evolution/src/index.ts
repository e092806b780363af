export { OffgridError, complex, useThreads } from '@offgrid/core-wasm';
export type { Complex, DType, Input, NDArray } from '@offgrid/core-wasm';
export { PeriodicRational } from '@offgrid/rational';
export { solveBurgers, type BurgersOptions } from './burgers/solve-burgers.js';
export type { Warning } from './unresolved.js';
export { ShallowWater, type ShallowWaterOptions, type ShallowWaterState } from './waves/shallow-water.js';
export { WaveEquation, type WaveEquationOptions, type WaveEquationState } from './waves/wave-equation.js';
export { EvolutionOperator, type EvolutionOperatorOptions } from './operator/evolution-operator.js';
