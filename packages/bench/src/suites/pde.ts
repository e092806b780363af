import { solveElliptic, solvePoisson, type GaussianMixture } from '@offgrid/mixture';
import { errorFigure, figure, table } from '../format.js';
import { fourierResidual } from '../pde/fourier-residual.js';
import { poissonErrors } from '../pde/poisson-errors.js';
import { ellipticProblem, poissonSource } from '../pde/problems.js';
import type { Context, Suite } from '../suite.js';
import { median, time } from '../timing.js';

const SEEDS = [1, 2, 3];

/** The dimension and our tolerance, and then the thesis's terms, residual, error and seconds, as far as it gives them. */
type Row = readonly [d: number, tolerance: number, terms: number, residual: number, error?: number, seconds?: number];

interface Experiment {
  readonly title: string;
  readonly rows: readonly Row[];
  /** Makes a problem, and gives its solver and a judge of the solution. */
  pose(
    d: number,
    seed: number,
  ): {
    solve(tolerance: number): GaussianMixture;
    judge(u: GaussianMixture): { residual: number; error?: number };
  };
}

const poisson =
  (size: number): Experiment['pose'] =>
  (d, seed) => {
    const source = poissonSource(d, size, seed);
    return { solve: (tolerance) => solvePoisson(source, { tolerance }), judge: (u) => poissonErrors(u, source) };
  };

const elliptic =
  (isAligned: boolean): Experiment['pose'] =>
  (d, seed) => {
    const { source, variation } = ellipticProblem(d, isAligned, seed);
    return {
      solve: (tolerance) => solveElliptic(source, { variation, mu: 1, tolerance }),
      judge: (u) => ({ residual: fourierResidual(u, source, variation) }),
    };
  };

const experiments: readonly Experiment[] = [
  {
    title: 'Table 4.1: Poisson, one Gaussian',
    pose: poisson(1),
    rows: [
      [3, 1e-9, 183, 3.4e-8, 5.0e-10],
      [4, 1e-9, 223, 2.8e-7, 3.6e-9],
      [5, 1e-9, 204, 5.6e-8, 1.2e-9],
      [6, 1e-9, 194, 3.0e-7, 7.0e-9],
      [7, 1e-9, 206, 6.9e-8, 2.1e-9],
    ],
  },
  {
    title: 'Table 4.2: Poisson, 100 Gaussians',
    pose: poisson(100),
    rows: [
      [3, 1e-6, 4407, 7.4e-5, 4.2e-7, 86],
      [4, 1e-6, 5156, 5.5e-5, 9.3e-7, 180],
      [5, 1e-6, 5773, 1.6e-5, 1.3e-7, 240],
      [6, 1e-7, 6772, 1.1e-6, 2.2e-8, 280],
      [7, 1e-7, 7623, 8.1e-7, 2.4e-8, 380],
    ],
  },
  {
    title: 'Table 4.3: a variable coefficient, aligned',
    pose: elliptic(true),
    rows: [
      [3, 1e-6, 1184, 1.8e-6],
      [4, 3e-6, 2649, 3.5e-6],
      [5, 3e-6, 3640, 3.8e-6],
      [6, 3e-5, 4377, 8.0e-5],
      [7, 3e-5, 5573, 2.5e-5],
    ],
  },
  {
    title: 'Table 4.4: a variable coefficient, not aligned',
    pose: elliptic(false),
    rows: [
      [3, 3e-7, 2586, 8.1e-7],
      [4, 1e-6, 6883, 1.9e-6],
      [5, 1e-6, 11793, 2.4e-6],
      [6, 3e-5, 18205, 6.7e-5],
    ],
  },
];

function measure(
  { pose }: Experiment,
  [d, tolerance]: Row,
): Record<'terms' | 'residual' | 'error' | 'seconds', number> {
  const runs = SEEDS.map((seed) => {
    const { solve, judge } = pose(d, seed);
    let u!: GaussianMixture;
    const seconds = time(() => (u = solve(tolerance))) / 1000;
    return { error: NaN, ...judge(u), terms: u.size, seconds };
  });
  const [terms, residual, error, seconds] = (['terms', 'residual', 'error', 'seconds'] as const).map((name) =>
    median(runs.map((run) => run[name])),
  );
  return { terms, residual, error, seconds };
}

export const pdeSuite: Suite = {
  name: 'pde',
  title: 'Elliptic equations in three to seven dimensions',
  peers: [],

  async run({ wants, log }: Context) {
    const sections = [
      `The random problems of Yang (2018), on one thread, as medians over ${SEEDS.length} seeds. The thesis's figures are in
brackets; its times are of Fortran on an i7-6700. Poisson's residual is −Δu − f along the source's axes, and its error is
against a solution at a tolerance of 1e-13. With a variable coefficient the residual is taken in Fourier space. Each is
relative to the largest value of f, or of u.`,
    ];
    const data: Record<string, unknown> = {};
    const beside = (ours: number, theirs: number | undefined, format: (value: number) => string): string =>
      format(ours) + (theirs === undefined ? '' : ` (${format(theirs)})`);
    for (const experiment of experiments) {
      const { title, rows } = experiment;
      const hasErrors = rows[0][4] !== undefined;
      const cells = rows.flatMap((row) => {
        const [d, tolerance, terms, residual, error, seconds] = row;
        const label = `${title}, d = ${d}`;
        if (!wants(label)) return [];
        log(label);
        const ours = measure(experiment, row);
        data[label] = { tolerance, ...ours };
        const errors = [
          beside(ours.residual, residual, errorFigure),
          ...(hasErrors ? [beside(ours.error, error, errorFigure)] : []),
        ];
        return [
          [
            `d = ${d}`,
            tolerance.toExponential(0),
            beside(ours.terms, terms, String),
            ...errors,
            beside(ours.seconds, seconds, figure),
          ],
        ];
      });
      const header = [title, 'Tolerance', 'Terms', 'Residual', ...(hasErrors ? ['Error'] : []), 'Seconds'];
      if (cells.length) sections.push(table(header, cells));
    }
    return { markdown: sections.join('\n\n'), data };
  },
};
