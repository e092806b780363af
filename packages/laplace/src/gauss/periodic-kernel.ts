import type { Complex } from '@offgrid/core-wasm';
import { Scope, nextFastLength, transformLines } from '@offgrid/core-wasm/internal';

/** One axis of a Gaussian, made periodic and band-limited without changing it at the distances that occur. */
export interface PeriodicAxis {
  readonly period: number;
  readonly modes: number;
  /** Past this distance it is zero. */
  readonly reach: number;
  /** If not zero, it is faded out over this last stretch of its reach. */
  readonly fade: number;
}

/** The transform of exp(−αx²) has the size exp(−ω² Re α / 4|α|²). This is where it has fallen by exp(−depth). */
export function bandOf({ re, im }: Complex, depth: number): number {
  return 2 * Math.hypot(re, im) * Math.sqrt(depth / re);
}

export function periodicAxis(distance: number, reach: number, band: number, fade: number = 0): PeriodicAxis {
  const period = distance + reach;
  const modes = (period * band) / Math.PI + 1;
  return { period, reach, fade, modes: modes < 2 ** 30 ? nextFastLength(modes) : Infinity };
}

/** A wide chirp goes on rising in frequency far past the points. Fading it out beyond them saves those modes. */
export function shortestAxis(alpha: Complex, distance: number, depth: number): PeriodicAxis {
  const whole = periodicAxis(distance, Math.sqrt(depth / alpha.re), bandOf(alpha, depth));
  const faded = (distance > 0 ? [1 / 16, 1 / 4, 1] : []).map((share) => {
    const [fade, reach] = [share * distance, (1 + share) * distance];
    const band = 2 * Math.abs(alpha.im) * reach + 2 * Math.sqrt(depth * (alpha.re + fadeRate(fade, depth)));
    return periodicAxis(distance, reach, band, fade);
  });
  return faded.reduce((a, b) => (b.modes < a.modes ? b : a), whole);
}

const fadeRate = (fade: number, depth: number): number => (4 * depth) / fade ** 2;

/** A step from 1 to 0 as x goes from −½ to ½: the left half of a row of Gaussians, close enough to add up to a constant. */
function smoothStep(x: number, depth: number): number {
  if (x <= -0.5) return 1;
  const spacing = Math.PI / (2 * depth);
  let [left, all] = [0, 0];
  for (let i = -Math.ceil(1 / spacing); i * spacing <= 1; i++) {
    const bell = Math.exp(-4 * depth * (x - (i + 0.5) * spacing) ** 2);
    all += bell;
    if (i < 0) left += bell;
  }
  return left / all;
}

/** The Fourier coefficients, from mode −⌊N/2⌋ upward. */
export function spectrumOf(
  scope: Scope,
  alpha: Complex,
  { period, modes, reach, fade }: PeriodicAxis,
  depth: number,
): Float64Array {
  using temporary = new Scope();
  const half = Math.floor((reach * modes) / period);
  const samples = temporary.allocate(Float64Array, 2 * (2 * half + 1));
  for (let m = 0; m <= half; m++) {
    const x = (m * period) / modes;
    const size = Math.exp(-alpha.re * x * x) * (fade ? smoothStep((x - reach) / fade + 0.5, depth) : 1);
    samples[2 * (half + m)] = samples[2 * (half - m)] = size * Math.cos(alpha.im * x * x);
    samples[2 * (half + m) + 1] = samples[2 * (half - m) + 1] = -size * Math.sin(alpha.im * x * x);
  }
  const spectrum = scope.allocate(Float64Array, 2 * modes);
  transformLines({
    length: modes,
    sign: -1,
    factor: 1 / modes,
    source: { data: samples, count: 2 * half + 1, first: -half },
    target: { data: spectrum, first: -Math.floor(modes / 2) },
  });
  return spectrum;
}
