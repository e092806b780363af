import { basename } from 'node:path';
import { flagOf } from '@offgrid/cluster/internal';
import { readTouchstone } from '@offgrid/io';
import { isTouchstone } from '@offgrid/io/internal';
import { extensionOf } from '../files/check-output.js';
import { writeOutput } from '../files/pending-files.js';
import { readInput } from '../files/read-input.js';
import { fitNetwork } from '../fit/fit-network.js';
import { fitSeries, modelNames } from '../fit/fit-series.js';
import { readNamedTouchstone } from '../fit/network-file.js';
import { defineCommand, type Flags } from '../frame/command.js';
import { fraction, oneOf, positiveInteger } from '../frame/parsers.js';
import { UsageError } from '../frame/usage-error.js';
import { readLightCurve } from '../periodogram/light-curve.js';
import { parseTable, seriesColumnsFlag, tableFlags } from '../tables/table-flags.js';

const seriesFlags = {
  columns: seriesColumnsFlag,
  model: {
    value: 'NAME',
    help: `for a table: ${modelNames.join(' or ')} (default: from the data)`,
    parse: oneOf(modelNames),
  },
  baseline: { help: 'fit decays on top of a constant' },
  ...tableFlags,
} as const satisfies Flags;

export const command = defineCommand({
  operand: { name: 'FILE', help: 'a text table of times and values, a Touchstone file, or - for standard input' },
  flags: {
    terms: {
      value: 'N',
      help: 'exponentials or poles; a conjugate pair is two (default: from the data)',
      parse: positiveInteger,
    },
    tolerance: { value: 'T', help: 'the relative error at which no more terms are added', parse: fraction },
    ...seriesFlags,
  },
  output: { extensions: ['.svg', '.json'], help: 'a plot of the fit and its residuals, or the model' },
  examples: [
    'offgrid fit decay.csv -o decay.svg',
    'offgrid fit decay.dat --columns 2,1 --terms 3 --baseline',
    'offgrid fit filter.s4p --terms 40 -o model.json',
  ],
  async run({ operand, flags, output, terminal }) {
    const { terms, tolerance, model, baseline = false } = flags;
    if (terms && tolerance) throw new UsageError('--terms and --tolerance each set the number of terms; give one');
    if (baseline && model === 'oscillations')
      throw new UsageError('--baseline is for decays; among oscillations a constant is found as a term');
    const data = await readInput(operand, (bytes) => {
      const named = readNamedTouchstone(operand, bytes);
      if (named) return named;
      if (!flags.columns && isTouchstone(bytes)) return readTouchstone(bytes);
      return readLightCurve(parseTable(bytes, flags), flags.columns, terminal);
    });
    const stray = Object.keys(seriesFlags).find((key) => flags[key as keyof typeof seriesFlags] !== undefined);
    if ('ports' in data && stray)
      throw new UsageError(`${flagOf(stray)} applies to a table, but this is a Touchstone file`);

    const choices = { terms, tolerance, onProgress: terminal.progress('fit') };
    const { json, lines, plot } =
      'ports' in data ? fitNetwork(data, choices, terminal) : fitSeries(data, choices, { model, baseline }, terminal);
    if (output && extensionOf(output) === '.json') writeOutput(output, `${JSON.stringify({ version: 1, ...json })}\n`);
    else if (output) writeOutput(output, plot(operand === '-' ? '' : basename(operand)));
    return { json, lines };
  },
});
