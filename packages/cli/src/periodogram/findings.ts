import type { Periodogram, PeriodogramPeak } from '@offgrid/nufft';
import { rounded } from '../frame/format.js';
import type { Notes } from '../frame/terminal.js';

/** Above this chance of a false alarm, the best peak is not a finding. */
const DOUBTFUL = 0.01;

export function warnOfDoubts({ frequency, bestFrequency, falseAlarmProbability }: Periodogram, notes: Notes): void {
  if (falseAlarmProbability > DOUBTFUL) {
    notes.warn(`the best peak may be noise: its false-alarm probability is ${rounded(falseAlarmProbability, 2)}`);
  } else if (bestFrequency === frequency[0]) {
    notes.warn('the power still rises at the longest period; the values may have a trend, or raise --max-period');
  } else if (bestFrequency === frequency[frequency.length - 1]) {
    notes.warn('the power still rises at the shortest period; lower --min-period');
  }
}

/** A peak's period, power and false-alarm probability, as they are listed. */
export function describePeak({ period, power, falseAlarmProbability: chance }: PeriodogramPeak): string[] {
  return [
    period.toPrecision(9),
    power.toPrecision(6),
    chance < 1e-300 ? '< 1e-300' : chance < 1e-3 ? chance.toExponential(1) : chance.toPrecision(2),
  ];
}
