import { useThreads } from '@offgrid/core-wasm';
import { ShallowWater } from '@offgrid/evolution';
import { errorFigure, figure, table } from '../format.js';
import type { Context, Suite } from '../suite.js';
import { time } from '../timing.js';
import { TOLERANCE, bumpStart, checkPoints, exactWater, largestInAnyField, waterStart } from '../waves/experiments.js';
import { ORDER } from '../waves/explicit.js';

/** `marks` are the counts of steps after which the error is measured. */
const cases = [
  { label: 'Sines, 6 × 6, steps of 3', start: waterStart(1), elements: 6, step: 3, marks: [1, 3, 10] },
  {
    label: 'A bump, 12 × 12, steps of 1',
    start: bumpStart,
    elements: 12,
    step: 1,
    marks: [1, 3, 10, 30, 100, 200, 300],
  },
];

interface Row {
  label: string;
  steps: number;
  error: number;
  drift: number;
  seconds: number;
}

function follow({ label, start, elements, step, marks }: (typeof cases)[number], log: Context['log']): Row[] {
  const points = checkPoints();
  const exactAt = exactWater(start, 1, points);
  using solver = new ShallowWater({ elements, order: ORDER, coriolis: 1, step, tolerance: TOLERANCE });
  let state = solver.project(start);
  const energy = solver.energy(state);
  let [taken, seconds] = [0, 0];
  return marks.map((steps) => {
    for (; taken < steps; taken++) seconds += time(() => (state = solver.advance(state))) / 1000;
    const error = largestInAnyField(Object.values(solver.evaluate(state, points)), exactAt(steps * step));
    log(`${label}: error ${errorFigure(error)} at step ${steps}`);
    return { label, steps, error, drift: solver.energy(state) / energy - 1, seconds };
  });
}

export const longWavesSuite: Suite = {
  name: 'waves-long',
  title: 'Waves over 300 steps',
  peers: [],

  async run({ wants, log }: Context) {
    const threads = await useThreads(2);
    const rows = cases.filter(({ label }) => wants(label)).flatMap((experiment) => follow(experiment, log));
    const cells = rows.map(({ label, steps, error, drift, seconds }) => [
      label,
      String(steps),
      ...[error, error / steps, drift].map(errorFigure),
      figure(seconds),
    ]);
    const markdown = [
      `The first and third shallow-water experiments of Haut, Babb, Martinsson and Wingate (2014), on elements of order ` +
        `${ORDER} at tolerance ${TOLERANCE}, on ${threads} threads. The error is the largest of any field, against ` +
        'Fourier modes. In the paper, the first stays below 1e-8 and the third grows linearly.',
      table(['Start', 'Steps', 'Error', 'For each step', 'Relative change of energy', 'Seconds'], cells),
    ].join('\n\n');
    return { markdown, data: rows };
  },
};
