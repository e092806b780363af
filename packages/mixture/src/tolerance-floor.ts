import { invalidArgument } from '@offgrid/core-wasm/internal';
import { readMixtureTolerance } from './reduce/options.js';

/** The caller's tolerance or the default, unless it is below what a solver can reach. */
export function readToleranceAbove(value: unknown, floor: number, solver: string, cause: string): number {
  const tolerance = readMixtureTolerance(value);
  if (tolerance >= floor) return tolerance;
  throw invalidArgument(
    `tolerance is ${tolerance}, below the floor of ${floor} of ${solver}, ${cause}; use at least that`,
  );
}
