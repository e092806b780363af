import { aaa, fitResponse } from '@offgrid/rational';
import { aaaCases, networkCases } from '../fitting/cases.js';
import { errorFigure, figure, table } from '../format.js';
import type { Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

interface Run {
  time: number;
  terms: number;
  error: number;
}

interface Race {
  label: string;
  ours: Run;
  theirs: Run;
}

const TOLERANCE = 1e-12;

/** The engine compiles hot code well only after many calls. */
const WARM_UP = 500;

/** A quick case gets more rounds. */
async function race(label: string, ours: () => Omit<Run, 'time'>, theirs: () => Promise<Run>): Promise<Race> {
  const [own, other] = [ours(), await theirs()];
  for (let spent = 0; spent < WARM_UP;) spent += time(ours);
  const rounds = Math.max(2, Math.min(30, Math.floor(1500 / other.time)));
  const best = await bestInTurn({ ours: () => time(ours), theirs: async () => (await theirs()).time }, rounds);
  return { label, ours: { ...own, time: best.ours }, theirs: { ...other, time: Math.min(other.time, best.theirs) } };
}

function tableOf(races: readonly Race[], peer: string, terms: string): string {
  const rows = races.map(({ label, ours, theirs }) => [
    label,
    ...[ours.time, theirs.time, ours.time / theirs.time].map(figure),
    `${ours.terms}, ${theirs.terms}`,
    `${errorFigure(ours.error)}, ${errorFigure(theirs.error)}`,
  ]);
  return table(['Case', 'offgrid', peer, 'Ratio', terms, 'Errors'], rows);
}

export const fittingSuite: Suite = {
  name: 'fitting',
  title: 'Rational fits',
  peers: ['scipy', 'scikit-rf'],

  async run({ startPeer, wants, log }) {
    const peer = startPeer('fitting_peers');
    const [approximations, networks]: Race[][] = [[], []];
    for (const [label, make] of Object.entries(aaaCases).filter(([label]) => wants(label))) {
      log(label);
      const { points, values } = make();
      const ours = (): Omit<Run, 'time'> => {
        const { weights, error } = aaa(points, values, { tolerance: TOLERANCE });
        return { terms: weights.shape[0], error };
      };
      approximations.push(await race(label, ours, () => peer.call('aaa', { points, values, tolerance: TOLERANCE })));
    }
    for (const [label, make] of Object.entries(networkCases).filter(([label]) => wants(label))) {
      const network = make();
      log(network ? label : `${label}: skipped, since ../shared/data lacks it`);
      if (!network) continue;
      const { frequencies, values, poles } = network;
      const ours = (): Omit<Run, 'time'> => {
        const fit = fitResponse(frequencies, values, { poles });
        return { terms: fit.poles.shape[0], error: fit.error };
      };
      networks.push(
        await race(label, ours, () => peer.call('vector_fit', { frequencies, values, poles: poles ?? null })),
      );
    }

    const markdown = `On one thread, in milliseconds, after ${WARM_UP} ms of warming up. In each pair of figures, offgrid's comes first.

\`aaa\` at a tolerance of ${TOLERANCE}, with poles, residues and zeros. The error is the largest at any sample.

${tableOf(approximations, 'SciPy', 'Terms')}

\`fitResponse\` against scikit-rf's \`vector_fit\`, or its \`auto_fit\` where the order is found. The error is the RMS over
all entries. The named files are scikit-rf's examples, and the other networks are synthetic, with noise of 1e-4.

${tableOf(networks, 'scikit-rf', 'Poles')}`;
    return { markdown, data: { approximations, networks } };
  },
};
