import { checkPeriods, guessColumns, numericColumns, periodRange, readLightCurve } from '@offgrid/cli/internal';
import { warnOfDoubts, type Notes } from '@offgrid/cli/internal';
import { OffgridError, readTable, type Table, type TableColumn } from '@offgrid/io';
import { lombScargle } from '@offgrid/nufft';
import { readOnlyFile } from '../jobs/files.js';
import type { Job } from '../jobs/job.js';
import { EXAMPLE } from '../jobs/names.js';
import { RemarkList } from '../jobs/remarks.js';
import { rememberLast } from '../jobs/remember-last.js';
import { lightCurveCode } from './code.js';
import { exampleTable } from './example.js';
import type { LightCurveKind } from './kind.js';

type Search = Omit<LightCurveKind['settings'], 'foldPeriod'>;

/** The page holds the whole spectrum, beside the worker's own. */
const MOST_FREQUENCIES = 1e7;

export const openLightCurve: Job<LightCurveKind> = async (files, reading, notes) => {
  const file = files.size > 0 ? readOnlyFile(files, 'table') : undefined;
  const table = file ? readTable(file.bytes, reading) : readTable(exampleTable());
  const [time, value, error = 0] = firstColumns(table, notes).map(({ number }) => number);

  const search = rememberLast((settings: Search, onProgress: (fraction: number) => void) => {
    const remarks = new RemarkList();
    const { harmonics } = settings;
    const columns = [settings.time, settings.value, settings.error].filter(Boolean);
    checkPeriods(settings);
    const curve = readLightCurve(table, columns.map(String), remarks);
    const samplesPerPeak = 5 * harmonics;
    const range = periodRange(curve, settings, samplesPerPeak, remarks, MOST_FREQUENCIES);
    const grid = { minFrequency: 1 / range.maxPeriod, maxFrequency: 1 / range.minPeriod, samplesPerPeak };
    const periodogram = lombScargle(curve.times, curve.values, {
      errors: curve.errors,
      harmonics,
      ...grid,
      onProgress,
    });
    warnOfDoubts(periodogram, remarks);
    return { curve, range, periodogram, remarks, columns, samplesPerPeak };
  });

  return {
    about: { columns: numericColumns(table) },
    initial: { time, value, error, ...(file ? { harmonics: 1 } : { harmonics: 4, minPeriod: 0.2, maxPeriod: 20 }) },
    run({ foldPeriod, ...settings }, { notes, onProgress }) {
      const { harmonics } = settings;
      const { curve, range, periodogram, remarks, ...choices } = search(settings, onProgress);
      remarks.repeatTo(notes);
      const { times, values, errors } = curve;
      const { bestFrequency, fit } = foldPeriod
        ? lombScargle(times, values, { errors, harmonics, frequencies: [1 / foldPeriod] })
        : periodogram;
      const name = file?.name ?? EXAMPLE;
      const code = lightCurveCode({ name, reading: file && reading, harmonics, foldPeriod, ...range, ...choices });
      return { name, code, curve, range, periodogram, fold: { bestFrequency, fit } };
    },
  };
};

/** Where the command would stop and ask, the page shows its menus, so it must open with some choice. */
function firstColumns(table: Table, notes: Notes): TableColumn[] {
  try {
    return guessColumns(table, notes);
  } catch (error) {
    const numeric = numericColumns(table);
    if (!(error instanceof OffgridError) || numeric.length < 2) throw error;
    const columns = numeric.slice(0, 2);
    // A table that cannot be read at all is refused, and not merely doubted.
    table.read(columns);
    notes.warn(`the table opened with its first two columns of numbers, since ${error.message}`);
    return columns;
  }
}
