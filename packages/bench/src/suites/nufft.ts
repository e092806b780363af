import { errorFigure, figure, table } from '../format.js';
import {
  forTolerance,
  labelOf,
  makeData,
  precisionLabel,
  sizes,
  tolerances,
  type Case,
  type Size,
} from '../nufft/cases.js';
import { Race, ratioOf, referenceFor, type Stages, type Times } from '../nufft/race.js';
import { ratioPlot } from '../nufft/ratio-plot.js';
import type { Context, Suite } from '../suite.js';
import { geometricMean } from '../timing.js';

interface Result extends Case {
  tolerance: number;
  whole: Times;
  stages: Stages;
  plan: Times;
  errors: Times;
}

const layouts = ['uniform', 'clustered'] as const;
const mainCases: Case[] = [
  ...Object.values(sizes).flatMap((size) => ([1, 2] as const).map((type) => ({ type, size }))),
  ...[sizes.longLine, sizes.plane, sizes.cube].map((size) => ({ type: 3 as const, size })),
].flatMap((problem) => layouts.map((layout) => ({ ...problem, layout })));

/** Odd, uneven and smaller sizes, to show that nothing is tuned to the list above. */
const otherSizes: Size[] = [
  { label: '77,777 modes, 300,001 points', modes: [77_777], count: 300_001 },
  { label: '1001 modes, 20,000 points', modes: [1001], count: 20_000 },
  { label: '333 × 791, 654,321 points', modes: [333, 791], count: 654_321 },
  { label: '127², 50,000 points', modes: [127, 127], count: 50_000 },
  { label: '37 × 101 × 59, 345,678 points', modes: [37, 101, 59], count: 345_678 },
];
const otherCases = otherSizes.flatMap((size) =>
  ([1, 2] as const).map((type): Case => ({ type, size, layout: 'uniform' })),
);

async function runCases(cases: readonly Case[], { startPeer, wants, log }: Context): Promise<Result[]> {
  const peer = startPeer('nufft_peers');
  const results: Result[] = [];
  for (const problem of cases) {
    const wanted = tolerances.filter((tolerance) => wants(`${labelOf(problem)}, ${precisionLabel(tolerance)}`));
    if (wanted.length === 0) continue;
    const data = makeData(problem);
    const reference = referenceFor(problem, data);
    const rounds = problem.size.count < 1e5 ? 20 : 4;
    for (const tolerance of wanted) {
      const race = await Race.start(peer, problem, forTolerance(data, tolerance), tolerance);
      const { times: whole, stages } = await race.wholeCalls(rounds);
      const { times: plan, errors } = await race.plans(rounds, reference);
      results.push({ ...problem, tolerance, whole, stages, plan, errors });
      log(
        `${labelOf(problem)}, ${precisionLabel(tolerance)}: ${figure(ratioOf(whole))}, plan ${figure(ratioOf(plan))}`,
      );
    }
  }
  return results;
}

function summary(results: readonly Result[]): string {
  const row = (name: string, ratios: number[]): string[] => [
    name,
    ...[geometricMean(ratios), Math.min(...ratios), Math.max(...ratios)].map(figure),
  ];
  const rows = (['whole', 'plan'] as const).flatMap((kind) => {
    const name = kind === 'whole' ? 'Whole call' : 'Plan';
    return [
      row(
        `${name}, over the faster peer`,
        results.map((result) => ratioOf(result[kind])),
      ),
      row(
        `${name}, over FINUFFT`,
        results.map((result) => result[kind].offgrid / result[kind].finufft),
      ),
    ];
  });
  const beyond = results.filter(({ errors, tolerance }) => errors.offgrid > tolerance);
  const ahead = beyond.filter(({ errors }) => errors.offgrid <= Math.min(errors.finufft, errors.ducc0)).length;
  const others = beyond.length ? ` In ${ahead} of the other ${beyond.length} it is below both peers'.` : '';
  return `${table(['Our time', 'Geometric mean', 'Best', 'Worst'], rows)}

Our error is within the tolerance in ${results.length - beyond.length} of ${results.length} cases.${others}`;
}

function details(results: readonly Result[]): string {
  const header = [
    'Case',
    'Tolerance',
    'offgrid (error)',
    'FINUFFT (error)',
    'ducc0 (error)',
    'Ratio',
    'Sort + spread + FFT + rest',
    'Plan',
    'Plan ratio',
  ];
  const rows = results.map((result) => {
    const { whole, plan, errors, stages } = result;
    return [
      labelOf(result),
      precisionLabel(result.tolerance),
      ...(['offgrid', 'finufft', 'ducc0'] as const).map(
        (name) => `${figure(whole[name])} (${errorFigure(errors[name])})`,
      ),
      figure(ratioOf(whole)),
      Object.values(stages)
        .map((spent) => spent.toFixed(whole.offgrid < 20 ? 1 : 0))
        .join(' + '),
      figure(plan.offgrid),
      figure(ratioOf(plan)),
    ];
  });
  return `<details><summary>Every case, in milliseconds</summary>\n\n${table(header, rows)}\n\n</details>`;
}

function plot(results: readonly Result[]): string {
  const nameOf = ({ type, size }: Result): string => `Type ${type}, ${size.label}`;
  const rows = [...new Set(results.map(nameOf))].map((label) => ({
    label,
    dots: results
      .filter((result) => nameOf(result) === label)
      .map(({ whole, tolerance, layout }) => ({
        ratio: ratioOf(whole),
        series: tolerances.findIndex((each) => each === tolerance),
        isHollow: layout === 'clustered',
      })),
  }));
  return ratioPlot(rows, tolerances.map(precisionLabel));
}

export const nufftSuite: Suite = {
  name: 'nufft',
  title: 'The NUFFT on one thread',
  peers: ['finufft', 'ducc0'],

  async run(context) {
    const results = await runCases(mainCases, context);
    const markdown = `A whole call starts from the caller's arrays, and includes our copies and the result's allocation. A plan is
executed again and again into one array (\`out\`, for all three). A ratio above 1 means that we are behind. The peers are
their PyPI wheels, which use the widest vectors that the processor has; we have 128 bits.

Errors are relative ℓ² errors against direct sums, at 32 to 400 of the outputs. Clustered points have a uniform radius
(in one dimension, a uniform square root of it). Type 3 has as many frequencies as points, over the range of the modes
named. "Rest" is copies, corrections and set-up.

${summary(results)}

![Whole calls against the faster peer](benchmarks/nufft.svg)

${details(results)}`;
    const ratios = results.map(({ whole }) => ratioOf(whole));
    const ofFinufft = geometricMean(results.map(({ whole }) => whole.offgrid / whole.finufft));
    const headline =
      `The NUFFT takes ${figure(geometricMean(ratios))} of the time of the faster of native FINUFFT and ducc0, as a ` +
      `geometric mean over ${results.length} cases, and ${figure(ofFinufft)} of FINUFFT's. Its worst case takes ` +
      `${figure(Math.max(...ratios))} times as long as the faster one.`;
    return { markdown, headline, data: results, figures: { 'nufft.svg': plot(results) } };
  },
};

export const nufftOtherSizesSuite: Suite = {
  name: 'nufft-sizes',
  title: 'The NUFFT at other sizes',
  peers: ['finufft', 'ducc0'],

  async run(context) {
    const results = await runCases(otherCases, context);
    return {
      markdown: `Odd, uneven and smaller sizes, measured in the same way.\n\n${summary(results)}\n\n${details(results)}`,
      data: results,
    };
  },
};
