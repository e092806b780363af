import { unitRoundoff } from '@offgrid/core-wasm/internal';
import type { Normalization } from './options.js';
import type { Series } from './series.js';

export const normalizationNames = ['standard', 'model', 'log', 'psd'] as const;

/** An exact fit leaves its rounding unexplained, which keeps whatever divides by 1 − P finite. */
export function belowOne(power: number): number {
  return Math.min(power, 1 - unitRoundoff.double);
}

/** From the standard power to the one that is asked for. */
export function normalizerFor(normalization: Normalization, { chiSquared }: Series): (power: number) => number {
  const halfChiSquared = Math.min(chiSquared / 2, Number.MAX_VALUE);
  return {
    standard: (power: number) => power,
    model: (power: number) => power / (1 - belowOne(power)),
    log: (power: number) => -Math.log1p(-belowOne(power)),
    psd: (power: number) => power * halfChiSquared,
  }[normalization];
}
