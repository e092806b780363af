// Gaussians and what the Green's functions make of them, for the tests, the benchmark and the demonstrations.
import { gaussRule } from '@offgrid/core-wasm/internal';
import type { Box } from '../tree/domain.js';

/** A function of one to three coordinates. */
export type Field = (...point: number[]) => number;

export const cube = (dimensions: number, low: number, high: number): Box =>
  Array.from({ length: dimensions }, () => [low, high]);

/** A function of the squared distance from a centre. */
export function radial([a, b = 0, c = 0]: readonly number[], profile: (square: number) => number): Field {
  return (x, y = 0, z = 0) => profile((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2);
}

export function sumOf(fields: readonly Field[]): Field {
  return (x, y, z) => {
    let sum = 0;
    for (const field of fields) sum += field(x, y, z);
    return sum;
  };
}

export function gaussian(centre: readonly number[], alpha: number): Field {
  return radial(centre, (square) => Math.exp(-alpha * square));
}

/** (−Δ + μ²) of that Gaussian. */
export function gaussianSource(centre: readonly number[], alpha: number, mu: number = 0): Field {
  const atCentre = 2 * centre.length * alpha + mu * mu;
  return radial(centre, (square) => (atCentre - 4 * alpha * alpha * square) * Math.exp(-alpha * square));
}

/** A Gaussian of integral 1 in three dimensions. */
export function unitCharge(centre: readonly number[], alpha: number): Field {
  const height = (alpha / Math.PI) ** 1.5;
  return radial(centre, (square) => height * Math.exp(-alpha * square));
}

/** Its potential, erf(√α r) / 4πr. */
export function unitChargePotential(centre: readonly number[], alpha: number): Field {
  return radial(centre, (square) => (Math.sqrt(alpha) * erfOverX(Math.sqrt(alpha * square))) / (4 * Math.PI));
}

function erfOverX(x: number): number {
  if (x > 6) return 1 / x;
  const { nodes, weights } = gaussRule(32);
  return (2 / Math.sqrt(Math.PI)) * nodes.reduce((sum, t, q) => sum + weights[q] * Math.exp(-((x * t) ** 2)), 0);
}
