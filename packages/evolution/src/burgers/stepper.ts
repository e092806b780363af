import { OffgridError } from '@offgrid/core-wasm';
import type { State } from './fit.js';
import type { Pole } from './poles.js';

/** Advances a solution by steps of its own choice. */
export interface Stepper {
  readonly time: number;
  readonly state: State;
  /** One step, which does not pass `end`. */
  advance(end: number): void;
}

/** Relative to the solution's size, the error that rounding allows in a step, and the most that keeps shocks in shape. */
const [FINEST, COARSEST] = [1e-13, 1e-8];
/** A step's time grows like the cube of the poles' number. */
const MOST_POLES = 1000;
/** Rounding blurs the place of a pole that is any nearer to the real line. */
const LEAST_DEPTH = 5e-10;

/**
 * The error allowed in a step. An error ε moves a shock by a fraction of ε / size, which its slope, size² / ν, turns
 * into a far larger error.
 */
export function accuracyOf(tolerance: number, viscosity: number, size: number): number {
  return Math.max(FINEST * size, Math.min(tolerance * Math.min(0.01, viscosity / size), COARSEST * size));
}

/** Refuses a solution, given its poles with the nearest first, that cannot be followed any further. */
export function requireFeasible(poles: readonly Pole[]): void {
  if (poles.length > MOST_POLES) {
    const wayOut = 'raise the viscosity or the tolerance, or give a start with fewer waves';
    throw new OffgridError('too-large', `the solution needs more than ${MOST_POLES} poles; ${wayOut}`);
  }
  if (poles[0]?.depth < LEAST_DEPTH) {
    const wayOut = 'raise the viscosity to 1e-8 times the amplitude of initial, or stop before the shock forms';
    throw new OffgridError('too-large', `a shock is becoming too thin for double precision; ${wayOut}`);
  }
}

/** A step of about `wanted`, when `left` remains. The last few are equal, so that they leave no sliver. */
export function stepWithin(left: number, wanted: number): number {
  return left < 3 * wanted ? left / Math.max(1, Math.ceil(left / (1.1 * wanted))) : wanted;
}

export function noStep(): OffgridError {
  return new OffgridError('not-converged', 'no step is short enough; raise the tolerance or the viscosity');
}
