import type { NDArray } from '@offgrid/core-wasm';
import { ReconstructionPlan, evenAngles, reconstruct, sheppLogan, sheppLoganSinogram } from '@offgrid/tomography';
import type { Filter, Method } from '@offgrid/tomography';
import { figure, table } from '../format.js';
import type { Peer } from '../peer.js';
import type { Context, Report, Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

interface Scan {
  size: number;
  angles: Float64Array;
  sinogram: NDArray;
}

interface Timed {
  time: number;
  image: NDArray;
}

const direct = ['fourier', 'linogram', 'fbp'] as const;

function scanOf(size: number, views: number, center?: number): Scan {
  const angles = evenAngles(views);
  return { size, angles, sinogram: sheppLoganSinogram(size, { angles, center, dtype: 'float32' }) };
}

/** Against the point-sampled phantom, inside the inscribed circle, since the peers differ outside it. */
function errorOf({ data, shape: [size] }: NDArray): number {
  const phantom = sheppLogan(size).data;
  let [sum, count] = [0, 0];
  phantom.forEach((value, i) => {
    if (Math.hypot((i % size) - size / 2, Math.floor(i / size) - size / 2) >= size / 2) return;
    sum += (data[i] - value) ** 2;
    count++;
  });
  return Math.sqrt(sum / count);
}

function withScikitImage(peer: Peer, { sinogram, angles }: Scan, filter: Filter): Promise<Timed> {
  return peer.call('scikit_image', { sinogram, angles, filter_name: filter });
}

/** The best time of a whole call and of a plan that is already set up, and the error. */
async function measure(scan: Scan, method: Method, rounds: number): Promise<Record<'call' | 'plan' | 'error', number>> {
  const { size, angles, sinogram } = scan;
  using plan = new ReconstructionPlan({ angles, size, method });
  const error = errorOf(plan.execute(sinogram));
  const call = (): number => time(() => reconstruct(sinogram, { angles, method }));
  return { ...(await bestInTurn({ call, plan: () => time(() => plan.execute(sinogram)) }, rounds)), error };
}

async function againstPeers(peer: Peer): Promise<Report> {
  const scan = scanOf(1024, 1608);
  const scikit = await withScikitImage(peer, scan, 'ramp');
  const astra = await peer.call<Timed>('astra_fbp', {
    sinogram: scanOf(1024, 1608, 511.5).sinogram,
    angles: scan.angles,
  });
  const data: { name: string; call: number; plan?: number; error: number }[] = [];
  for (const method of direct) {
    data.push({ name: `offgrid, \`${method}\``, ...(await measure(scan, method, method === 'fbp' ? 1 : 7)) });
  }
  data.push({ name: "scikit-image's `iradon`", call: scikit.time, error: errorOf(scikit.image) });
  data.push({ name: "ASTRA's CPU FBP", call: astra.time, error: errorOf(astra.image) });
  const rows = data.map(({ name, call, plan, error }) => [
    name,
    figure(call),
    plan ? figure(plan) : '',
    ...[scikit.time, astra.time].map((other) => figure(other / call)),
    error.toFixed(4),
  ]);
  const header = ['1024² from 1608 views', 'Call', 'With a plan', 'Speed-up on `iradon`', 'On ASTRA', 'RMS error'];
  const [{ call }] = data;
  const headline =
    `A 1024² CT slice from 1608 views takes ${call.toFixed(0)} ms: ${(scikit.time / call).toFixed(0)} times faster than ` +
    `scikit-image, and ${(astra.time / call).toFixed(0)} times faster than ASTRA's CPU code.`;
  return { markdown: table(header, rows), headline, data };
}

async function scaling(): Promise<Report> {
  const data: Record<'size' | 'views' | 'fourier' | 'linogram', number>[] = [];
  for (const scale of [1, 2, 4, 8]) {
    const { size, angles, sinogram } = scanOf(256 * scale, 402 * scale);
    const by = (method: Method) => (): number => time(() => reconstruct(sinogram, { angles, method }));
    data.push({
      size,
      views: angles.length,
      ...(await bestInTurn({ fourier: by('fourier'), linogram: by('linogram') }, 7)),
    });
  }
  const rows = data.map((row, i) => [
    `${row.size}² from ${row.views}`,
    ...(['fourier', 'linogram'] as const).flatMap((method) => [
      figure(row[method]),
      i > 0 ? figure(row[method] / data[i - 1][method]) : '',
    ]),
  ]);
  const markdown = `Doubling the size and the views multiplies the work of a plain backprojection by 8.

${table(['Size and views', '`fourier`', 'Growth', '`linogram`', 'Growth'], rows)}`;
  return { markdown, data };
}

async function linogramAgainstFbp(): Promise<Report> {
  const data = [];
  for (const [size, views, reported] of [
    [180, 600, 5.8],
    [362, 900, 12],
  ]) {
    const { angles, sinogram } = scanOf(size, views);
    const run = (method: Method): NDArray => reconstruct(sinogram, { angles, method });
    const times = await bestInTurn(
      { fbp: () => time(() => run('fbp')), linogram: () => time(() => run('linogram')) },
      25,
    );
    data.push({ size, views, reported, ...times, errors: [errorOf(run('fbp')), errorOf(run('linogram'))] });
  }
  const rows = data.map(({ size, views, reported, fbp, linogram, errors }) => [
    `${size}² from ${views}`,
    ...[fbp, linogram, fbp / linogram].map(figure),
    String(reported),
    ...errors.map((error) => error.toFixed(4)),
  ]);
  const header = ['Size and views', '`fbp`', '`linogram`', 'Ratio', 'In the paper', 'Error of `fbp`', 'Of `linogram`'];
  return {
    markdown: `The two cases of Potts and Steidl (2000). See [CT](ct.md#speed) for why the ratios differ from theirs.\n\n${table(header, rows)}`,
    data,
  };
}

async function quality(peer: Peer): Promise<Report> {
  const data = [];
  for (const [views, filter] of [
    [402, 'ramp'],
    [402, 'hann'],
    [30, 'ramp'],
  ] as const) {
    const scan = scanOf(256, views);
    const { angles, sinogram } = scan;
    const errors = [
      errorOf((await withScikitImage(peer, scan, filter)).image),
      ...direct.map((method) => errorOf(reconstruct(sinogram, { angles, method, filter }))),
      ...(filter === 'ramp' ? (['cgls', 'tv'] as const) : []).map((method) =>
        errorOf(reconstruct(sinogram, { angles, method })),
      ),
    ];
    data.push({ views, filter, errors });
  }
  const header = ['256²', '`iradon`', ...[...direct, 'cgls', 'tv'].map((method) => `\`${method}\``)];
  const rows = data.map(({ views, filter, errors }) => [
    `${views} views, ${filter}`,
    ...header.slice(1).map((_, column) => errors[column]?.toFixed(4) ?? ''),
  ]);
  return { markdown: `RMS errors of every method:\n\n${table(header, rows)}`, data };
}

export const ctSuite: Suite = {
  name: 'ct',
  title: 'CT',
  peers: ['scikit-image', 'astra-toolbox'],

  async run({ startPeer, wants, log }: Context) {
    const peer = startPeer('ct_peers');
    const parts = { peers: againstPeers, scaling, linogram: linogramAgainstFbp, quality };
    const sections = [
      `One slice of the Shepp–Logan phantom from its exact projections, in single precision on one thread, in milliseconds.
A call includes its set-up and its copies. Errors are against the point-sampled phantom inside the inscribed circle, so
they come mostly from its sharp edges. The peers are timed once.`,
    ];
    const data: Record<string, unknown> = {};
    let headline: string | undefined;
    for (const [label, run] of Object.entries(parts).filter(([label]) => wants(label))) {
      log(label);
      const part = await run(peer);
      sections.push(part.markdown);
      data[label] = part.data;
      headline ??= part.headline;
    }
    return { markdown: sections.join('\n\n'), headline, data };
  },
};
