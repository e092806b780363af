import { fft } from '@offgrid/core-wasm';
import { sizeOf } from '@offgrid/core-wasm/internal';
import { errorFigure, figure, table } from '../format.js';
import { experiments } from '../nufft/papers.js';
import type { Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

export const nufftPapersSuite: Suite = {
  name: 'nufft-papers',
  title: "The NUFFT papers' own experiments",
  peers: [],

  async run({ wants }) {
    const results = [];
    for (const { label, shape, reported, reportedFfts, prepare } of experiments.filter(({ label }) => wants(label))) {
      const { input, transform, errors } = prepare();
      const size = sizeOf(shape);
      const rounds = Math.min(300, Math.ceil(3e6 / size));
      const times = await bestInTurn(
        { whole: () => time(transform), fft: () => time(() => fft({ ...input, shape })) },
        rounds,
      );
      results.push({ label, errors: errors(transform(), Math.ceil(2e8 / size)), reported, ...times, reportedFfts });
    }
    const rows = results.map(({ label, errors, reported, whole, fft, reportedFfts }) => [
      label,
      ...errors.map((error, i) => `${errorFigure(error)} (${errorFigure(reported[i])})`),
      figure(whole),
      `${figure(whole / fft)} (${figure(reportedFfts)})`,
    ]);
    const markdown = `Ours, with the paper's in brackets. Each error is the paper's own measure, over every output up to 4096 and over a
sample beyond. The cost is a whole call over one FFT of the same size and precision.

${table(['Experiment', 'Largest error', 'Mean or ℓ² error', 'Time, ms', 'Cost in FFTs'], rows)}`;
    return { markdown, data: results };
  },
};
