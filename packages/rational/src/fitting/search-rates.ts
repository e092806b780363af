import { dot, type Progress } from '@offgrid/core-wasm/internal';
import { GONE } from './decay-problem.js';
import { fitCoefficients, type ModalFit, type ModalProblem, type Mode } from './modal-fit.js';
import { refine } from './refine.js';

export interface RateSearch {
  readonly problem: ModalProblem;
  /** The same data, or a short summary of them. */
  readonly summary: ModalProblem;
  readonly fastestRate: number;
  readonly terms: number | undefined;
  readonly most: number;
  readonly tolerance: number;
  readonly report: Progress;
}

/** A term is kept if noise alone would lower the residual as much less often than this. */
const FALSE_ALARM = 1e-3;

/** Adds one decay at a time, each started in every gap between the rates so far, since a poor start finds a poor fit. */
export function searchRates(search: RateSearch): ModalFit {
  const { problem, summary, terms, most, tolerance, report } = search;
  const { data, fixed } = problem;
  const goal = Math.max(tolerance, 1e-15) ** 2 * dot(data.data, data.data);
  let best = fitCoefficients(problem, []);
  for (let count = 1; count <= (terms ?? most); count++) {
    if (terms === undefined && best.squares <= goal) break;
    const poll = (): void => report((count - 1) / (terms ?? most));
    const start = startsFor(best.modes, search.fastestRate)
      .map((mode) => refine(summary, [...best.modes, mode], { passes: 60, gain: 1e-6, poll }))
      .reduce((a, b) => (b.squares < a.squares ? b : a));
    const trial = refine(problem, start.modes, { passes: data.rows > 1e4 ? 20 : 300, gain: 0, poll });
    // The F test for two more unknowns has this closed form.
    const chance = (trial.squares / best.squares) ** ((data.rows - fixed.columns - 2 * count) / 2);
    if (terms === undefined && !(chance < FALSE_ALARM || trial.squares <= goal)) break;
    best = trial;
  }
  return best;
}

function startsFor(modes: readonly Mode[], fastestRate: number): Mode[] {
  const known = modes.map(({ re }) => Math.max(0.01, -re)).sort((a, b) => a - b);
  // Its lifetime is the second time.
  const fast = fastestRate / GONE;
  const between = known.slice(1).map((rate, i) => Math.sqrt(rate * known[i]));
  const last = known.at(-1);
  const outside = last === undefined ? [3, Math.sqrt(3 * fast)] : [known[0] / 4, 4 * last, Math.sqrt(last * fast)];
  return [...between, ...outside, fast].map((rate) => ({ re: -rate, im: 0, isReal: true, origin: 0 }));
}
