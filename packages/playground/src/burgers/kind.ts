import type { Outcome } from '../jobs/job.js';
import type { StartName } from './starts.js';

/** The times are k / RATE for k from 0 to LAST. */
export const [RATE, LAST] = [100, 60];
/** The saved values are at x = j / GRID. */
export const GRID = 500;

export interface Pole {
  /** The real part of the x at which the solution is infinite, from 0 to 1. */
  x: number;
  /** Its imaginary part. */
  depth: number;
  residue: [re: number, im: number];
}

/** The solution at one time. */
export interface Frame {
  time: number;
  poles: Pole[];
  /** Points that crowd into the shocks, in order. */
  curve: { x: Float64Array; u: Float64Array };
  onGrid: Float64Array;
}

export interface Burgers {
  reading: Record<string, never>;
  about: undefined;
  settings: { start: StartName; viscosity: number; tolerance: number };
  result: Outcome & { viscosity: number; frames: Frame[] };
}
