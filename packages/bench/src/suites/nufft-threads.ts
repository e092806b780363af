import { figure, table } from '../format.js';
import { forTolerance, labelOf, makeData, precisionLabel, sizes, type Case } from '../nufft/cases.js';
import { Race, ratioOf, type Times } from '../nufft/race.js';
import type { Suite } from '../suite.js';
import { geometricMean } from '../timing.js';

const cases = [sizes.largePlane, sizes.cube].flatMap((size) =>
  ([1, 2] as const).flatMap((type): [Case, number][] => [
    [{ type, size, layout: 'uniform' }, 1e-6],
    [{ type, size, layout: 'clustered' }, 1e-12],
  ]),
);
const names = ['offgrid', 'finufft', 'ducc0'] as const;
const ROUNDS = 2;

function faster(a: Times, b: Times): Times {
  return {
    offgrid: Math.min(a.offgrid, b.offgrid),
    finufft: Math.min(a.finufft, b.finufft),
    ducc0: Math.min(a.ducc0, b.ducc0),
  };
}

export const nufftThreadsSuite: Suite = {
  name: 'nufft-threads',
  title: 'The NUFFT on two threads',
  peers: ['finufft', 'ducc0'],

  async run({ startPeer, wants, log }) {
    const peer = startPeer('nufft_peers');
    const results = [];
    for (const [problem, tolerance] of cases) {
      const label = `${labelOf(problem)}, ${precisionLabel(tolerance)}`;
      if (!wants(label)) continue;
      const race = await Race.start(peer, problem, forTolerance(makeData(problem), tolerance), tolerance);
      const runs = [];
      for (const threads of [1, 2, 1, 2]) runs.push((await race.wholeCalls(ROUNDS, threads)).times);
      const [one, two] = [faster(runs[0], runs[2]), faster(runs[1], runs[3])];
      results.push({ label, one, two });
      log(`${label}: ${figure(one.offgrid / two.offgrid)} times as fast`);
    }

    const rows = results.map(({ label, one, two }) => [
      label,
      ...names.map((name) => `${figure(two[name])} (${figure(one[name] / two[name])}×)`),
      figure(ratioOf(two)),
    ]);
    const gain = geometricMean(results.map(({ one, two }) => one.offgrid / two.offgrid));
    const markdown = `Whole calls in milliseconds, with each library's gain over its own single thread. Ours is ${figure(gain)} as a
geometric mean. The copies from and to the caller's arrays stay on one thread.

${table(['Case', 'offgrid', 'FINUFFT', 'ducc0', 'Ratio to the faster'], rows)}`;
    return { markdown, data: results };
  },
};
