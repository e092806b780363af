import { basename } from 'node:path';
import { kde, kdeBandwidth } from '@offgrid/mixture';
import { checkFlags, densityFlags } from '../density/density-flags.js';
import { densityOnGrid } from '../density/grid.js';
import { readObservations, requireSpread } from '../density/observations.js';
import { plotDensity } from '../density/plot-density.js';
import { writeGrid } from '../density/write-grid.js';
import { extensionOf } from '../files/check-output.js';
import { writeOutput } from '../files/pending-files.js';
import { defineCommand } from '../frame/command.js';
import { counted, rounded } from '../frame/format.js';
import { withTable } from '../tables/table-flags.js';

/** The default places along each axis, for one column and for two. */
const GRID_SIZES = { '.svg': [2000, 640], '.csv': [1000, 200] };

export const command = defineCommand({
  operand: { name: 'TABLE', help: 'a text table with a row for each sample, or - for standard input' },
  flags: densityFlags,
  output: { extensions: ['.svg', '.csv', '.json'], help: 'a plot, the density on a grid, or the model' },
  examples: [
    'offgrid density geyser.csv --columns duration -o duration.svg',
    'offgrid density geyser.csv --columns 1,2 --bandwidth plug-in -o map.svg',
    'offgrid density geyser.csv -o model.json',
  ],
  async run({ operand, flags, output, terminal }) {
    const { bandwidth: choice = 'scott', tolerance } = flags;
    const rule = typeof choice === 'string' ? choice : undefined;
    const format = output && extensionOf(output);
    const hasGrid = format === '.svg' || format === '.csv';
    const observations = await withTable(operand, flags, (table) => {
      const read = readObservations(table, flags, terminal);
      checkFlags(flags, read.columns.length, hasGrid);
      if (rule) requireSpread(read);
      return read;
    });
    const { columns, samples, weights, skipped } = observations;
    const [points, d] = samples.shape;

    const kernel = kdeBandwidth(samples, { weights, bandwidth: choice });
    const density = kde(samples, { weights, bandwidth: kernel, tolerance, onProgress: terminal.progress('density') });
    const covariance = columns.map((_, k) => [...kernel.data.subarray(k * d, (k + 1) * d)]);
    const deviations = covariance.map((row, k) => Math.sqrt(row[k]));
    const names = columns.map(({ name, number }) => name || String(number));
    const facts = {
      columns: names,
      bandwidth: d === 1 ? deviations[0] : deviations,
      covariance,
      rule: rule ?? null,
      points,
    };

    if (output && hasGrid) {
      const choices = { ranges: flags.range, count: flags.grid ?? GRID_SIZES[format][d - 1], deviations };
      const grid = densityOnGrid(density, observations, choices, terminal);
      if (format === '.csv') writeGrid(output, columns, grid);
      else writeOutput(output, plotDensity(operand === '-' ? '' : basename(operand), observations, grid));
    } else if (output) writeOutput(output, `${JSON.stringify({ ...density.toJSON(), ...facts })}\n`);

    const widths = deviations.map((deviation) => rounded(deviation)).join(', ');
    return {
      json: { ...facts, terms: density.size, skipped },
      lines: [
        `${counted(points, 'point')} in ${counted(density.size, 'term')}`,
        `bandwidth: ${widths}${rule ? ` (${rule})` : ''}`,
      ],
    };
  },
});
