import { fft, ifft, memoryInUse, type NDArray } from '@offgrid/core-wasm';
import { peakMemoryOf, seededRandom } from '@offgrid/core-wasm/internal';
import { cotangentOperator, greenOperator, groundState, project } from '@offgrid/multiwavelet';
import {
  cotangentExample,
  cotangentRows,
  cube,
  errorsOf,
  gaussian,
  gaussianSource,
  poissonExample,
  poissonRows,
  sumOf,
  unitCharge,
  unitChargePotential,
  type Errors,
} from '@offgrid/multiwavelet/internal';
import { errorFigure, figure, table } from '../format.js';
import { randomValues } from '../random.js';
import type { Context, Report, Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

const ROUNDS = 4;
/** Random points for each estimate of an error. */
const SAMPLES = 50_000;
const FFT_SIDE = 128;
/** The paper's rate for its two FFTs of that size, in points a second. */
const PAPER_FFT_RATE = 9.5e5;
const MEGABYTE = 2 ** 20;

type PaperRow = (typeof poissonRows)[number];
type Timings = Record<'projection' | 'first' | 'again' | 'ffts' | 'rate' | 'fftRate' | 'speedUp', number>;
type PoissonRow = Errors & Timings & { paper: PaperRow; boxes: number };
type ScalingRow = Record<'count' | 'boxes' | 'milliseconds' | 'held' | 'peak' | 'error', number>;

function cotangent(): Report {
  const { box, source, solution } = cotangentExample;
  const data = cotangentRows.map(({ order, tolerance, error: paper }) => {
    using f = project(source, { box, order, tolerance });
    using hilbert = cotangentOperator({ order, tolerance });
    using g = hilbert.apply(f);
    return { order, tolerance, boxes: f.size, error: errorsOf(g, solution, SAMPLES).mean, paper };
  });
  const rows = data.map(({ order, tolerance, boxes, error, paper }) => [
    tolerance.toExponential(),
    ...[order, boxes].map(String),
    ...[error, paper].map(errorFigure),
  ]);
  const markdown = `The cotangent kernel on a periodic Gaussian, against Table 1 of Beylkin, Cheruvu and Pérez. Our errors
are relative, in L².

${table(['Tolerance', 'Order', 'Boxes', 'Error', 'The paper'], rows)}`;
  return { markdown, data };
}

async function poissonRow(paper: PaperRow, grid: NDArray): Promise<PoissonRow> {
  const { box, source, solution } = poissonExample;
  const options = { box, order: paper.order, tolerance: paper.tolerance };
  using charge = project(source, options);
  using poisson = greenOperator(options);
  using potential = poisson.apply(charge);
  const times = await bestInTurn(
    {
      projection: () => time(() => project(source, options).dispose()),
      first: () => time(() => greenOperator(options).apply(charge).dispose()),
      again: () => time(() => poisson.apply(charge).dispose()),
      ffts: () => time(() => ifft(fft(grid, { out: grid }), { out: grid })),
    },
    ROUNDS,
  );
  const rate = (1000 * charge.size * paper.order ** 3) / times.again;
  const fftRate = (1000 * FFT_SIDE ** 3) / times.ffts;
  const speedUp = (1000 * paper.seconds) / times.again;
  return { paper, boxes: charge.size, ...errorsOf(potential, solution, SAMPLES), ...times, rate, fftRate, speedUp };
}

async function poisson({ log }: Context): Promise<Report> {
  const shape = [FFT_SIDE, FFT_SIDE, FFT_SIDE];
  const grid: NDArray = { data: Float64Array.from(randomValues(2 * FFT_SIDE ** 3, 1)), shape, dtype: 'complex128' };
  const data = [];
  for (const paper of poissonRows) {
    log(`Poisson at order ${paper.order} and ${paper.tolerance.toExponential()}`);
    data.push(await poissonRow(paper, grid));
  }
  const labelOf = ({ tolerance, order }: PaperRow): string[] => [tolerance.toExponential(), String(order)];
  const errors = data.map(({ paper, boxes, mean, worst }) => [
    ...labelOf(paper),
    String(boxes),
    ...[mean, paper.error, worst, paper.worst].map(errorFigure),
  ]);
  const times = data.map(({ paper, projection, first, again, speedUp, rate, fftRate }) => [
    ...labelOf(paper),
    ...[projection, first, again, 1000 * paper.seconds, speedUp, rate / 1e6].map(figure),
    ...[fftRate / rate, PAPER_FFT_RATE / paper.rate].map((ratio) => `1/${ratio.toFixed(1)}`),
  ]);
  const timeHeader = ['Projection', 'First use', 'Later use', 'The paper', 'Speed-up', 'Million points a second'];
  const markdown = `Poisson's equation for three Gaussians in the unit cube, against Table 2.

${table(['Tolerance', 'Order', 'Boxes', 'L² error', 'The paper', 'Largest error', 'The paper'], errors)}

Times are in milliseconds, on one thread; the paper's are from a 2.8 GHz Pentium 4. An operator's first use builds its
matrices, and the speed-up is that of a later use. The rate counts the charge's coefficients. As in the paper it is set
against that of two complex FFTs of ${FFT_SIDE}³ points, for which ours is ${figure(Math.max(...data.map(({ fftRate }) => fftRate)) / 1e6)} million a second.

${table(['Tolerance', 'Order', ...timeHeader, "Share of the FFTs' rate", 'The paper'], times)}`;
  const shown = data[poissonRows.findIndex(({ order }) => order === 16)];
  const headline = `Poisson's equation in three dimensions is solved adaptively to ${errorFigure(shown.mean)} in ${figure(shown.again / 1000)} s, at 1/${(shown.fftRate / shown.rate).toFixed(0)} of the FFT's rate in points a second.`;
  return { markdown, headline, data };
}

/** Gaussians near the sites of a 4 × 4 × 4 lattice. Their boxes are in proportion to their count. */
async function scalingRow(count: number): Promise<ScalingRow> {
  const [box, alpha, random] = [cube(3, 0, 1), 8000, seededRandom(3)];
  const centres = Array.from({ length: count }, (_, i) => {
    const site = (27 * i) % 64;
    return [site & 3, (site >> 2) & 3, site >> 4].map((index) => (index + 0.4 + 0.2 * random()) / 4);
  });
  const before = memoryInUse();
  using charge = project(sumOf(centres.map((centre) => gaussianSource(centre, alpha))), { box });
  const held = memoryInUse() - before;
  using poisson = greenOperator({ box });
  using potential = poisson.apply(charge);
  const apply = (): void => poisson.apply(charge).dispose();
  const { milliseconds } = await bestInTurn({ milliseconds: () => time(apply) }, 2);
  const error = errorsOf(potential, sumOf(centres.map((centre) => gaussian(centre, alpha))), SAMPLES).mean;
  return { count, boxes: charge.size, milliseconds, held, peak: peakMemoryOf(apply), error };
}

async function scaling({ log }: Context): Promise<Report> {
  const data = [];
  for (const count of [1, 2, 4, 8, 16]) {
    log(`scaling with ${count} Gaussians`);
    data.push(await scalingRow(count));
  }
  const rows = data.map(({ count, boxes, milliseconds, held, peak, error }) => [
    ...[count, boxes].map(String),
    ...[milliseconds, milliseconds / boxes, held / MEGABYTE, peak / MEGABYTE, peak / 1024 / boxes].map(figure),
    errorFigure(error),
  ]);
  const header = ['Gaussians', 'Boxes', 'ms', 'ms a box', 'The charge, MB', 'Working memory, MB', 'KB a box', 'Error'];
  const markdown = `Growth with the number of boxes, for Poisson's equation at the default order and tolerance.

${table(header, rows)}`;
  return { markdown, data };
}

/** The worst of many draws of three unit charges, one at each end of the range of exponents. */
function unlikeCharges(): Report {
  const [box, random] = [cube(3, -1, 1), seededRandom(7)];
  using poisson = greenOperator({ box });
  const data = Array.from({ length: 12 }, () => {
    const alphas = [100, 100 * 30 ** random(), 3000];
    const centres = alphas.map(() => box.map(() => 1.2 * (random() - 0.5)));
    using density = project(sumOf(centres.map((centre, i) => unitCharge(centre, alphas[i]))), { box });
    using potential = poisson.apply(density);
    const exact = sumOf(centres.map((centre, i) => unitChargePotential(centre, alphas[i])));
    return { charge: Math.abs(density.integral() / 3 - 1), ...errorsOf(potential, exact) };
  });
  const [charge, mean, worst] = (['charge', 'mean', 'worst'] as const).map((name) =>
    errorFigure(Math.max(...data.map((errors) => errors[name]))),
  );
  const markdown = `Three off-centre Gaussian charges with exponents from 100 to 3000 on [−1, 1]³, with the defaults and no
hints: over ${data.length} draws the total charge is right to ${charge}, and the potential to ${mean} in L² and to ${worst} of its peak at
every sample.`;
  return { markdown, data };
}

function hydrogen(): Report {
  const start = performance.now();
  const { energy, wavefunction, history } = groundState((x, y, z) => -1 / Math.sqrt(x * x + y * y + z * z), {
    box: cube(3, -20, 20),
  });
  const seconds = (performance.now() - start) / 1000;
  wavefunction.dispose();
  const markdown = `Hydrogen's ground state, from a constant and at a tolerance of 1e-6, takes ${history.length} steps and ${figure(seconds)} s. Its
energy is −½ to ${errorFigure(Math.abs(energy + 0.5))}.`;
  return { markdown, data: { energy, seconds, history } };
}

export const multiwaveletsSuite: Suite = {
  name: 'multiwavelets',
  title: 'Multiwavelets',
  peers: [],

  async run(context) {
    const reports = new Map<string, Report>();
    for (const [label, part] of Object.entries({ cotangent, poisson, scaling, unlikeCharges, hydrogen })) {
      if (context.wants(label)) reports.set(label, await part(context));
    }
    return {
      markdown: Array.from(reports.values(), ({ markdown }) => markdown).join('\n\n'),
      headline: reports.get('poisson')?.headline,
      data: Object.fromEntries(Array.from(reports, ([label, { data }]) => [label, data])),
    };
  },
};
