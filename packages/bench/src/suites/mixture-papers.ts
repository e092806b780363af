import { errorFigure, figure, table } from '../format.js';
import {
  FIGURES_6_1_AND_6_2,
  TABLE_6_1,
  densityOnLine,
  densityOnPlane,
  equivalentsOnSphere,
} from '../mixture/papers.js';
import { medianOver, randomAtoms, skeletonOfDisc, type Trial } from '../mixture/papers.js';
import type { Suite } from '../suite.js';

interface Case {
  label: string;
  /** What the thesis reports. */
  terms: number;
  error?: number;
  seeds: number;
  perform(seed: number): Trial;
}

const reductions = [
  { method: 'cholesky', tolerance: 2e-6, terms: 121 },
  { method: 'cholesky', tolerance: 1e-7, terms: 121 },
  { method: 'gram-schmidt', tolerance: 2e-6, terms: 122 },
  { method: 'gram-schmidt', tolerance: 1e-7, terms: 122 },
  { method: 'frequency', tolerance: 2e-6, terms: 273 },
  { method: 'frequency', tolerance: 1e-12, terms: 273 },
] as const;

const cases: Case[] = [
  ...reductions.map(({ terms, ...options }) => ({
    label: `2.5: ${options.method} at ${options.tolerance.toExponential()}`,
    terms,
    seeds: 5,
    perform: (seed: number) => randomAtoms(options, seed),
  })),
  ...(['kde', 'reduce'] as const).map((route) => ({
    label: `5.1: by \`${route}\``,
    terms: 102,
    error: 1e-7,
    seeds: 5,
    perform: (seed: number) => densityOnLine(route, seed),
  })),
  ...[2, 3, 4, 8, 16].map((d) => ({
    label: `5.2: d = ${d}`,
    terms: 2000,
    error: 1.2e-3,
    seeds: 3,
    perform: (seed: number) => densityOnPlane(d, seed),
  })),
  ...TABLE_6_1.map(({ d, terms, error }) => ({
    label: `Table 6.1: d = ${d}`,
    terms,
    error,
    seeds: 5,
    perform: (seed: number) => skeletonOfDisc(d, error, seed),
  })),
  ...FIGURES_6_1_AND_6_2.map(({ d, terms, error }) => ({
    label: `6.2: d = ${d}`,
    terms,
    error,
    seeds: 5,
    perform: (seed: number) => equivalentsOnSphere(d, error, seed),
  })),
];

export const mixturePapersSuite: Suite = {
  name: 'mixture-papers',
  title: "Mixtures: the thesis's experiments",
  peers: [],

  async run({ wants, log }) {
    const results = cases
      .filter(({ label }) => wants(label))
      .map(({ label, terms, error, seeds, perform }) => {
        log(label);
        return { label, thesis: { terms, error }, ours: medianOver(seeds, perform) };
      });
    const rows = results.map(({ label, thesis, ours }) => [
      label,
      String(ours.terms),
      String(thesis.terms),
      errorFigure(ours.error),
      thesis.error ? errorFigure(thesis.error) : '',
      figure(ours.seconds),
    ]);
    const markdown = `The sections of Yang (2018), on one thread: medians over five seeds, or three for 5.2. Errors are the largest against
the plain sum, relative to its peak, but absolute in 5.2 as in the thesis. From 5.1 on, the tolerance is the thesis's error.
The mixture of 2.5, as stated, needs about 200 terms by any of the methods, which is more than the thesis reports for two of them.

${table(['Section', 'Terms', 'In the thesis', 'Error', 'In the thesis', 'Seconds'], rows)}`;
    return { markdown, data: results };
  },
};
