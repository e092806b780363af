import { complex } from '@offgrid/core-wasm';
import { nufft1 } from '../nufft1.js';

export interface SearchLimit {
  readonly frequency: number;
  /** What set it: a cadence that mirrors higher frequencies, the gaps between samples, or the work. */
  readonly reason: 'cadence' | 'gaps' | 'work';
}

/** Where the samples' phases agree this well, a peak and its alias differ by a few percent at most. */
const COHERENT = 0.97;
const SAMPLES_PER_PEAK = 8;
/** Cycles over the span that are searched in well under a second. */
const AFFORDABLE_CYCLES = 1e5;

/**
 * How high a search for periods should go when nobody says. Uneven samples show periods far shorter than their usual
 * gap, so it goes to a twentieth of that, or to twice the short gaps. Samples on a regular cadence, with or without
 * holes, repeat the spectrum at that cadence, so there it stops at half of it. There must be two distinct times.
 */
export function searchLimit(times: Float64Array): SearchLimit {
  const sorted = times.toSorted();
  const gaps = sorted
    .map((time, j) => (j === 0 ? 0 : time - sorted[j - 1]))
    .filter((gap) => gap > 0)
    .sort();
  const gapAt = (quantile: number): number => gaps[Math.floor(quantile * gaps.length)];
  const span = sorted[sorted.length - 1] - sorted[0];
  const wanted = Math.max(20 / gapAt(0.5), 0.5 / gapAt(0.1));
  const highest = Math.min(wanted, Math.max(AFFORDABLE_CYCLES, 2 * times.length) / span);
  // Lower down, phases agree only because the samples come in a few bunches.
  const lowest = 0.7 / gapAt(0.5);
  const band = Math.max(lowest, AFFORDABLE_CYCLES / span);
  for (let low = lowest; low < 2 * highest; low += band) {
    const cadence = firstCoherent(sorted, span, low, Math.min(low + band, 2 * highest));
    if (cadence !== undefined) return { frequency: cadence / 2, reason: 'cadence' };
  }
  return { frequency: highest, reason: highest < wanted ? 'work' : 'gaps' };
}

/** The top of the first peak of the spectral window |Σ exp(2πi f t)| / n that is nearly 1. */
function firstCoherent(sorted: Float64Array, span: number, low: number, high: number): number | undefined {
  const step = 1 / (SAMPLES_PER_PEAK * span);
  const count = Math.ceil((high - low) / step) + 1;
  const angles = (frequency: number): Float64Array =>
    sorted.map((time) => 2 * Math.PI * frequency * (time - sorted[0]));
  const middle = angles(low + step * Math.floor(count / 2));
  const strengths = complex(Float32Array.from(middle, Math.cos), Float32Array.from(middle, Math.sin));
  const { data } = nufft1([angles(step)], strengths, [count], { tolerance: 1e-4 });
  const heightAt = (k: number): number => Math.sqrt(data[2 * k] ** 2 + data[2 * k + 1] ** 2) / sorted.length;
  for (let k = 0; k < count; k++) if (heightAt(k) > COHERENT && !(heightAt(k + 1) > heightAt(k))) return low + step * k;
  return undefined;
}
