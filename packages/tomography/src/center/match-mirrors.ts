import { fft, ifft, type NDArray } from '@offgrid/core-wasm';
import { nextFastLength, tabulate } from '@offgrid/core-wasm/internal';
import { mean } from '../statistics.js';

export interface Estimate {
  readonly center: number;
  /** Why it may be wrong, if it may. */
  readonly doubt?: string;
}

export type Profiles = readonly (readonly [Float64Array, Float64Array])[];

/** The mismatch of unrelated profiles is 1. Fitted: real scans stay well below this. */
const WORST_MATCH = 0.25;
/** An overlap counts as a match only if it holds well over this share of the profiles' variance. */
const LEAST_CONTRAST = 1e-3;
/** Another minimum is a rival if it lies over this many half columns away, and is less than this many times as high. */
const RIVAL_DISTANCE = 4;
const RIVAL_RATIO = 1.5;

/**
 * The column about which the two profiles of each pair are most nearly mirror images. Only their overlap is compared,
 * so the sample may be wider than the detector, and the axis near its end.
 */
export function matchMirrors(profiles: Profiles, leastOverlap: number): Estimate {
  const width = profiles[0][0].length;
  const { mismatch, meanSquares } = compare(profiles);
  const [first, last] = [leastOverlap - 1, 2 * width - 1 - leastOverlap];
  let best = width - 1;
  for (let twice = first; twice <= last; twice++) if (mismatch[twice] < mismatch[best]) best = twice;

  if (!(mismatch[best] < 1)) return { center: Math.floor(width / 2), doubt: 'no two views are mirror images' };
  if (best === first || best === last)
    return { center: best / 2, doubt: 'the best match is at the end of the detector' };
  const middle = mismatch[best];
  const center = nearestMinimum(meanSquares, best, first, last) / 2;
  if (middle > WORST_MATCH) return { center, doubt: 'opposite views match poorly about any column' };

  const isRival = (value: number, twice: number): boolean =>
    twice >= first &&
    twice <= last &&
    Math.abs(twice - best) > RIVAL_DISTANCE &&
    value < Math.min(RIVAL_RATIO * middle, mismatch[twice - 1], mismatch[twice + 1]);
  const rival = mismatch.findIndex(isRival);
  return rival < 0 ? { center } : { center, doubt: `column ${rival / 2} fits nearly as well` };
}

/**
 * The mismatch tells a true match from an empty overlap, but leans toward more contrast. So the last step goes downhill
 * on the plain differences, and between their samples by a parabola.
 */
function nearestMinimum(values: Float64Array, start: number, first: number, last: number): number {
  let at = start;
  while (at - 1 > first && values[at - 1] < values[at]) at--;
  while (at + 1 < last && values[at + 1] < values[at]) at++;
  const [left, middle, right] = values.subarray(at - 1);
  const offset = (left - right) / (2 * (left - 2 * middle + right));
  return Math.abs(offset) <= 0.5 ? at + offset : at;
}

/** For each value of twice the centre, (a(d) − b(2c − d))² over the overlap: its mean, and relative to the variance. */
function compare(profiles: Profiles): { mismatch: Float64Array; meanSquares: Float64Array } {
  const width = profiles[0][0].length;
  // A common level changes nothing, and would cancel in the sums of squares.
  const centred = profiles.map(([a, b]) => {
    const level = (mean(a) + mean(b)) / 2;
    return [a.map((value) => value - level), b.map((value) => value - level)] as const;
  });
  const products = sumOfConvolutions(centred);
  const squares = new Float64Array(2 * width - 1);
  const variances = new Float64Array(2 * width - 1);
  for (const [a, b] of centred) {
    const sums = runningSums(a.map((value, d) => value + b[d]));
    const sumsOfSquares = runningSums(a.map((value, d) => value ** 2 + b[d] ** 2));
    for (let twice = 0; twice < squares.length; twice++) {
      const from = Math.max(0, twice - width + 1);
      const to = Math.min(width, twice + 1);
      const square = sumsOfSquares[to] - sumsOfSquares[from];
      squares[twice] += square;
      variances[twice] += square - (sums[to] - sums[from]) ** 2 / (2 * (to - from));
    }
  }
  const floor = LEAST_CONTRAST * variances[width - 1];
  const differences = squares.map((square, twice) => square - 2 * products[twice]);
  return {
    mismatch: differences.map((sum, twice) => (sum + floor) / (variances[twice] + floor)),
    meanSquares: differences.map((sum, twice) => sum / (width - Math.abs(twice - width + 1))),
  };
}

function runningSums(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sums[i] + values[i];
  return sums;
}

function sumOfConvolutions(profiles: Profiles): Float64Array {
  const length = nextFastLength(2 * profiles[0][0].length);
  const [a, b] = [0, 1].map((side) => {
    const data = new Float64Array(profiles.length * length);
    profiles.forEach((pair, row) => data.set(pair[side], row * length));
    const rows: NDArray = { data, shape: [profiles.length, length], dtype: 'float64' };
    return fft(rows, { axes: [1] }).data;
  });
  const sum = new Float64Array(2 * length);
  for (let i = 0; i < a.length; i += 2) {
    sum[i % sum.length] += a[i] * b[i] - a[i + 1] * b[i + 1];
    sum[(i + 1) % sum.length] += a[i] * b[i + 1] + a[i + 1] * b[i];
  }
  const { data } = ifft({ data: sum, shape: [length], dtype: 'complex128' });
  return tabulate(length, (i) => data[2 * i]);
}
