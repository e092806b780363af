// The experiments of Andersson, Carlsson and Nikitin (2017), and of Bal and Moireau (2004).
import type { NDArray } from '@offgrid/core-wasm';
import { attenuatedRadon, attenuationMismatch, evenAngles, exponentialRadon, radon } from '@offgrid/tomography';
import { reconstruct, reconstructAttenuated, reconstructExponential, sheppLogan } from '@offgrid/tomography';
import { seededRandom } from '../random.js';
import { FIELD, chest, nineSpots, smoothed, twoEllipses } from './phantoms.js';

/** A row of a picture and of a table: the truth, and images that should match it. */
export interface Trial {
  label: string;
  truth: NDArray;
  images: NDArray[];
}

export interface Experiment {
  columns: string[];
  trials: Trial[];
}

const SIZE = 128;
const pixelSize = FIELD / SIZE;
const fullTurn = (views: number): Float64Array => evenAngles(views, 2 * Math.PI);

function plus(sinogram: NDArray, noiseAt: (index: number) => number): NDArray {
  return { ...sinogram, data: sinogram.data.map((value, i) => value + noiseAt(i)) };
}

/** Figures 3 and 4 of the first paper: a slightly smoothed head, ⌈πN⌉ views, and white noise at 20 dB. */
export function exponentialExperiment(): Experiment {
  const [truth, angles] = [smoothed(sheppLogan(SIZE), 1.5), fullTurn(Math.ceil(Math.PI * SIZE))];
  const random = seededRandom(1);
  const normal = (): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const trials = [1, 10, 100, 1000].map((ratio) => {
    const options = { angles, mu: Math.log(ratio) / SIZE };
    const clean = exponentialRadon(truth, options);
    const rms = Math.sqrt((clean.data as Float64Array).reduce((sum, value) => sum + value ** 2, 0) / clean.data.length);
    const noisy = plus(clean, () => 0.1 * rms * normal());
    const images = [
      reconstruct(clean, { angles }),
      reconstructExponential(clean, options),
      reconstructExponential(noisy, options),
      reconstructExponential(noisy, { ...options, filter: 'hann', cutoff: 0.5 }),
    ];
    return { label: `μN = ln ${ratio}`, truth, images };
  });
  return { columns: ['Not corrected', 'Corrected', 'With noise', 'Noise, filtered'], trials };
}

/** Figures 5, 9 and 10 of the second paper: 4n views, and uniform noise of 1% on the data times exp(Ra/2). */
export function attenuatedExperiment(): Experiment {
  const options = { angles: fullTurn(4 * SIZE), pixelSize, tolerance: 1e-5 };
  const random = seededRandom(2);
  const [sharp, smooth] = [chest(SIZE), smoothed(chest(SIZE), 3.5)];
  const cases = [
    ['Ellipses, sharp map', twoEllipses(SIZE), sharp],
    ['Ellipses, smooth map', twoEllipses(SIZE), smooth],
    ['Spots, smooth map', nineSpots(SIZE), smooth],
  ] as const;
  const trials = cases.map(([label, truth, map]) => {
    const clean = attenuatedRadon(truth, map, options);
    const gains = radon(map, options).data.map((depth) => Math.exp(depth / 2));
    const peak = (gains as Float64Array).reduce((most, gain, i) => Math.max(most, gain * clean.data[i]), 0);
    const noisy = plus(clean, (i) => (0.01 * peak * (2 * random() - 1)) / gains[i]);
    const fast = { ...options, method: 'fast', modes: 21 } as const;
    const images = [
      reconstruct(clean, options),
      reconstructAttenuated(clean, map, options),
      reconstructAttenuated(clean, map, fast),
      reconstructAttenuated(noisy, map, fast),
      reconstructAttenuated(noisy, map, { ...fast, filter: 'butterworth', cutoff: 0.7 }),
    ];
    return { label, truth, images };
  });
  return { columns: ['Not corrected', '`novikov`', '`fast`, 21 modes', 'With noise', 'Noise, filtered'], trials };
}

/** Its figures 11 and 12, from 2n views over 180°, and the same with uniform noise of 3% of the peak. */
export function halfTurnExperiment(): Experiment {
  const [angles, truth, map] = [evenAngles(2 * SIZE), twoEllipses(SIZE), smoothed(chest(SIZE), 3.5)];
  const common = { angles, pixelSize, tolerance: 1e-5 };
  const [mu, method] = [3 / FIELD, 'iterative'] as const;
  type Solve = (data: NDArray, options: { iterations: number; regularization?: number }) => NDArray;
  const cases: [string, NDArray, Solve][] = [
    [
      'Constant, μN = 3',
      exponentialRadon(truth, { ...common, mu }),
      (data, options) => reconstructExponential(data, { ...common, mu, method, ...options }),
    ],
    [
      'Smooth map',
      attenuatedRadon(truth, map, common),
      (data, options) => reconstructAttenuated(data, map, { ...common, method, ...options }),
    ],
  ];
  const random = seededRandom(3);
  const trials = cases.map(([label, clean, solve]) => {
    const peak = (clean.data as Float64Array).reduce((a, b) => Math.max(a, b));
    const noisy = plus(clean, () => 0.03 * peak * (2 * random() - 1));
    const images = [
      reconstruct(clean, common),
      ...[1, 15].map((iterations) => solve(clean, { iterations })),
      ...[0, 0.5].map((regularization) => solve(noisy, { iterations: 15, regularization })),
    ];
    return { label, truth, images };
  });
  return { columns: ['Not corrected', '1 step', '15 steps', 'With noise', 'Noise, damped'], trials };
}

/** The residual of its compatibility condition, which it puts at about 4e-3. */
export function compatibility(): Record<'sharp' | 'smooth' | 'wrong', number> {
  const options = { angles: fullTurn(4 * SIZE), pixelSize, tolerance: 1e-5 };
  const [truth, sharp] = [twoEllipses(SIZE), chest(SIZE)];
  const smooth = smoothed(sharp, 3.5);
  const residual = (real: NDArray, assumed: NDArray): number =>
    attenuationMismatch(attenuatedRadon(truth, real, options), assumed, options);
  const weaker = { ...sharp, data: sharp.data.map((value) => 0.8 * value) };
  return { sharp: residual(sharp, sharp), smooth: residual(smooth, smooth), wrong: residual(sharp, weaker) };
}
