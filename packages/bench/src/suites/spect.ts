import type { NDArray } from '@offgrid/core-wasm';
import { attenuatedRadon, evenAngles, exponentialRadon, radon, reconstructAttenuated } from '@offgrid/tomography';
import { relativeError } from '../relative-error.js';
import { errorFigure, figure, table } from '../format.js';
import type { Peer } from '../peer.js';
import { FIELD, chest, smoothed, twoEllipses } from '../spect/phantoms.js';
import type { Context, Report, Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

const viewsFor = (size: number): Float64Array => evenAngles(2 * Math.ceil((Math.PI * size) / 2), 2 * Math.PI);

function stackOf({ data, shape }: NDArray, slices: number): NDArray {
  const stack = new Float32Array(slices * data.length);
  for (let slice = 0; slice < slices; slice++) stack.set(data, slice * data.length);
  return { data: stack, shape: [slices, ...shape], dtype: 'float32' };
}

async function exponential(): Promise<Report> {
  const data: Record<'size' | 'tolerance' | 'plain' | 'tilted', number>[] = [];
  for (const tolerance of [1e-9, 1e-5]) {
    for (const size of [256, 512, 1024]) {
      const [image, options] = [twoEllipses(size), { angles: viewsFor(size), tolerance }];
      const plain = (): number => time(() => radon(image, options));
      const tilted = (): number => time(() => exponentialRadon(image, { ...options, mu: Math.log(1000) / size }));
      data.push({ size, tolerance, ...(await bestInTurn({ plain, tilted }, 5)) });
    }
  }
  const rows = data.map(({ size, tolerance, plain, tilted }, i) => [
    `${size}², tolerance ${tolerance.toExponential()}`,
    ...[plain, tilted, tilted / plain].map(figure),
    size > 256 ? figure(tilted / data[i - 1].tilted) : '',
  ]);
  return {
    markdown: table(['μN = ln 1000, πN views', '`radon`', '`exponentialRadon`', 'Ratio', 'Growth'], rows),
    data,
  };
}

async function fastAgainstDirect(): Promise<Report> {
  const data = [128, 256, 512].map((size) => {
    const [truth, map] = [smoothed(twoEllipses(size), 2), smoothed(chest(size), size / 36)];
    const options = { angles: viewsFor(size), pixelSize: FIELD / size, tolerance: 1e-4 };
    const sinogram = attenuatedRadon(stackOf(truth, 1), map, options);
    const runs = [{ method: 'novikov' }, { method: 'fast' }, { method: 'fast', modes: 21 }] as const;
    const results = runs.map((run) => {
      let image = truth as NDArray;
      const taken = time(() => (image = reconstructAttenuated(sinogram, map, { ...options, ...run })));
      return { time: taken, error: relativeError(image.data, truth.data) };
    });
    return { size, results };
  });
  const header = ['πN views, tolerance 1e-4', '`novikov`', 'Error', '`fast`', 'Error', '`fast`, 21 modes', 'Error'];
  const rows = data.map(({ size, results }) => [
    `${size}²`,
    ...results.flatMap((r) => [figure(r.time), errorFigure(r.error)]),
  ]);
  return { markdown: `A smooth chest, in single precision, timed once:\n\n${table(header, rows)}`, data };
}

async function osem(peer: Peer): Promise<Report> {
  const [size, angles, iterations, subsets] = [128, evenAngles(120, 2 * Math.PI), 4, 8];
  const pixelSize = FIELD / size;
  const [truth, maps] = [smoothed(twoEllipses(size), 2), chest(size)].map((slice) => stackOf(slice, size));
  const slice = attenuatedRadon(smoothed(twoEllipses(size), 2), chest(size), {
    angles,
    pixelSize,
    interpolation: 'linear',
  });
  const counts = stackOf({ ...slice, data: slice.data.map((value) => Math.max(0, value)) }, size);
  const run = (): NDArray =>
    reconstructAttenuated(counts, maps, { angles, pixelSize, method: 'osem', iterations, subsets });
  const ours = { error: relativeError(run().data, truth.data), ...(await bestInTurn({ time: () => time(run) }, 2)) };
  const request = { counts, maps, angles, pixel_size: pixelSize, iterations, subsets };
  const reply = await peer.call<{ time: number; image: NDArray }>('rotating_osem', request);
  const theirs = { time: reply.time, error: relativeError(reply.image.data, truth.data) };
  const rows = Object.entries({ offgrid: ours, 'NumPy and SciPy': theirs }).map(([name, result]) => [
    name,
    figure(result.time),
    errorFigure(result.error),
  ]);
  const markdown = `PyTomography is not run, since the PyTorch on PyPI needs gigabytes of CUDA libraries even on a CPU. The baseline
is our own code for its kind of projector: it turns the volume for each view with a sparse bilinear matrix, and sums
the map along the rays. It keeps every view's matrix and transmission, and building the matrices is not timed.

${table(['OSEM, 128³ from 120 views, 4 × 8 subsets', 'Time', 'Error'], rows)}`;
  return { markdown, data: { ours, theirs } };
}

export const spectSuite: Suite = {
  name: 'spect',
  title: 'SPECT',
  peers: ['scipy'],

  async run({ startPeer, wants, log }: Context) {
    const parts = { exponential, fast: fastAgainstDirect, osem: () => osem(startPeer('spect_peers')) };
    const reports: Record<string, Report> = {};
    for (const [label, run] of Object.entries(parts).filter(([label]) => wants(label))) {
      log(label);
      reports[label] = await run();
    }
    const lead = 'Whole calls on one thread, in milliseconds. Errors are relative ℓ² errors against the phantom.';
    return {
      markdown: [lead, ...Object.values(reports).map(({ markdown }) => markdown)].join('\n\n'),
      data: Object.fromEntries(Object.entries(reports).map(([label, { data }]) => [label, data])),
    };
  },
};
