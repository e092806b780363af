import { peakMemoryOf, tabulate } from '@offgrid/core-wasm/internal';
import { GaussianMixture, kde, type ReduceOptions } from '@offgrid/mixture';
import { figure, table } from '../format.js';
import { clustersInPlane, rowsOf } from '../mixture/samples.js';
import { seededRandom } from '../random.js';
import type { Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

const ROUNDS = 3;

/** Terms in a fixed cube and a fixed range of widths, so that the rank does not grow with their number. */
function reduction(d: number, side: number, options: ReduceOptions): (size: number) => () => GaussianMixture {
  return (size) => {
    const random = seededRandom(size);
    const means = rowsOf(
      tabulate(size * d, () => side * random()),
      d,
    );
    const f = new GaussianMixture({
      weights: tabulate(size, random),
      means,
      covariances: tabulate(size, () => 1 + random() / 4),
    });
    return () => f.reduce(options);
  };
}

function estimate(size: number): () => GaussianMixture {
  const samples = rowsOf(clustersInPlane(size, 1), 2);
  return () => kde(samples, { bandwidth: 0.4 });
}

const cases = [
  { label: 'Cholesky, 1-D', size: 2e4, prepare: reduction(1, 50, {}) },
  { label: 'Cholesky, 1-D, unsplit', size: 2e4, prepare: reduction(1, 50, { split: false }) },
  { label: 'Cholesky, 2-D', size: 1e4, prepare: reduction(2, 8, {}) },
  { label: 'Cholesky, 2-D, unsplit', size: 1e4, prepare: reduction(2, 8, { split: false }) },
  { label: 'Gram–Schmidt, 1-D', size: 2e4, prepare: reduction(1, 50, { method: 'gram-schmidt' }) },
  { label: 'Frequency sampling, 1-D', size: 2e4, prepare: reduction(1, 50, { method: 'frequency' }) },
  { label: '`kde`, 2-D', size: 1e5, prepare: estimate },
];

export const mixtureScalingSuite: Suite = {
  name: 'mixture-scaling',
  title: "A reduction's growth",
  peers: [],

  async run({ wants, log }) {
    const results = [];
    for (const { label, size, prepare } of cases.filter(({ label }) => wants(label))) {
      log(label);
      const [small, large] = [prepare(size), prepare(10 * size)];
      const terms = [small().size];
      const bytes = peakMemoryOf(() => terms.push(large().size));
      const times = await bestInTurn({ small: () => time(small), large: () => time(large) }, ROUNDS);
      results.push({ label, size, terms, times, bytes });
    }
    const rows = results.map(({ label, size, terms, times, bytes }) => [
      label,
      size.toLocaleString('en'),
      terms.join(', '),
      figure(times.small),
      figure(times.large),
      figure(times.large / times.small),
      figure(bytes / 1e6),
    ]);
    const markdown = `Milliseconds on one thread at tolerance 1e-6, for N terms and for 10 N at about the same rank. The memory is the
most that the module holds.

${table(['Case', 'N', 'Terms left', 'Time for N', 'For 10 N', 'Ratio', 'MB for 10 N'], rows)}`;
    return { markdown, data: results };
  },
};
