import { complex, fft, type NDArray } from '@offgrid/core-wasm';
import { LaplacePlan, gaussTransform, laplace1, laplace2, laplace3 } from '@offgrid/laplace';
import { nufft1, nufft2, nufft3 } from '@offgrid/nufft';
import { figure, table } from '../format.js';
import { seededRandom } from '../random.js';
import type { Context, Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

const options = { tolerance: 1e-10 };
const LN1000 = Math.log(1000);
const ROUNDS = 3;

function uniform(count: number, reach: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  return new Float64Array(count).map(() => (2 * random() - 1) * reach);
}

const decades = (count: number, from: number, to: number, seed: number): Float64Array =>
  uniform(count, 0.5, seed).map((t) => from * (to / from) ** (t + 0.5));
const strengthsOf = (count: number): NDArray => complex(uniform(count, 0.5, 1), uniform(count, 0.5, 2));

type Action = () => unknown;
type Pair = { ours: Action; nufft: Action; plan: () => [LaplacePlan, NDArray] };

/** Andersson's experiment, with as many points as modes. */
function modeCase(type: 1 | 2, modes: number[]): Pair {
  const count = modes.reduce((a, b) => a * b);
  const points = modes.map((_, axis) => uniform(count, Math.PI, 3 + axis));
  const exponents = points.map((angles, axis) => complex(uniform(count, LN1000 / modes[axis], 5 + axis), angles));
  const data = { ...strengthsOf(count), shape: type === 1 ? [count] : modes };
  return {
    ours: () => (type === 1 ? laplace1(exponents, data, modes, options) : laplace2(exponents, data, options)),
    nufft: () => (type === 1 ? nufft1(points, data, modes, options) : nufft2(points, data, options)),
    plan: () => [new LaplacePlan({ type, exponents, modes, ...options }), data],
  };
}

function freeCase(count: number, from: 'real' | 'complex', to: 'real' | 'complex'): Pair {
  const [line, angles, data] = [uniform(count, count / 2, 3), uniform(count, Math.PI, 4), strengthsOf(count)];
  const strip = complex(uniform(count, LN1000 / count, 5), angles);
  const other = from === to ? complex(line, uniform(count, 1, 6)) : line;
  const [nodes, exponents] = to === 'real' ? [strip, other] : [other, strip];
  return {
    ours: () => laplace3(nodes, data, exponents, options),
    nufft: () => nufft3([to === 'real' ? angles : line], data, [to === 'real' ? line : angles], options),
    plan: () => [new LaplacePlan({ type: 3, nodes, exponents, ...options }), data],
  };
}

const N = 2 ** 20;
/** With the ratio in the paper's Table 3.1 at this size. */
const pairs: [label: string, make: () => Pair, paper?: number][] = [
  ['Complex to integers', () => modeCase(1, [N]), 3.8],
  ['Integers to complex', () => modeCase(2, [N]), 4.7],
  ['Reals to complex', () => freeCase(N, 'real', 'complex'), 5.3],
  ['Complex to reals', () => freeCase(N, 'complex', 'real'), 5.7],
  ['Complex to complex', () => freeCase(N, 'complex', 'complex')],
  ['Complex to integers, 1024²', () => modeCase(1, [1024, 1024])],
  ['Integers to complex, 1024²', () => modeCase(2, [1024, 1024])],
];

type Scaled = [label: string, make: (count: number) => Action];

async function tenfold(
  cases: readonly Scaled[],
  { wants, log }: Context,
): Promise<{ markdown: string; data: unknown }> {
  const data = [];
  for (const [label, make] of cases.filter(([label]) => wants(`tenfold: ${label}`))) {
    const [small, large] = [make(1e5), make(1e6)];
    const times = await bestInTurn({ small: () => time(small), large: () => time(large) }, ROUNDS);
    data.push({ label, ...times });
    log(`${label}: ${figure(times.large / times.small)} times the time`);
  }
  const rows = data.map(({ label, small, large }) => [label, ...[small, large, large / small].map(figure)]);
  return { markdown: table(['Case', 'N = 10⁵, ms', 'N = 10⁶, ms', 'Ratio'], rows), data };
}

const scaledSums: Scaled[] = [
  ['Type 1', (n) => modeCase(1, [n]).ours],
  ['Type 2', (n) => modeCase(2, [n]).ours],
  ['Type 3', (n) => freeCase(n, 'real', 'complex').ours],
  [
    'Type 1, Re s from −1e-6 to −10',
    (n) => {
      const [exponents, data] = [complex(decades(n, -1e-6, -10, 3), uniform(n, Math.PI, 4)), strengthsOf(n)];
      return () => laplace1([exponents], data, [n], { ...options, first: [0] });
    },
  ],
  [
    'Type 3, real decays over 7 decades',
    (n) => {
      const [times, rates, data] = [decades(n, 0.1, 1e6, 3), decades(n, -1e-6, -10, 4), strengthsOf(n)];
      return () => laplace3(times, data, rates, options);
    },
  ],
];

export const laplaceSuite: Suite = {
  name: 'laplace',
  title: 'Laplace transforms',
  peers: [],

  async run(context) {
    const signal = strengthsOf(2 * N);
    const results = [];
    for (const [label, make, paper] of pairs.filter(([label]) => context.wants(label))) {
      const pair = make();
      const [made, data] = pair.plan();
      using plan = made;
      const times = await bestInTurn(
        {
          ours: () => time(pair.ours),
          nufft: () => time(pair.nufft),
          planned: () => time(() => plan.execute(data)),
          fft: () => time(() => fft(signal)),
        },
        ROUNDS,
      );
      results.push({ label, paper, ...times });
      context.log(`${label}: ${figure(times.ours / times.nufft)} NUFFTs`);
    }
    const rows = results.map(({ label, paper, ours, nufft, planned, fft }) => [
      label,
      ...[ours, nufft, ours / nufft, planned / fft].map(figure),
      paper?.toFixed(1) ?? '',
    ]);
    const scaling = await tenfold(scaledSums, context);
    const markdown = `N = 2²⁰ points and modes, |Re s|·N up to ln 1000 along each axis, tolerance 1e-10, one thread. The first two columns
are whole calls. The cost in FFTs is a plan's \`execute\` over our \`fft\` of length 2N. Andersson's figure is his
convolutions alone over his own FFTs, so it leaves out work that ours counts.

${table(['Case', 'offgrid, ms', 'NUFFT, ms', 'In NUFFTs', 'In FFTs', 'Andersson, in FFTs'], rows)}

Ten times the size:

${scaling.markdown}`;
    return { markdown, data: { results, scaling: scaling.data } };
  },
};

function gaussCase(dimensions: number, count: number, alpha: number | Float64Array, im: number = 0): Action {
  const [sources, targets] = [3, 6].map((seed) =>
    Array.from({ length: dimensions }, (_, axis) => uniform(count, 0.5, seed + axis)),
  );
  const weights = strengthsOf(count);
  return () =>
    gaussTransform(sources, weights, targets, {
      ...options,
      alpha: typeof alpha === 'number' ? { re: alpha, im } : alpha,
    });
}

const scaledGaussians: Scaled[] = [
  ['1-D, α = 138 − 100i', (n) => gaussCase(1, n, 138, -100)],
  ['1-D, α = 4e6', (n) => gaussCase(1, n, 4e6)],
  ['1-D, α = 1e6 + 5e7i', (n) => gaussCase(1, n, 1e6, 5e7)],
  ['1-D, α = N²', (n) => gaussCase(1, n, n * n)],
  ['1-D, α from 1 to 1e6 by target', (n) => gaussCase(1, n, decades(n, 1, 1e6, 9))],
  ['2-D, α = 10 + 500i', (n) => gaussCase(2, n, 10, 500)],
  ['2-D, α = 1e6', (n) => gaussCase(2, n, 1e6)],
  ['2-D, α = 4e6', (n) => gaussCase(2, n, 4e6)],
  ['2-D, α = 4N', (n) => gaussCase(2, n, 4 * n)],
  ['3-D, α = 30', (n) => gaussCase(3, n, 30)],
  ['3-D, α = 4e6', (n) => gaussCase(3, n, 4e6)],
];

export const gaussSuite: Suite = {
  name: 'gauss',
  title: 'The Gauss transform',
  peers: [],

  async run(context) {
    const [paper, signal] = [gaussCase(1, 32768, 138, -100), strengthsOf(32768)];
    const times = await bestInTurn({ ours: () => time(paper), fft: () => time(() => fft(signal)) }, 30);
    const scaling = await tenfold(scaledGaussians, context);
    const markdown = `Whole calls with N sources and N targets in the unit cube, at tolerance 1e-10, on one thread. Andersson and Beylkin's
largest case, α = 138 − 100i and N = 32768, takes ${figure(times.ours)} ms, or ${figure(times.ours / times.fft)} of our FFTs of length N. They report
280 ms on a Pentium 4, or 4.6 of theirs.

${scaling.markdown}`;
    return { markdown, data: { paper: times, scaling: scaling.data } };
  },
};
