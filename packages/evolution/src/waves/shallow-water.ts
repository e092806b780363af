import { checkOptions, readNumber } from '@offgrid/core-wasm/internal';
import { shallowWater } from './equations.js';
import { readSettings, waveOptionNames, type WaveOptions } from './settings.js';
import type { WaveState } from './state.js';
import { WaveSolver } from './wave-solver.js';

export interface ShallowWaterOptions extends WaveOptions {
  /** The Coriolis frequency f, of either sign. 0 by default. */
  coriolis?: number;
}

export type ShallowWaterState = WaveState<'u' | 'v' | 'eta'>;

/**
 * The linear rotating shallow water equations on the periodic unit square, in steps of many periods:
 * u_t = −f v + η_x, v_t = f u + η_y, η_t = u_x + v_y. The energy is ½ ∬ u² + v² + η².
 *
 * @example
 * using water = new ShallowWater({ elements: 4, order: 16, coriolis: 1, step: 2 });
 * const later = water.advance(water.project({ eta: (x, y) => Math.cos(2 * Math.PI * (x + y)) }));
 * const { eta } = water.evaluate(later, [[0.25], [0.5]]);
 */
export class ShallowWater extends WaveSolver<'u' | 'v' | 'eta'> {
  constructor(options: ShallowWaterOptions) {
    checkOptions(options, ['coriolis', ...waveOptionNames], 'ShallowWater');
    super(shallowWater, readSettings(options), readNumber(options.coriolis ?? 0, 'coriolis'), 1);
  }
}
