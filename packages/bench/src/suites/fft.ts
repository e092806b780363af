import { fft, type NDArray } from '@offgrid/core-wasm';
import { sizeOf } from '@offgrid/core-wasm/internal';
import FftJs from 'fft.js';
import { errorFigure, figure, table } from '../format.js';
import { randomValues } from '../random.js';
import type { Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

const cases: Record<string, number[]> = {
  '1024²': [1024, 1024],
  '2048²': [2048, 2048],
  '128³': [128, 128, 128],
  '2²¹': [2 ** 21],
};
const ROUNDS = 7;

/** fft.js has one dimension only, so this takes it along each axis, as its users must. */
function withFftJs({ data, shape }: NDArray, plan: FftJs): Float64Array {
  const result = Float64Array.from(data);
  const [line, spectrum] = [0, 1].map(() => new Float64Array(2 * plan.size));
  shape.forEach((n, axis) => {
    const inner = sizeOf(shape.slice(axis + 1));
    for (let index = 0; index < sizeOf(shape) / n; index++) {
      const start = 2 * (Math.floor(index / inner) * inner * n + (index % inner));
      for (let i = 0; i < 2 * n; i++) line[i] = result[start + (i & ~1) * inner + (i & 1)];
      plan.transform(spectrum, line);
      for (let i = 0; i < 2 * n; i++) result[start + (i & ~1) * inner + (i & 1)] = spectrum[i];
    }
  });
  return result;
}

function touchEachPage(data: Float64Array): void {
  for (let i = 0; i < data.length; i += 512) data[i] = 1;
}

export const fftSuite: Suite = {
  name: 'fft',
  title: 'The FFT',
  peers: ['ducc0'],

  async run({ startPeer, wants, log }) {
    const peer = startPeer('fft_peers');
    const results = [];
    for (const [label, shape] of Object.entries(cases).filter(([label]) => wants(label))) {
      log(label);
      const a: NDArray = { data: Float64Array.from(randomValues(2 * sizeOf(shape), 1)), shape, dtype: 'complex128' };
      const out = fft(a);
      const difference = await peer.call<number>('load', { a, ours: out });
      const plan = new FftJs(shape[0]);
      const times = await bestInTurn(
        {
          ours: () => time(() => fft(a)),
          ducc: () => peer.call<number>('transform', { reuse: false }),
          allocation: () => time(() => touchEachPage(new Float64Array(a.data.length))),
          oursInto: () => time(() => fft(a, { out })),
          duccInto: () => peer.call<number>('transform', { reuse: true }),
        },
        ROUNDS,
      );
      const { fftJs } = await bestInTurn({ fftJs: () => time(() => withFftJs(a, plan)) }, 2);
      results.push({ label, ...times, fftJs, difference });
    }

    const rows = results.map(({ label, ours, ducc, allocation, oursInto, duccInto, fftJs, difference }) => [
      label,
      ...[ours, ducc, ours / ducc, allocation, oursInto, duccInto, oursInto / duccInto, fftJs].map(figure),
      errorFigure(difference),
    ]);
    const header = [
      'Shape',
      'offgrid',
      'ducc0',
      'Ratio',
      'A new array alone',
      'offgrid, `out`',
      'ducc0, `out`',
      'Ratio',
      'fft.js',
      'Difference from ducc0',
    ];
    const markdown = `Complex double precision on one thread, in milliseconds, with our copies in and out. The first columns
allocate the result. NumPy asks the system for huge pages and JavaScript cannot, so a large new array costs us more than
it does ducc0; with \`out\`, neither allocates. Below 32 MB the C library sometimes recycles a collected array, which
then costs almost nothing; when it does not, 1024² pays about a quarter of what a new 2048² array costs.

${table(header, rows)}`;
    return { markdown, data: results };
  },
};
