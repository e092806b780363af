import { encodePng } from '@offgrid/io';
import { relativeError } from '../relative-error.js';
import { errorFigure, table } from '../format.js';
import { attenuatedExperiment, compatibility, exponentialExperiment, halfTurnExperiment } from '../spect/papers.js';
import type { Experiment } from '../spect/papers.js';
import type { Context, Suite } from '../suite.js';

const experiments = {
  exponential: ['Andersson, Carlsson and Nikitin (2017)', exponentialExperiment],
  attenuated: ['Bal and Moireau (2004), 360°', attenuatedExperiment],
  'half-turn': ['Bal and Moireau (2004), 180°', halfTurnExperiment],
} as const;

/** A row for each trial, which starts with the truth. All share one grey scale. */
function pictureOf({ trials }: Experiment): Uint8Array {
  const size = trials[0].truth.shape[0];
  const width = size * (trials[0].images.length + 1);
  const data = new Float64Array(trials.length * size * width);
  trials.forEach(({ truth, images }, row) =>
    [truth, ...images].forEach((image, column) =>
      image.data.forEach(
        (value, i) => (data[(row * size + Math.floor(i / size)) * width + column * size + (i % size)] = value),
      ),
    ),
  );
  const peak = (trials[0].truth.data as Float64Array).reduce((a, b) => Math.max(a, b));
  return encodePng({ data, shape: [trials.length * size, width], dtype: 'float64' }, { range: [0, 1.15 * peak] });
}

export const spectPapersSuite: Suite = {
  name: 'spect-papers',
  title: "SPECT: the papers' experiments",
  peers: [],

  async run({ wants, log }: Context) {
    const sections = [
      'Relative ℓ² errors against the phantom, at 128². [SPECT](spect.md#the-papers-experiments) has the pictures.',
    ];
    const data: Record<string, unknown> = {};
    const figures: Record<string, Uint8Array> = {};
    for (const [name, [title, perform]] of Object.entries(experiments).filter(([name]) => wants(name))) {
      log(name);
      const experiment = perform();
      const rows = experiment.trials.map(({ label, truth, images }) => ({
        label,
        errors: images.map((image) => relativeError(image.data, truth.data)),
      }));
      const cells = rows.map(({ label, errors }) => [label, ...errors.map(errorFigure)]);
      sections.push(table([title, ...experiment.columns], cells));
      data[name] = rows;
      figures[`spect-${name}.png`] = pictureOf(experiment);
    }
    if (wants('compatibility')) {
      const residuals = (data.compatibility = compatibility());
      const header = ['Compatibility condition', 'Sharp map', 'Smooth map', 'A map 20% too weak', 'In the paper'];
      sections.push(table(header, [['Residual', ...Object.values(residuals).map(errorFigure), '4e-3']]));
    }
    return { markdown: sections.join('\n\n'), data, figures };
  },
};
