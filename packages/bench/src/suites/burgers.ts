import type { NDArray } from '@offgrid/core-wasm';
import { largestMagnitude, nextFastLength, tabulate } from '@offgrid/core-wasm/internal';
import { solveBurgers, type BurgersOptions, type PeriodicRational } from '@offgrid/evolution';
import { coleHopf, errorOf, papersStart, shocksOf, sines, type Start } from '../../../evolution/test/cole-hopf.js';
import { errorFigure, figure, table } from '../format.js';
import type { Peer } from '../peer.js';
import type { Context, Report, Suite } from '../suite.js';
import { time } from '../timing.js';

interface Run {
  seconds: number;
  error: number;
}

type Solved = Run & Record<'poles' | 'shocks', number[]>;
type Options = BurgersOptions & { times: number[] };

const END = 0.25;
const VISCOSITIES = [1e-2, 3e-3, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
/** Below these viscosities, each method takes minutes. */
const [LEAST_FOR_SEMIGROUP, LEAST_FOR_FOURIER] = [3e-3, 1e-4];
const HEADLINE_VISCOSITY = 1e-5;

const cases = [
  { label: 'sin 2πx', start: sines([[1, 1]]), viscosity: 1e-3, times: [0.02, 0.11, 0.21, 0.41], paper: '5, 9, 14, 13' },
  { label: 'sin 2πx + ½ sin 4πx', start: papersStart, times: [0.001, 0.1, 0.2, 0.3, 0.5], paper: '4, 11, 33, 29, 19' },
  { label: '0.7 + sin(2πx + 1)', start: sines([[1, 1, 1]], 0.7), times: [0.1, 0.17, 0.25, 1, 10] },
  { label: 'sin 6πx', start: sines([[3, 1]]), times: [0.1, 0.25] },
  {
    label: 'Modes 1, 2, 3 and the mean 0.4',
    start: sines(
      [
        [1, 1, 0.3],
        [2, 0.6, 1.1],
        [3, 0.3, 2],
      ],
      0.4,
    ),
    times: [0.1, 0.25, 1],
  },
  {
    label: 'Modes 1, 2, 5 and the mean −1.4',
    start: sines(
      [
        [1, 0.5, 0.3],
        [2, 0.3, 1.1],
        [5, 0.6, 2],
      ],
      -1.4,
    ),
    times: [0.1, 0.25],
  },
];

function solve(start: Start, options: Options, rounds: number = 2): Solved {
  const { viscosity, times } = options;
  let solutions: PeriodicRational[] = [];
  const least = Math.min(...tabulate(rounds, () => time(() => (solutions = solveBurgers(start.value, options)))));
  const errors = solutions.map((u, k) => errorOf(u, (x) => coleHopf(start, viscosity, times[k], x)).plain);
  const [poles, shocks] = [solutions.map(({ size }) => size), solutions.map(shocksOf)];
  return { seconds: least / 1000, error: Math.max(...errors), poles, shocks };
}

/** The grid and the step are in proportion to ν, as the shock's width and the limit of stability are. */
async function solveByFourier(peer: Peer, viscosity: number): Promise<Run> {
  const count = nextFastLength(Math.round(2 / viscosity));
  const start = tabulate(count, (j) => papersStart.value(j / count));
  const steps = Math.round((5 * END) / viscosity);
  const run = await peer.call<{ values: NDArray; time: number }>('spectral', { start, viscosity, end: END, steps });
  const { data } = run.values;
  const isChecked = (j: number): boolean => j % Math.ceil(count / 200) === 0 || Math.abs(data[j] - data[j - 1]) > 0.01;
  const errors = [...data.keys()]
    .filter(isChecked)
    .map((j) => data[j] - coleHopf(papersStart, viscosity, END, j / count));
  return { seconds: run.time / 1000, error: largestMagnitude(errors) };
}

async function growth({ startPeer, wants, log }: Context): Promise<Report> {
  const peer = startPeer('burgers_peers');
  const data = [];
  for (const viscosity of VISCOSITIES) {
    const label = `ν = ${viscosity.toExponential()}`;
    if (!wants(label)) continue;
    log(label);
    const options = { viscosity, times: [END] };
    data.push({
      viscosity,
      ours: solve(papersStart, options, 3),
      semigroup:
        viscosity < LEAST_FOR_SEMIGROUP ? undefined : solve(papersStart, { ...options, method: 'semigroup' }, 1),
      fourier: viscosity < LEAST_FOR_FOURIER ? undefined : await solveByFourier(peer, viscosity),
    });
  }
  const rows = data.map(({ viscosity, ours, semigroup, fourier }) => [
    viscosity.toExponential(),
    figure(ours.seconds),
    figure((1000 * ours.seconds) / Math.log10(1 / viscosity) ** 3),
    String(ours.poles[0]),
    errorFigure(ours.error),
    ...[semigroup, fourier].flatMap((run) =>
      run ? [figure(run.seconds / ours.seconds), errorFigure(run.error)] : ['', ''],
    ),
  ]);
  const header = [
    'ν',
    'Seconds',
    'ms / log₁₀(1/ν)³',
    'Poles',
    'Error',
    'Semigroup ÷ default',
    'Error',
    'Fourier ÷ default',
    'Error',
  ];
  const markdown = `From sin 2πx + ½ sin 4πx to t = ${END}, when there are two moving shocks. The ratios are of times. The semigroup method
is the paper's step, and takes about 1 / ν of them. The Fourier method has 2 / ν points and fourth-order exponential
steps of ν / 5, on SciPy's FFT, so its cost grows like 1 / ν².

${table(header, rows)}`;
  const thin = data.find(({ viscosity }) => viscosity === HEADLINE_VISCOSITY)?.ours;
  const headline =
    thin &&
    `Two Burgers shocks at ν = ${HEADLINE_VISCOSITY.toExponential()} take ${figure(thin.seconds)} s to t = ${END}, ` +
      `in ${thin.poles[0]} poles, with an error of ${errorFigure(thin.error)} inside the shocks too.`;
  return { markdown, headline, data };
}

function starts({ wants, log }: Context): Report {
  const data = cases
    .filter(({ label }) => wants(label))
    .map(({ label, start, viscosity = 1e-5, times, paper = '' }) => {
      log(label);
      return { label, viscosity, times, paper, ...solve(start, { viscosity, times }) };
    });
  const rows = data.map(({ label, viscosity, times, shocks, poles, paper, error, seconds }) => [
    label,
    viscosity.toExponential(),
    ...[times, shocks, poles].map((list) => list.join(', ')),
    paper,
    errorFigure(error),
    figure(seconds),
  ]);
  const markdown = `The first two starts are those of Haut, Beylkin and Monzón (2013). They report an error of 1.6e-9 for the first, and
could not check the second. Their tolerance bounds a con-eigenvalue, which is at most half the error. A shock is counted
where the slope is below −100.

${table(['Start', 'ν', 'Times', 'Shocks', 'Poles', "The paper's", 'Error', 'Seconds'], rows)}`;
  return { markdown, data };
}

export const burgersSuite: Suite = {
  name: 'burgers',
  title: "Burgers' equation",
  peers: ['scipy'],

  async run(context) {
    const [byViscosity, byStart] = [await growth(context), starts(context)];
    const markdown = `\`solveBurgers\` on one thread, at the tolerance 1e-9. An error is the largest against the Cole–Hopf integral, on all
scales around the poles, so inside the shocks too. No shift is allowed for.

${byViscosity.markdown}

${byStart.markdown}`;
    return { markdown, headline: byViscosity.headline, data: { growth: byViscosity.data, starts: byStart.data } };
  },
};
