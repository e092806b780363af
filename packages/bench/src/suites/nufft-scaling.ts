import { Scope, peakMemoryOf, precisionOf } from '@offgrid/core-wasm/internal';
import { createFreeTransform, createModeTransform, loadPoints } from '@offgrid/nufft/internal';
import { figure, table } from '../format.js';
import { forTolerance, makeData, precisionLabel, sizes, tolerances, type Case, type Data } from '../nufft/cases.js';
import { Race, callOf } from '../nufft/race.js';
import type { Peer } from '../peer.js';
import type { Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

interface Part {
  markdown: string;
  data: unknown;
}

const uniform = (type: Case['type'], modes: number[], count: number): Case => ({
  type,
  layout: 'uniform',
  size: { label: '', modes, count },
});

async function growth(): Promise<Part> {
  const pairs = [
    { label: '10⁵ → 10⁶ modes and points', small: [1e5], large: [1e6], count: 1e5 },
    { label: '324² → 1024², 4·10⁵ → 4·10⁶ points', small: [324, 324], large: [1024, 1024], count: 4e5 },
    { label: '46³ → 99³, 2·10⁵ → 2·10⁶ points', small: [46, 46, 46], large: [99, 99, 99], count: 2e5 },
  ];
  const data = [];
  for (const { label, small, large, count } of pairs) {
    for (const type of [1, 2] as const) {
      const [before, after] = [uniform(type, small, count), uniform(type, large, 10 * count)].map((problem) => {
        const call = callOf(problem, forTolerance(makeData(problem), 1e-6), 1e-6);
        return () => time(call);
      });
      data.push({ label: `Type ${type}, ${label}`, ...(await bestInTurn({ before, after }, 6)) });
    }
  }
  const rows = data.map(({ label, before, after }) => [label, ...[before, after, after / before].map(figure)]);
  return {
    data,
    markdown: `Ten times the points and modes, at 1e-6:\n\n${table(['Case', 'Before, ms', 'After, ms', 'Factor'], rows)}`,
  };
}

function gridBytes({ type, size }: Case, { points, frequencies, input }: Data, tolerance: number): number {
  using scope = new Scope();
  const common = { points: loadPoints(scope, points, 'points'), precision: precisionOf(input.data), tolerance };
  if (type === 3)
    return createFreeTransform(scope, { ...common, frequencies: loadPoints(scope, frequencies, 'frequencies') })
      .gridBytes;
  return createModeTransform(scope, { ...common, modes: size.modes, order: 'centered' }).gridBytes;
}

function memory(): Part {
  const data = Object.values(sizes).map((size) => {
    const types = size.count === 1e6 ? ([1, 2, 3] as const) : ([1, 2] as const);
    const runs = types.flatMap((type) => {
      const problem: Case = { type, size, layout: 'uniform' };
      const single = makeData(problem);
      return tolerances.map((tolerance) => {
        const data = forTolerance(single, tolerance);
        let output = 0;
        const peak = peakMemoryOf(() => (output = callOf(problem, data, tolerance)().data.byteLength));
        const inputs = [...data.points, ...data.frequencies, data.input.data].reduce(
          (sum, array) => sum + array.byteLength,
          0,
        );
        return { type, tolerance, peak, needed: inputs + output + gridBytes(problem, data, tolerance) };
      });
    });
    return { label: size.label, runs };
  });
  const rows = data.map(({ label, runs }) => {
    const { type, tolerance, peak, needed } = runs.reduce((a, b) => (b.peak / b.needed > a.peak / a.needed ? b : a));
    return [
      `Type ${type}, ${label}, ${precisionLabel(tolerance)}`,
      ...[peak / 1e6, needed / 1e6, peak / needed].map(figure),
    ];
  });
  const header = ['Case', 'Peak, MB', 'Inputs, output and fine grid, MB', 'Ratio'];
  return {
    data,
    markdown: `The module's peak memory in a one-off call, for the worst type and tolerance of each size:\n\n${table(header, rows)}`,
  };
}

async function tinyCalls(peer: Peer): Promise<Part> {
  const data = [];
  for (const type of [1, 2, 3] as const) {
    const problem = uniform(type, [64], 100);
    const race = await Race.start(peer, problem, forTolerance(makeData(problem), 1e-9), 1e-9);
    data.push({ type, ...(await race.wholeCalls(2000)).times });
  }
  const rows = data.map(({ type, offgrid, finufft, ducc0 }) => [
    `Type ${type}`,
    ...[offgrid, finufft, ducc0].map((ms) => figure(1000 * ms)),
  ]);
  return {
    data,
    markdown: `A one-off call with 100 points and 64 modes at 1e-9, in microseconds:\n\n${table(['Case', 'offgrid', 'FINUFFT', 'ducc0'], rows)}`,
  };
}

export const nufftScalingSuite: Suite = {
  name: 'nufft-scaling',
  title: "The NUFFT's growth, memory and overhead",
  peers: ['finufft', 'ducc0'],

  async run({ startPeer, wants }) {
    const parts: Record<string, Part> = {};
    if (wants('growth')) parts.growth = await growth();
    if (wants('memory')) parts.memory = memory();
    if (wants('tiny')) parts.tiny = await tinyCalls(startPeer('nufft_peers'));
    return {
      markdown: Object.values(parts)
        .map(({ markdown }) => markdown)
        .join('\n\n'),
      data: Object.fromEntries(Object.entries(parts).map(([name, { data }]) => [name, data])),
    };
  },
};
