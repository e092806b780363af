import { Scope, dot, type Progress } from '@offgrid/core-wasm/internal';
import { fitCoefficients, residualsOf, widthOf, type ModalFit } from '../fitting/modal-fit.js';
import { ascending, complexAt, modulus, sum, times } from '../fitting/numbers.js';
import { columnOf } from '../fitting/triangle.js';
import type { ResponseProblem } from './response-problem.js';
import { addPoles, fitWithPoles, improve } from './search-poles.js';

export interface OrderSearch {
  readonly problem: ResponseProblem;
  /** The same problem, condensed. */
  readonly mixtures: ResponseProblem;
  /** The sum of squares that is small enough. */
  readonly goal: number;
  readonly most: number;
  readonly report: Progress;
}

interface Candidate {
  /** To the mixtures. */
  readonly fit: ModalFit;
  readonly order: number;
  /** Lower is better. */
  readonly score: number;
  readonly meetsGoal: boolean;
}

/**
 * Adds poles where the fit is worst, until it meets the goal or more poles only fit noise, as the Bayesian information
 * criterion judges. The order grows by a fifth at a time, and the last such step is then searched.
 */
export function chooseOrder({ problem, mixtures, goal, most, report }: OrderSearch): ModalFit {
  const { rows, columns } = mixtures.data;
  const pricePerPole = ((columns + 1) * Math.log(rows * columns)) / (rows * columns);
  const judge = (fit: ModalFit): Candidate => {
    const { squares } = fitCoefficients(problem, fit.modes);
    const order = widthOf(fit.modes);
    return { fit, order, score: Math.log(Math.max(squares, goal)) + pricePerPole * order, meetsGoal: squares <= goal };
  };
  const isBetter = (a: Candidate, b: Candidate): boolean =>
    a.meetsGoal === b.meetsGoal ? a.score < b.score : a.meetsGoal;
  let last = judge(fitCoefficients(mixtures, []));
  const poll = (): void => report(last.order / most);
  const grow = ({ fit, order }: Candidate, to: number): Candidate =>
    judge(improve(mixtures, addPoles(mixtures, fit, to - order), { relocations: 3, passes: 5, poll }));

  let [best, before] = [last, last];
  // With as many poles as frequencies, even noise is fitted well.
  const limit = Math.min(most, Math.max(2, Math.floor(rows / 3)));
  const isPromising = (): boolean => last.order < 1.25 * best.order + 10 || leavesSignal(mixtures, best.fit);
  while (!last.meetsGoal && last.order < limit && isPromising()) {
    const next = grow(last, Math.min(limit, last.order + (last.order < 8 ? 1 : 2 * Math.ceil(last.order / 10))));
    if (isBetter(next, best)) [best, before] = [next, last];
    last = next;
  }
  // A fresh start often escapes the optimum that growth was led into.
  for (let low = before.order, high = best.order; high - low > 1;) {
    const order = Math.ceil((low + high) / 2);
    const trial = [grow(before, order), judge(fitWithPoles(mixtures, order, poll))].reduce((a, b) =>
      isBetter(b, a) ? b : a,
    );
    if (isBetter(trial, best)) [best, high] = [trial, order];
    else low = order;
  }
  return improve(mixtures, best.fit.modes, { relocations: 0, passes: best.meetsGoal ? 1 : 30, poll });
}

/**
 * Whether the residual is large and moves smoothly with frequency. A long cable's first poles gain next to nothing, as
 * they would on noise, but its samples follow from their neighbours.
 */
function leavesSignal(problem: ResponseProblem, fit: ModalFit): boolean {
  const { data, frequencies } = problem;
  if (fit.squares < 0.01 * dot(data.data, data.data)) return false;
  using scope = new Scope();
  const residuals = residualsOf(scope, problem, fit);
  const order = ascending(frequencies);
  let correlation = 0;
  for (let response = 0; response < data.columns; response++) {
    const column = columnOf(residuals, response);
    const turns = order.slice(1).map((k, before) => {
      const { re, im } = complexAt(column, order[before]);
      return times(complexAt(column, k), { re, im: -im });
    });
    correlation += modulus(sum(turns));
  }
  return correlation > 0.5 * fit.squares;
}
