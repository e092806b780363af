// The experiments of Yang (2018) on reduction, densities and far fields.
import type { NDArray } from '@offgrid/core-wasm';
import { tabulate } from '@offgrid/core-wasm/internal';
import { GaussianMixture, equivalentSources, kde, skeletonSources } from '@offgrid/mixture';
import type { FarSources, ReduceOptions } from '@offgrid/mixture';
import { seededRandom } from '../random.js';
import { errorOverPeak, largestDifference } from '../largest-error.js';
import { median } from '../timing.js';
import { clustersInPlane, clustersOnLine, embed, evenlySpaced, intoBall, normals, rowsOf } from './samples.js';

export interface Trial {
  terms: number;
  error: number;
  seconds: number;
}

/** The thesis's terms and error in each dimension. */
export const TABLE_6_1 = [
  { d: 3, terms: 22, error: 2.6573e-7 },
  { d: 4, terms: 27, error: 1.5657e-7 },
  { d: 5, terms: 29, error: 3.044e-8 },
  { d: 8, terms: 23, error: 3.2212e-8 },
  { d: 16, terms: 25, error: 2.5774e-8 },
  { d: 32, terms: 25, error: 1.1001e-8 },
  { d: 64, terms: 24, error: 1.4346e-9 },
  { d: 128, terms: 25, error: 1.7492e-9 },
];
export const FIGURES_6_1_AND_6_2 = [
  { d: 2, terms: 10, error: 1.3e-7 },
  { d: 3, terms: 35, error: 8.7e-8 },
];

/** The median of each figure over the seeds 1 to `seeds`, which is odd. */
export function medianOver(seeds: number, perform: (seed: number) => Trial): Trial {
  const trials = Array.from({ length: seeds }, (_, i) => perform(i + 1));
  const middle = (key: keyof Trial): number => median(trials.map((trial) => trial[key]));
  return { terms: middle('terms'), error: middle('error'), seconds: middle('seconds') };
}

/** Section 2.5: 10,000 atoms of norm 1, with widths from 0 to 20. */
export function randomAtoms(options: ReduceOptions, seed: number): Trial {
  const random = seededRandom(seed);
  const widths = tabulate(1e4, () => 20 * (1 - random()));
  const means = widths.map(() => 10 * random() - 5);
  const weights = widths.map((width) => (2 * random() - 1) / Math.sqrt(Math.sqrt(Math.PI) * width));
  const f = new GaussianMixture({ weights, means, covariances: widths.map((width) => width ** 2) });
  // An even grid would miss the narrowest terms.
  const nearNarrow = [...means].flatMap((mean, j) =>
    widths[j] < 0.1 ? [-2, -1, 0, 1, 2].map((k) => mean + k * widths[j]) : [],
  );
  const points = Float64Array.from([...evenlySpaced(-6, 6, 1500), ...evenlySpaced(-80, 80, 300), ...nearNarrow]);
  const [reduced, seconds] = timed(() => f.reduce(options));
  return { terms: reduced.size, error: errorOverPeak(reduced.evaluate(points), f.evaluate(points)), seconds };
}

/** Section 5.1, by `kde` or by the thesis's reduction of the plain sum. The error is relative to the peak. */
export function densityOnLine(route: 'kde' | 'reduce', seed: number): Trial {
  const [bandwidth, tolerance] = [0.201214126223149, 1e-7];
  const samples = rowsOf(clustersOnLine(1e5, seed), 1);
  const exact = plainSum(samples, bandwidth);
  const [reduced, seconds] = timed(() =>
    route === 'kde' ? kde(samples, { bandwidth, tolerance }) : exact.reduce({ tolerance }),
  );
  const points = evenlySpaced(-6, 10, 500);
  return { terms: reduced.size, error: errorOverPeak(reduced.evaluate(points), exact.evaluate(points)), seconds };
}

/** Section 5.2. As there, the error is absolute, in the density on the plane, on a grid of 64². */
export function densityOnPlane(d: number, seed: number): Trial {
  const bandwidth = Math.sqrt(0.02);
  const plane = clustersInPlane(1e5, seed);
  const samples = embed(plane, d, seed);
  // The thesis's 1.2e-3 is this share of the peak.
  const [reduced, seconds] = timed(() => kde(samples, { bandwidth, tolerance: 1.5e-2 }));
  const axis = evenlySpaced(-8, 8, 64);
  const grid = tabulate(2 * 64 ** 2, (i) => axis[i % 2 ? (i >> 1) % 64 : i >> 7]);
  const values = reduced
    .evaluate(embed(grid, d, seed))
    .map((value) => value * (bandwidth * Math.sqrt(2 * Math.PI)) ** (d - 2));
  return {
    terms: reduced.size,
    error: largestDifference(values, plainSum(rowsOf(plane, 2), bandwidth).evaluate(rowsOf(grid, 2))),
    seconds,
  };
}

/** Section 6.1: 10,000 sources on a disc, and 1000 targets in a ball. */
export function skeletonOfDisc(d: number, tolerance: number, seed: number): Trial {
  const sources = intoBall(embed(normals(2e4, seed), d, seed + 100), 1, 2);
  const power = d <= 5 ? d - 2 : 1;
  return farField(sources, power, seed, (strengths, targets) =>
    skeletonSources(sources, strengths, targets, { power, tolerance }),
  );
}

/** Section 6.2: 1000 sources in a ball, and 30 or 100 candidates on a sphere around it. */
export function equivalentsOnSphere(d: number, tolerance: number, seed: number): Trial {
  const sources = intoBall(rowsOf(normals(1000 * d, seed), d), 0.9, 2);
  const ring = (count: number, polar: number): number[][] =>
    Array.from({ length: count }, (_, k) => {
      const angle = (2 * Math.PI * k) / count;
      return [2 + Math.cos(angle) * Math.sin(polar), Math.sin(angle) * Math.sin(polar), Math.cos(polar)].slice(0, d);
    });
  const legendreNodes = [0.148874339, 0.4333953941, 0.6794095683, 0.8650633667, 0.9739065285].flatMap((x) => [-x, x]);
  const candidates = d === 2 ? ring(30, Math.PI / 2) : legendreNodes.flatMap((x) => ring(10, (Math.PI * (1 + x)) / 2));
  return farField(sources, d - 2, seed, (strengths, targets) =>
    equivalentSources(sources, strengths, targets, { candidates, tolerance }),
  );
}

/** The error is (6.4), against a plain sum. */
function farField(
  sources: NDArray<'float64'>,
  power: number,
  seed: number,
  compress: (strengths: Float64Array, targets: NDArray) => FarSources,
): Trial {
  const [count, d] = sources.shape;
  const targets = intoBall(rowsOf(normals(1000 * d, seed + 200), d), 1, -2);
  const strengths = tabulate(count, seededRandom(seed + 300));
  const [{ indices, potentials }, seconds] = timed(() => compress(strengths, targets));
  const [x, y] = [targets.data, sources.data];
  const exact = tabulate(1000, (m) => {
    let sum = 0;
    for (let n = 0; n < count; n++) {
      let square = 0;
      for (let k = 0; k < d; k++) square += (x[m * d + k] - y[n * d + k]) ** 2;
      let kernel = power === 0 ? -Math.log(square) / 2 : 1;
      for (let k = 0; k < power; k++) kernel /= Math.sqrt(square);
      sum += strengths[n] * kernel;
    }
    return sum;
  });
  return { terms: indices.length, error: errorOverPeak(potentials, exact), seconds };
}

/** The estimate with a term for each sample. */
function plainSum(samples: NDArray, bandwidth: number): GaussianMixture {
  const [count, d] = samples.shape;
  const weights = new Float64Array(count).fill((bandwidth * Math.sqrt(2 * Math.PI)) ** -d / count);
  return new GaussianMixture({ weights, means: samples, covariances: bandwidth ** 2 });
}

function timed<Result>(action: () => Result): [result: Result, seconds: number] {
  const start = performance.now();
  return [action(), (performance.now() - start) / 1000];
}
