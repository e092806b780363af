import { lombScargle, type Periodogram } from '@offgrid/nufft';
import { errorFigure, figure, table } from '../format.js';
import { seededRandom } from '../random.js';
import type { Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

/** Samples, and frequencies. */
const cases: Record<string, [number, number]> = {
  '1e5 samples, 1e6 frequencies': [1e5, 1e6],
  '1e4 samples, 1e5 frequencies': [1e4, 1e5],
  '300 samples, 1e6 frequencies': [300, 1e6],
};
const SPAN = 1000;
const ROUNDS = 7;

/** A noisy sinusoid at random Julian dates, on a grid of five frequencies to a peak. */
function problemOf(samples: number, frequencies: number): { series: Record<string, Float64Array>; run(): Periodogram } {
  const random = seededRandom(samples);
  const maxFrequency = frequencies / (5 * SPAN);
  const times = Float64Array.from({ length: samples }, () => 2.46e6 + SPAN * random()).sort();
  const errors = times.map(() => 0.5 + random());
  const values = times.map((t, j) => 15 + Math.sin(2 * maxFrequency * t) + errors[j] * (2 * random() - 1));
  return { series: { times, values, errors }, run: () => lombScargle(times, values, { errors, maxFrequency }) };
}

/** The lowest frequencies, those about the peak, and some from all over. */
function checkedIndices({ frequency, bestFrequency }: Periodogram): Float64Array {
  const peak = frequency.findIndex((f) => f >= bestFrequency);
  const twenty = Array.from({ length: 20 }, (_, i) => i);
  return Float64Array.from(
    twenty.flatMap((i) => [i, peak - 10 + i, Math.floor(((i + 1) * (frequency.length - 1)) / 20)]),
  );
}

export const periodogramSuite: Suite = {
  name: 'periodogram',
  title: 'Periodograms',
  peers: ['astropy', 'nifty-ls'],

  async run({ startPeer, wants, log }) {
    const peer = startPeer('periodogram_peers');
    const results = [];
    for (const [label, sizes] of Object.entries(cases).filter(([label]) => wants(label))) {
      log(label);
      const { series, run } = problemOf(...sizes);
      const result = run();
      await peer.call('load', { ...series, frequency: result.frequency, checked: checkedIndices(result) });
      const errors = { ours: await peer.call<number>('error_of', { power: result.power }), nifty: NaN, astropy: NaN };
      const runPeer = async (name: 'nifty' | 'astropy'): Promise<number> => {
        const [milliseconds, error] = await peer.call<number[]>('run', { name });
        errors[name] = error;
        return milliseconds;
      };
      const times = {
        ...(await bestInTurn({ ours: () => time(run), nifty: () => runPeer('nifty') }, ROUNDS)),
        ...(await bestInTurn({ astropy: () => runPeer('astropy') }, 2)),
      };
      results.push({ label, times, errors });
    }

    const rows = results.map(({ label, times, errors }) => [
      label,
      ...(['ours', 'nifty', 'astropy'] as const).flatMap((name) => [figure(times[name]), errorFigure(errors[name])]),
      figure(times.ours / times.nifty),
    ]);
    const header = ['Case', 'offgrid', 'Error', 'nifty-ls', 'Error', 'Astropy, fast', 'Error', 'offgrid / nifty-ls'];
    const markdown = `Milliseconds on one thread, each library with its defaults, for times near 2.46e6 and a floating mean.
Our time includes refining five peaks, which the peers do not do. The error is the largest absolute one in the power,
against the direct formula in extended precision, at 60 frequencies: the 20 lowest, 20 about the peak and 20 spread out.

${table(header, rows)}`;
    const [headline] = results.map(
      ({ label, times }) =>
        `A periodogram (${label}) takes ${figure(times.ours / times.nifty)} of the time of nifty-ls, and ` +
        `${figure(times.ours / times.astropy)} of Astropy's.`,
    );
    return { markdown, headline, data: results };
  },
};
