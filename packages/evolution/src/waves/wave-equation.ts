import { checkOptions } from '@offgrid/core-wasm/internal';
import { waveEquation } from './equations.js';
import { readSettings, waveOptionNames, type WaveOptions } from './settings.js';
import type { WaveState } from './state.js';
import { WaveSolver } from './wave-solver.js';

export interface WaveEquationOptions extends WaveOptions {
  /** The speed c: a positive number, or a smooth, periodic and positive function of (x, y). */
  speed: number | ((x: number, y: number) => number);
}

/** `ut` is the rate of change of `u`. */
export type WaveEquationState = WaveState<'u' | 'ut'>;

/**
 * The wave equation u_tt = c(x, y)² Δu on the periodic unit square, in steps of many periods. The energy is
 * ½ ∬ |∇u|² + u_t² / c².
 *
 * @example
 * const speed = (x, y) => 1 + 0.1 * Math.sin(2 * Math.PI * x);
 * using waves = new WaveEquation({ elements: 4, order: 16, speed, step: 1 });
 * const later = waves.advance(waves.project({ u: (x, y) => Math.sin(2 * Math.PI * y) }));
 */
export class WaveEquation extends WaveSolver<'u' | 'ut'> {
  constructor(options: WaveEquationOptions) {
    checkOptions(options, ['speed', ...waveOptionNames], 'WaveEquation');
    super(waveEquation, readSettings(options), 0, options.speed);
  }
}
