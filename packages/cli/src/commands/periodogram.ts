import { basename } from 'node:path';
import { lombScargle, type Periodogram } from '@offgrid/nufft';
import { normalizationNames } from '@offgrid/nufft/internal';
import { extensionOf } from '../files/check-output.js';
import { writeOutput } from '../files/pending-files.js';
import { defineCommand, type Flags } from '../frame/command.js';
import { counted, withUnit } from '../frame/format.js';
import { oneOf, positiveInteger, positiveNumber } from '../frame/parsers.js';
import { describePeak, warnOfDoubts } from '../periodogram/findings.js';
import { readLightCurve } from '../periodogram/light-curve.js';
import { checkPeriods, periodRange } from '../periodogram/period-range.js';
import { plotPeriodogram } from '../periodogram/plot-periodogram.js';
import { writeSpectrum } from '../periodogram/write-spectrum.js';
import { seriesColumnsFlag, tableFlags, withTable } from '../tables/table-flags.js';

const periodogramFlags = {
  minPeriod: {
    value: 'P',
    help: 'the shortest period, in the unit of the times (default: from their spacing)',
    parse: positiveNumber,
  },
  maxPeriod: { value: 'P', help: 'the longest period (default: the span of the times)', parse: positiveNumber },
  columns: seriesColumnsFlag,
  harmonics: {
    value: 'N',
    help: 'harmonics to fit together, for curves unlike a sinusoid (default: 1)',
    parse: positiveInteger,
  },
  normalization: {
    value: 'NAME',
    help: `of the power: ${normalizationNames.join(', ')}`,
    parse: oneOf(normalizationNames),
  },
  samplesPerPeak: {
    value: 'N',
    help: 'frequencies across a peak (default: 5 for each harmonic)',
    parse: positiveNumber,
  },
  peaks: { value: 'N', help: 'periods to list (default: 5)', parse: positiveInteger },
  ...tableFlags,
} as const satisfies Flags;

export const command = defineCommand({
  operand: { name: 'TABLE', help: 'a text table of times, values and perhaps errors, or - for standard input' },
  flags: periodogramFlags,
  output: { extensions: ['.csv', '.svg'], help: 'the spectrum, or its plot beside the folded curve' },
  examples: [
    'offgrid periodogram star.csv',
    'offgrid periodogram star.csv --min-period 0.05 --max-period 10 -o star.svg',
    'offgrid periodogram binary.dat --columns 1,2,3 --harmonics 6 --json',
  ],
  async run({ operand, flags, output, terminal }) {
    checkPeriods(flags);
    const { harmonics = 1, samplesPerPeak = 5 * harmonics, normalization = 'standard' } = flags;
    const curve = await withTable(operand, flags, (table) => readLightCurve(table, flags.columns, terminal));
    const { times, values, errors, timeUnit, skipped } = curve;
    const range = periodRange(curve, flags, samplesPerPeak, terminal);
    const result = lombScargle(times, values, {
      errors,
      minFrequency: 1 / range.maxPeriod,
      maxFrequency: 1 / range.minPeriod,
      samplesPerPeak,
      harmonics,
      normalization,
      peaks: flags.peaks,
      onProgress: terminal.progress('periodogram'),
    });
    warnOfDoubts(result, terminal);

    if (output && extensionOf(output) === '.csv') writeSpectrum(output, result);
    else if (output) {
      const label = normalization === 'standard' ? 'power' : `power (${normalization})`;
      writeOutput(output, plotPeriodogram(operand === '-' ? '' : basename(operand), curve, result, label));
    }
    const { bestFrequency, falseAlarmProbability, peaks, frequency } = result;
    const [{ period: bestPeriod, power }] = peaks;
    const counts = { points: times.length, skipped, frequencies: frequency.length };
    const periods = `periods from ${range.minPeriod} to ${range.maxPeriod}${timeUnit && ` ${timeUnit}`}`;
    return {
      json: { bestPeriod, bestFrequency, power, falseAlarmProbability, ...counts, ...range, timeUnit, peaks },
      lines: [`${counted(times.length, 'point')}, ${periods}`, ...peakTable(result, timeUnit)],
    };
  },
});

function peakTable({ peaks }: Periodogram, timeUnit: string): string[] {
  const rows = peaks.map(describePeak);
  const header = [withUnit('period', timeUnit), 'power', 'false alarm'];
  return [header, ...rows].map(([period, power, chance]) => `${period.padEnd(15)} ${power.padEnd(12)} ${chance}`);
}
