import type { Command } from './frame/command.js';

export interface ListedCommand {
  name: string;
  summary: string;
  load(): Promise<{ command: Command }>;
}

/** A command is one file in `commands/` and one entry here. Its file is loaded only when it runs. */
export const commands: readonly ListedCommand[] = [
  {
    name: 'reconstruct',
    summary: 'Turn a parallel-beam CT scan into slices',
    load: () => import('./commands/reconstruct.js'),
  },
  {
    name: 'worker',
    summary: 'Make slabs for `reconstruct --redis`, on any machine',
    load: () => import('./commands/worker.js'),
  },
  { name: 'spect', summary: 'Turn a SPECT study into slices', load: () => import('./commands/spect.js') },
  {
    name: 'periodogram',
    summary: 'Find the periods in an unevenly sampled time series',
    load: () => import('./commands/periodogram.js'),
  },
  { name: 'image', summary: 'Turn scattered Fourier samples into an image', load: () => import('./commands/image.js') },
  {
    name: 'fit',
    summary: 'Fit decays or oscillations to a table, or poles to a Touchstone file',
    load: () => import('./commands/fit.js'),
  },
  {
    name: 'density',
    summary: "Estimate the probability density of a table's columns",
    load: () => import('./commands/density.js'),
  },
  { name: 'info', summary: 'Say what a file holds and how it would be read', load: () => import('./commands/info.js') },
  { name: 'demo', summary: 'Run a worked example', load: () => import('./commands/demo.js') },
  { name: 'mask', summary: 'Transform a layer of a GDSII layout', load: () => import('./commands/mask.js') },
];
