// The examples of Beylkin, Cheruvu and Pérez, with the figures that they report.
import type { Box } from '../tree/domain.js';
import { cube, gaussian, gaussianSource, sumOf, type Field } from './fields.js';

export interface Example {
  readonly box: Box;
  readonly source: Field;
  readonly solution: Field;
}

const ALPHA = 300;

/** Section 2.4.2: a periodic Gaussian and its Hilbert transform. The paper's series (13) lacks the factor −(−1)ⁿ. */
export const cotangentExample: Example = {
  box: [[0, 1]],
  source: sumOf([-0.5, 0.5, 1.5].map((centre) => gaussian([centre], ALPHA))),
  solution(y) {
    let sum = 0;
    for (let n = 1; n <= 40; n++) {
      sum += (-1) ** n * Math.exp(-((Math.PI * n) ** 2) / ALPHA) * Math.sin(2 * Math.PI * n * y);
    }
    return 2 * Math.sqrt(Math.PI / ALPHA) * sum;
  },
};

/** Table 1. */
export const cotangentRows = [
  { tolerance: 1e-3, order: 5, error: 1.5e-4 },
  { tolerance: 1e-6, order: 8, error: 1.3e-7 },
  { tolerance: 1e-9, order: 11, error: 1.1e-10 },
  { tolerance: 1e-12, order: 14, error: 4.4e-13 },
] as const;

const centres = [
  [0.5, 0.5, 0.5],
  [0.6, 0.6, 0.5],
  [0.35, 0.6, 0.5],
];

/** Section 6.1: the potential is three Gaussians. */
export const poissonExample: Example = {
  box: cube(3, 0, 1),
  source: sumOf(centres.map((centre) => gaussianSource(centre, ALPHA))),
  solution: sumOf(centres.map((centre) => gaussian(centre, ALPHA))),
};

/** Table 2. The times, and the rates in points a second, are those of a 2.8 GHz Pentium 4. */
export const poissonRows = [
  { tolerance: 1e-3, order: 6, error: 5.0e-3, worst: 7.9e-1, seconds: 1.2, rate: 7.2e4 },
  { tolerance: 1e-3, order: 8, error: 1.7e-3, worst: 1.2e-1, seconds: 0.51, rate: 7.3e4 },
  { tolerance: 1e-3, order: 10, error: 4.4e-4, worst: 3.7e-2, seconds: 0.68, rate: 1.1e5 },
  { tolerance: 1e-6, order: 10, error: 4.7e-6, worst: 3.6e-4, seconds: 10.3, rate: 5.7e4 },
  { tolerance: 1e-6, order: 12, error: 8.5e-6, worst: 4.3e-5, seconds: 13.5, rate: 7.5e4 },
  { tolerance: 1e-6, order: 14, error: 6.9e-8, worst: 5.2e-6, seconds: 20.0, rate: 8.0e4 },
  { tolerance: 1e-9, order: 16, error: 2.5e-10, worst: 2.2e-8, seconds: 68.1, rate: 3.5e4 },
  { tolerance: 1e-9, order: 18, error: 7.7e-11, worst: 3.5e-9, seconds: 100.3, rate: 3.4e4 },
  { tolerance: 1e-9, order: 20, error: 1.2e-10, worst: 1.8e-8, seconds: 133.4, rate: 3.5e4 },
] as const;
