import type { PeriodRange } from '@offgrid/cli/internal';
import type { TableOptions } from '@offgrid/io';
import { savedName } from '../jobs/names.js';
import { expression, inlined, literal, optionsArgument, program } from '../jobs/program.js';
import example from './example.js?raw';

interface Choices extends PeriodRange {
  name: string;
  /** Undefined for the example. */
  reading: TableOptions | undefined;
  columns: number[];
  harmonics: number;
  samplesPerPeak: number;
  foldPeriod: number | undefined;
}

const available = {
  'node:fs': ['readFileSync', 'writeFileSync'],
  '@offgrid/io': ['readTable'],
  '@offgrid/nufft': ['lombScargle'],
};

export function lightCurveCode(choices: Choices): string {
  const { name, reading, columns, harmonics, samplesPerPeak, foldPeriod } = choices;
  const model = { errors: columns.length > 2 ? expression('errors') : undefined, harmonics };
  const minFrequency = expression(`1 / ${choices.maxPeriod}`);
  const maxFrequency = expression(`1 / ${choices.minPeriod}`);
  const vectors = ['times', 'values', 'errors'].slice(0, columns.length).join(', ');
  const call = (options: object): string => `lombScargle(times, values, ${literal({ ...model, ...options })})`;
  const folded = foldPeriod ? call({ frequencies: [expression(`1 / ${foldPeriod}`)] }) : 'periodogram';
  return program(
    available,
    [
      `const table = readTable(${reading ? `readFileSync(${literal(name)})${optionsArgument(reading)}` : 'exampleTable()'});`,
      `const [${vectors}] = table.read(${literal(columns)}).values;`,
      `const periodogram = ${call({ minFrequency, maxFrequency, samplesPerPeak })};`,
      'console.table(periodogram.peaks);',
    ],
    [
      `const { bestFrequency, fit } = ${folded};`,
      'const phases = times.map((time) => (time - fit.epoch) * bestFrequency).map((turns) => turns - Math.floor(turns));',
    ],
    [
      'const rows = Array.from(periodogram.frequency, (f, k) => `${f},${1 / f},${periodogram.power[k]}\\n`);',
      `writeFileSync(${literal(savedName(name, 'spectrum.csv'))}, 'frequency,period,power\\n' + rows.join(''));`,
    ],
    [!reading && inlined(example)],
  );
}
