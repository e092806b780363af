import { useThreads, type NDArray } from '@offgrid/core-wasm';
import { timeKernels } from '@offgrid/core-wasm/internal';
import { NufftPlan, nufft1, nufft2, nufft3 } from '@offgrid/nufft';
import { relativeError } from '../relative-error.js';
import type { Peer } from '../peer.js';
import { seededRandom } from '../random.js';
import { bestInTurn, time } from '../timing.js';
import type { Case, Data } from './cases.js';
import { directSum, modeFrequencies, pick } from './direct-sum.js';

export const peerNames = ['finufft', 'ducc0'] as const;
export type Times = Record<'offgrid' | (typeof peerNames)[number], number>;

/** Some outputs, and their direct sums. */
export interface Reference {
  chosen: number[];
  sums: Float64Array;
}

const stagesOfKernels = {
  sort: /^(findRange|foldAngles|countBuckets|dealPoints|orderTiles|permute)/,
  spread: /^(clearBytes|spreadPoints|interpolatePoints|sumCopies)/,
  fft: /^fft/,
};
export type Stages = Record<keyof typeof stagesOfKernels | 'rest', number>;

export function referenceFor({ type, size }: Case, { points, frequencies, input }: Data): Reference {
  const spectrum = type === 3 ? frequencies : modeFrequencies(size.modes);
  const [sources, targets] = type === 2 ? [spectrum, points] : [points, spectrum];
  const random = seededRandom(40);
  const length = Math.max(32, Math.min(400, Math.round(1e8 / sources[0].length)));
  const chosen = Array.from({ length }, () => Math.floor(random() * targets[0].length));
  return { chosen, sums: directSum(sources, input.data, targets, chosen, type === 2 ? -1 : 1) };
}

/** Our one-off call. */
export function callOf({ type, size }: Case, { points, frequencies, input }: Data, tolerance: number): () => NDArray {
  if (type === 1) return () => nufft1(points, input, size.modes, { tolerance });
  if (type === 2) return () => nufft2(points, input, { tolerance });
  return () => nufft3(points, input, frequencies, { tolerance });
}

/** One case at one tolerance, loaded on both sides. */
export class Race {
  private constructor(
    private readonly peer: Peer,
    private readonly problem: Case,
    private readonly data: Data,
    private readonly tolerance: number,
  ) {}

  static async start(peer: Peer, problem: Case, data: Data, tolerance: number): Promise<Race> {
    const { points, frequencies, input } = data;
    await peer.call('load', {
      kind: problem.type,
      modes: problem.size.modes,
      points,
      frequencies,
      data: input,
      tolerance,
    });
    return new Race(peer, problem, data, tolerance);
  }

  /** The whole call from the caller's arrays, and our fastest round by stage. */
  async wholeCalls(rounds: number, threads: number = 1): Promise<{ times: Times; stages: Stages }> {
    await useThreads(threads);
    const call = callOf(this.problem, this.data, this.tolerance);
    const runs: { total: number; byKernel: Record<string, number> }[] = [];
    const offgrid = (): number => {
      let byKernel = {};
      const total = time(() => (byKernel = timeKernels(call)));
      runs.push({ total, byKernel });
      return total;
    };
    // The engine optimises a kernel only after it has run for a while, and fresh memory is mapped on first use.
    call();
    const times = await bestInTurn({ offgrid, ...this.#peers('call', { threads }) }, rounds);
    const { total, byKernel } = runs.reduce((a, b) => (b.total < a.total ? b : a));
    const [sort, spread, fft] = Object.values(stagesOfKernels).map((pattern) =>
      Object.entries(byKernel).reduce((sum, [name, spent]) => sum + (pattern.test(name) ? spent : 0), 0),
    );
    return { times, stages: { sort, spread, fft, rest: total - sort - spread - fft } };
  }

  /** A plan's repeated execution into an array that is reused, and each library's error. */
  async plans(rounds: number, { chosen, sums }: Reference): Promise<{ times: Times; errors: Times }> {
    const { problem, data, tolerance, peer } = this;
    const { type } = problem;
    using plan = new NufftPlan({
      type,
      points: data.points,
      tolerance,
      ...(type === 3 ? { frequencies: data.frequencies } : { modes: problem.size.modes }),
    });
    const out = plan.execute(data.input);
    for (const library of peerNames) await peer.call('make_plan', { library });
    const times = await bestInTurn(
      { offgrid: () => time(() => plan.execute(data.input, { out })), ...this.#peers('execute') },
      rounds,
    );
    const errorOf = async (library: string): Promise<number> =>
      relativeError((await peer.call<NDArray>('sample', { library, chosen })).data, sums);
    return {
      times,
      errors: {
        offgrid: relativeError(pick(out.data, chosen), sums),
        finufft: await errorOf('finufft'),
        ducc0: await errorOf('ducc0'),
      },
    };
  }

  #peers(name: string, args: object = {}): Record<(typeof peerNames)[number], () => Promise<number>> {
    const [finufft, ducc0] = peerNames.map((library) => () => this.peer.call<number>(name, { library, ...args }));
    return { finufft, ducc0 };
  }
}

/** Our time over the faster peer's. */
export function ratioOf({ offgrid, finufft, ducc0 }: Times): number {
  return offgrid / Math.min(finufft, ducc0);
}
