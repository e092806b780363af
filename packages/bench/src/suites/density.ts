import type { NDArray } from '@offgrid/core-wasm';
import { kde } from '@offgrid/mixture';
import { errorFigure, figure, table } from '../format.js';
import { errorOverPeak } from '../largest-error.js';
import { clustersInPlane, clustersOnLine, rowsOf } from '../mixture/samples.js';
import type { Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

const COUNT = 1e5;
/** SciPy sums every sample at every point, so it is timed on this many, and its time is scaled. */
const CHECKED = 4000;
const ROUNDS = 3;

/** KDEpy's default grid comes first. */
const cases = [
  { label: '1-D', d: 1, draw: clustersOnLine, grids: [1024, 2 ** 15] },
  { label: '2-D', d: 2, draw: clustersInPlane, grids: [32, 256, 2048] },
];

type Reply = [milliseconds: number, values: NDArray<'float64'>];

export const densitySuite: Suite = {
  name: 'density',
  title: 'Density estimates',
  peers: ['scipy', 'KDEpy'],

  async run({ startPeer, wants, log }) {
    const peer = startPeer('density_peers');
    const results = [];
    for (const { label, d, draw, grids } of cases.filter(({ label }) => wants(label))) {
      log(label);
      const [samples, points] = [1, 2].map((seed) => rowsOf(draw(COUNT, seed), d));
      await peer.call('load', { samples, points });
      const [partTime, exact] = await peer.call<Reply>('with_scipy', { count: CHECKED });
      const errorOf = (values: Float64Array): number => errorOverPeak(values.subarray(0, CHECKED), exact.data);

      const density = kde(samples);
      const times = await bestInTurn({ ours: () => time(() => kde(samples).evaluate(points)) }, ROUNDS);
      const ours = { time: times.ours, error: errorOf(density.evaluate(points)), terms: density.size };
      const kdepy = [];
      for (const grid of grids) {
        const replies: Reply[] = [];
        while (replies.length < ROUNDS) replies.push(await peer.call<Reply>('with_kdepy', { grid }));
        kdepy.push({
          grid,
          time: Math.min(...replies.map(([milliseconds]) => milliseconds)),
          error: errorOf(replies[0][1].data),
        });
      }
      results.push({ label, d, ours, scipy: (partTime * COUNT) / CHECKED, kdepy });
    }

    const rows = results.flatMap(({ label, d, ours, scipy, kdepy }) => {
      const row = (name: string, time: number, error: string): string[] => [
        `${label}, ${name}`,
        figure(time),
        figure(time / ours.time),
        error,
      ];
      return [
        row(`offgrid (${ours.terms} terms)`, ours.time, errorFigure(ours.error)),
        row('SciPy', scipy, ''),
        ...kdepy.map(({ grid, time, error }) =>
          row(`KDEpy on a grid of ${grid}${d > 1 ? '²' : ''}`, time, errorFigure(error)),
        ),
      ];
    });
    const markdown = `Milliseconds on one thread to build an estimate from 1e5 points in two clusters, by Scott's rule, and evaluate it at
1e5 others. Our tolerance is 1e-6. SciPy's \`gaussian_kde\` sums every sample at every point, so it is timed on ${CHECKED} of
the points and scaled; errors are the largest against those values, relative to their peak. KDEpy's \`FFTKDE\` gives values on a
grid, which are interpolated linearly; the first grid is its default.

${table(['Case', 'Time', 'Over offgrid', 'Error'], rows)}`;
    const gains = results.map(({ label, ours, scipy }) => `${figure(scipy / ours.time)} times faster in ${label}`);
    const headline = `A density estimate from 1e5 points, evaluated at 1e5 to 1e-6, is ${gains.join(' and ')} than SciPy's.`;
    return { markdown, headline, data: results };
  },
};
