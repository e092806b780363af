import { OffgridError } from '@offgrid/core-wasm';
import { MOST_FREQUENCIES, searchLimit } from '@offgrid/nufft/internal';
import { rounded } from '../frame/format.js';
import type { Notes } from '../frame/terminal.js';
import { UsageError } from '../frame/usage-error.js';
import { spanOf, type LightCurve } from './light-curve.js';

export interface PeriodRange {
  minPeriod: number;
  maxPeriod: number;
}

const reasons = {
  cadence: 'twice the regular cadence, below which periods are aliases',
  gaps: 'well below the usual gap between samples',
  work: 'as short as a quick search goes',
};

export function checkPeriods({ minPeriod = 0, maxPeriod = Infinity }: Partial<PeriodRange>): void {
  if (minPeriod >= maxPeriod) throw new UsageError(`--min-period ${minPeriod} must be below --max-period ${maxPeriod}`);
}

/** Fills in the ends that the user left open, and says what they are. */
export function periodRange(
  { times, timeUnit }: LightCurve,
  given: Partial<PeriodRange>,
  samplesPerPeak: number,
  notes: Notes,
  most: number = MOST_FREQUENCIES,
): PeriodRange {
  const span = spanOf(times);
  const choose = (period: number, flag: string, reason: string): number => {
    const short = Number(rounded(period, 3));
    notes.note(`${flag} is ${short}${timeUnit && ` ${timeUnit}`}: ${reason}`);
    return short;
  };
  const shortest = (): number => {
    const { frequency, reason } = searchLimit(times);
    const longest = given.maxPeriod ?? span;
    return 1 / frequency < longest
      ? choose(1 / frequency, '--min-period', reasons[reason])
      : choose(longest / 10, '--min-period', 'a tenth of the longest');
  };
  const minPeriod = given.minPeriod ?? shortest();
  const maxPeriod =
    given.maxPeriod ??
    (minPeriod < 0.9 * span
      ? choose(span, '--max-period', 'the span of the times')
      : choose(10 * minPeriod, '--max-period', 'ten times the shortest'));

  const count = (1 / minPeriod - 1 / maxPeriod) * span * samplesPerPeak;
  if (count >= most) {
    const least = 1.01 / (most / (span * samplesPerPeak) + 1 / maxPeriod);
    throw new OffgridError(
      'too-large',
      `periods from ${minPeriod} over a span of ${rounded(span)} need ${count.toPrecision(3)} frequencies, and the limit ` +
        `is ${most.toExponential().replace('+', '')}; raise --min-period to ${rounded(least, 3)} or more, in the unit of the times`,
    );
  }
  return { minPeriod, maxPeriod };
}
