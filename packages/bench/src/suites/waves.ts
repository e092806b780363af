import { memoryInUse, useThreads } from '@offgrid/core-wasm';
import { Scope } from '@offgrid/core-wasm/internal';
import { ShallowWater, WaveEquation } from '@offgrid/evolution';
import { fourierWaves } from '../../../evolution/test/fourier-waves.js';
import { errorFigure, figure, table } from '../format.js';
import type { Context, Suite } from '../suite.js';
import { time } from '../timing.js';
import { TOLERANCE, checkPoints, exactWater, largestInAnyField, varying, waterStart } from '../waves/experiments.js';
import { Explicit, ORDER } from '../waves/explicit.js';
import { raceExplicit, type Rival } from '../waves/race.js';

interface Ours {
  solvers: number;
  gigabytes: number;
  setUp: number;
  seconds: number;
  onTwoThreads: number;
  error: number;
}

interface Outcome {
  label: string;
  paper: { error: number; ratio: number };
  ours: Ours;
  rivals: Rival[];
}

/** Builds a solver and times its step. `prepare` gives a function that takes the step, and its error. */
async function measure<Solver extends ShallowWater | WaveEquation>(
  build: () => Solver,
  prepare: (solver: Solver) => { step(): unknown; error: number },
): Promise<Ours> {
  const [before, start] = [memoryInUse(), performance.now()];
  using solver = build();
  const [setUp, gigabytes] = [(performance.now() - start) / 1000, (memoryInUse() - before) / 1e9];
  const { step, error } = prepare(solver);
  const best = (): number => Math.min(...[0, 1, 2, 3, 4].map(() => time(step))) / 1000;
  const seconds = best();
  await useThreads(2);
  const onTwoThreads = best();
  await useThreads(1);
  return { solvers: solver.solvers, gigabytes, setUp, seconds, onTwoThreads, error };
}

async function water(elements: number, step: number): Promise<Pick<Outcome, 'ours' | 'rivals'>> {
  const [start, points] = [waterStart(elements / 6), checkPoints()];
  const exact = exactWater(start, 1, points)(step);
  const ours = await measure(
    () => new ShallowWater({ elements, order: ORDER, coriolis: 1, step, tolerance: TOLERANCE }),
    (solver) => {
      const state = solver.project(start);
      return {
        step: () => solver.advance(state),
        error: largestInAnyField(Object.values(solver.evaluate(solver.advance(state), points)), exact),
      };
    },
  );
  using scope = new Scope();
  const explicit = new Explicit(scope, elements, 1, () => 1, [start.u, start.v, start.eta]);
  return {
    ours,
    rivals: raceExplicit(explicit, step, ours.error, () => largestInAnyField(explicit.evaluate(points), exact)),
  };
}

async function varyingSpeed(elements: number, step: number): Promise<Pick<Outcome, 'ours' | 'rivals'>> {
  const { speed, u, ux } = varying;
  const { points, ...exact } = fourierWaves(speed, { u, ut: () => 0 }, step, 80);
  const ours = await measure(
    () => new WaveEquation({ elements, order: ORDER, speed, step, tolerance: TOLERANCE }),
    (solver) => {
      const state = solver.project({ u });
      return {
        step: () => solver.advance(state),
        error: largestInAnyField(Object.values(solver.evaluate(solver.advance(state), points)), [exact.u, exact.ut]),
      };
    },
  );
  using scope = new Scope();
  const explicit = new Explicit(scope, elements, 0, speed, [ux, (x, y) => ux(y, x), () => 0]);
  const errorOf = (): number => largestInAnyField(explicit.evaluate(points).slice(2), [exact.ut]);
  return { ours, rivals: raceExplicit(explicit, step, ours.error, errorOf) };
}

const cases = [
  { label: 'Shallow water, 6 × 6, step 3', paper: { error: 3.4e-10, ratio: 40 }, run: () => water(6, 3) },
  { label: 'Shallow water, 12 × 12, step 1.5', paper: { error: 2.1e-10, ratio: 30 }, run: () => water(12, 1.5) },
  { label: 'Varying speed, 12 × 12, step 1.5', paper: { error: 1.6e-9, ratio: 17 }, run: () => varyingSpeed(12, 1.5) },
];

function rowsOf({ label, paper, ours }: Outcome): string[] {
  const seconds = [ours.setUp, ours.seconds, ours.onTwoThreads].map(figure);
  return [
    label,
    String(ours.solvers),
    figure(ours.gigabytes),
    ...seconds,
    errorFigure(ours.error),
    errorFigure(paper.error),
  ];
}

function rivalRowsOf({ label, paper, ours, rivals }: Outcome): string[][] {
  return rivals.map(({ name, applications, seconds, error }, index) => [
    `${label}: ${name}`,
    String(applications),
    figure(seconds),
    errorFigure(error),
    figure(seconds / ours.seconds),
    index === 0 ? String(paper.ratio) : '',
    seconds > ours.seconds ? String(Math.ceil(ours.setUp / (seconds - ours.seconds))) : 'never',
  ]);
}

function headlineOf(outcomes: readonly Outcome[]): string | undefined {
  if (outcomes.length < cases.length) return undefined;
  const [water, speed] = outcomes.slice(1).map(({ ours, rivals }) => ({
    lead: (rivals[0].seconds / ours.seconds).toFixed(0),
    setUp: ours.setUp.toFixed(0),
  }));
  return (
    `At equal error on 12 × 12 spectral elements, a shallow-water step is ${water.lead} times faster than RK4 after ` +
    `${water.setUp} s of set-up, and a step of waves with varying speed ${speed.lead} times after ${speed.setUp} s.`
  );
}

export const wavesSuite: Suite = {
  name: 'waves',
  title: 'Waves in giant steps',
  peers: [],

  async run({ wants, log }: Context) {
    const outcomes: Outcome[] = [];
    for (const { label, paper, run } of cases.filter(({ label }) => wants(label))) {
      log(label);
      const { ours, rivals } = await run();
      log(`a step takes ${figure(ours.seconds)} s, and RK4 ${figure(rivals[0].seconds)} s`);
      outcomes.push({ label, paper, ours, rivals });
    }
    const behind = outcomes.filter(({ paper, ours, rivals }) => rivals[0].seconds < paper.ratio * ours.seconds);
    const sections = [
      `The experiments of Haut, Babb, Martinsson and Wingate (2014), on elements of order ${ORDER} at tolerance ` +
        `${TOLERANCE}. Times are seconds, on one thread unless the column says two. Errors are the largest of any ` +
        'field, against Fourier modes or, where the speed varies, Fourier collocation.',
      table(
        ['One step', 'Solvers', 'GB', 'Set-up', 'Step', 'On two threads', 'Error', "The paper's"],
        outcomes.map(rowsOf),
      ),
      "The explicit methods solve the paper's first-order system on the same elements, in a vectorised kernel, with " +
        'as many steps or terms as reach about the same error. The paper compares with the first two. One long ' +
        'Chebyshev series is much faster than either, and needs no set-up: the last column is the number of steps ' +
        'after which ours has paid for its own.',
      table(
        [
          'Explicit method',
          'Products with L',
          'Time',
          'Error',
          'Its time over ours',
          'In the paper',
          'Steps to break even',
        ],
        outcomes.flatMap(rivalRowsOf),
      ),
      ...behind.map(({ label }) => `${label}: our lead over RK4 is less than the paper's.`),
    ];
    return { markdown: sections.join('\n\n'), headline: headlineOf(outcomes), data: outcomes };
  },
};
