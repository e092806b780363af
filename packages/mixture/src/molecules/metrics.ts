import type { Metric } from '../pursuit/skeleton.js';
import type { Integrals } from './integrals.js';

/** An orbital that is bound more weakly, or not yet at all, is given the Green's function of this energy. */
const LEAST_BINDING = 0.04;

/** The inner product of −Δ/2 − ε. In it, the projection of a Green's function's convolution needs no convolution. */
export function helmholtzMetric({ integrals }: { integrals: Integrals }, energy: number): Metric {
  const operator = { kinetic: 1, overlap: Math.max(Math.abs(energy), LEAST_BINDING) };
  return { gram: (scope, rows, columns) => integrals.oneElectron(scope, rows, columns, operator), ridge: 1e-10 };
}

export function coulombMetric(integrals: Integrals): Metric {
  return { gram: (scope, rows, columns) => integrals.repulsions(scope, rows, columns), ridge: 1e-12 };
}
