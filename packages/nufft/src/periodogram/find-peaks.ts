import { unitRoundoff } from '@offgrid/core-wasm/internal';
import { climb, vertexOf, type Bracket, type Sample } from './climb.js';
import type { FrequencyGrid } from './frequency-grid.js';
import type { Series } from './series.js';
import { powerAt } from './standard-power.js';

/** Aliases can be nearly as high as their peak, and the grid may rank them wrongly. So this many more are considered. */
const SPARE_CANDIDATES = 32;
/** In peak widths. Any closer to the top, the power changes by less than its rounding. */
const RESOLUTION = 1e-7;
/** In peak widths. Two searches that end closer than this have found one peak. */
const SAME_PEAK = 1e-3;

/** The highest local maxima of the standard power, refined between the grid's frequencies, best first. */
export function findPeaks(series: Series, grid: FrequencyGrid, power: Float64Array, count: number): Sample[] {
  const width = 1 / (series.span * series.harmonics);
  const evaluate = (x: number): number => powerAt(series, x);
  const candidates = highestMaxima(...ascending(grid, power), count + SPARE_CANDIDATES)
    .map((bracket) => ({ bracket, ceiling: ceilingOf(bracket, width) }))
    .sort((a, b) => b.ceiling - a.ceiling);

  const peaks: Sample[] = [];
  for (const { bracket, ceiling } of candidates) {
    if (peaks.length >= count && ceiling <= peaks[count - 1].y) break;
    const { x } = bracket[1];
    // On a coarse grid the neighbours lie on other peaks, and the search must stay on this one.
    const near = (end: Sample): Sample => {
      const limit = x + Math.sign(end.x - x) * width;
      return Math.abs(end.x - x) <= width ? end : { x: limit, y: evaluate(limit) };
    };
    const resolution = Math.max(RESOLUTION * width, 4 * unitRoundoff.double * x);
    const peak = climb(evaluate, [near(bracket[0]), bracket[1], near(bracket[2])], resolution);
    if (peaks.every((other) => Math.abs(other.x - peak.x) > SAME_PEAK * width)) peaks.push(peak);
    peaks.sort((a, b) => b.y - a.y);
  }
  // Even sampling repeats each peak but for the times' rounding, and of such copies the lowest is the likeliest.
  const phaseRounding = 2 * Math.PI * series.harmonics * grid.highest * series.timeRounding;
  const tie = 1e-12 + phaseRounding * series.weightNorm * Math.sqrt(peaks[0].y);
  const tied = peaks.filter(({ y }) => y >= peaks[0].y - tie).sort((a, b) => a.x - b.x);
  return [...tied, ...peaks.slice(tied.length)].slice(0, count);
}

/** The grid in ascending order, without repeats. */
function ascending({ frequency, step }: FrequencyGrid, power: Float64Array): [Float64Array, Float64Array] {
  if ((step ?? 0) > 0 || frequency.every((f, k) => k === 0 || f > frequency[k - 1])) return [frequency, power];
  const order = Uint32Array.from(frequency.keys())
    .sort((a, b) => frequency[a] - frequency[b])
    .filter((index, k, sorted) => k === 0 || frequency[index] > frequency[sorted[k - 1]]);
  return [Float64Array.from(order, (k) => frequency[k]), Float64Array.from(order, (k) => power[k])];
}

/** An end of the grid counts as a maximum if the power rises toward it. */
function highestMaxima(frequency: Float64Array, power: Float64Array, count: number): Bracket[] {
  const last = power.length - 1;
  // The power jumps at frequency 0, so a search must not run toward it.
  const first = frequency[0] === 0 && last > 0 ? 1 : 0;
  const highestOf = (indices: number[]): number[] => indices.sort((a, b) => power[b] - power[a]).slice(0, count);
  let kept: number[] = [];
  let least = -1;
  for (let k = first; k <= last; k++) {
    const y = power[k];
    if (y <= least || (k > first && y <= power[k - 1]) || (k < last && y < power[k + 1])) continue;
    if (kept.push(k) < 2 * count) continue;
    kept = highestOf(kept);
    least = power[kept[count - 1]];
  }
  return highestOf(kept).map((k) => {
    const sampleAt = (index: number): Sample => ({ x: frequency[index], y: power[index] });
    const top = sampleAt(k);
    return [k > first ? sampleAt(k - 1) : top, top, k < last ? sampleAt(k + 1) : top];
  });
}

/**
 * How high the peak in a bracket may be. The sharpest peaks, of samples at the two ends of the span alone, are
 * cos²(π δ / width). A parabola misses their top by less than the fourth-order term, and a lone sample by the second.
 */
function ceilingOf(bracket: Bracket, width: number): number {
  const [left, top, right] = bracket;
  const angle = (Math.PI * Math.max(top.x - left.x, right.x - top.x)) / width;
  const { y } = vertexOf(bracket);
  return Number.isNaN(y) ? top.y * (1 + angle ** 2) : y * (1 + angle ** 4 / 8);
}
