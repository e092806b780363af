import type { SignalSubspace, Spectrum } from './signal-subspace.js';

export interface RankSearch {
  /** The rank that is accurate enough, or Infinity if the spectrum does not yet reach so far. */
  enough(spectrum: Spectrum): number;
  readonly most: number;
  /** Steps to take before noise is believed. Many terms of like size look like noise until the last is found. */
  readonly patience: number;
  readonly poll?: () => void;
}

/** Steps past a singular value that settle it. */
export const SPARE_STEPS = 6;

/** The terms to keep: as many as are enough, but none that is lost in noise. */
export function chooseRank(subspace: SignalSubspace, { enough, most, patience, poll }: RankSearch): number {
  for (let steps = Math.max(subspace.steps, 2 * SPARE_STEPS); ; steps = Math.ceil(1.4 * steps)) {
    subspace.extendTo(Math.min(steps, most + SPARE_STEPS), poll);
    const spectrum = subspace.spectrum();
    const [accurate, clear] = [enough(spectrum), rankAboveNoise(subspace, spectrum)];
    const isSettled =
      accurate <= clear ? accurate + SPARE_STEPS <= steps : Math.max(patience, 1.3 * clear + 10) <= steps;
    if (isSettled || subspace.isComplete || steps >= most + SPARE_STEPS) return Math.min(accurate, clear, most);
  }
}

/** The last singular value that stands above what white noise would give, were all after it noise. */
export function rankAboveNoise({ hankel: { rows, columns } }: SignalSubspace, { values, tails }: Spectrum): number {
  const count = rows + columns - 1;
  // The norm of a Hankel matrix of noise follows the peak of a periodogram. Fitted: at most 2 in 100 pass it.
  const edge = 0.45 * count * (Math.log(count) + 6);
  for (let rank = Math.min(values.length, columns - 1); rank > 0; rank--) {
    const variance = tails[rank] / ((rows - rank) * (columns - rank));
    // A few last singular values say little about the noise.
    const caution = 3 * rank > 2 * columns ? 1e6 : 1 + (30 / (columns - rank)) ** 2 / 10;
    if (values[rank - 1] ** 2 > caution * edge * variance && values[rank - 1] > 1e-15 * values[0]) return rank;
  }
  return 0;
}
