import { tabulate } from '@offgrid/core-wasm/internal';

/** The samples over which a filtered view fades. native/tomography/backproject.c needs at least 24. */
export const FADE = 24;
/** The β of the bump exp(β √(1 − x²)). */
const STEEPNESS = 24;

/** 1, with ends that are the integral of a bump whose spectrum is below 1e-10 from a third of a cycle per sample. */
export function fadingWindow(reach: number): Float64Array {
  const ramp = tabulate(FADE, (i) => Math.exp(STEEPNESS * Math.sqrt(1 - ((2 * i + 1) / FADE - 1) ** 2)));
  for (let i = 1; i < FADE; i++) ramp[i] += ramp[i - 1];
  return tabulate(2 * reach + 1, (i) => ramp[Math.min(FADE - 1, i, 2 * reach - i)] / ramp[FADE - 1]);
}
