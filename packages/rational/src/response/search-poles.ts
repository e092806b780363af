import { Scope, dot } from '@offgrid/core-wasm/internal';
import { fitCoefficients, residualsOf, type ModalFit, type Mode } from '../fitting/modal-fit.js';
import { ascending } from '../fitting/numbers.js';
import { refine } from '../fitting/refine.js';
import { columnOf } from '../fitting/triangle.js';
import { relocate } from './relocate.js';
import { strongest, type ResponseProblem } from './response-problem.js';

interface Effort {
  readonly relocations: number;
  readonly passes: number;
  readonly poll: () => void;
}

/** The best fit found with this many poles. */
export function fitWithPoles(problem: ResponseProblem, count: number, poll: () => void): ModalFit {
  return improve(problem, spreadPoles(problem, count), { relocations: 30, passes: 30, poll });
}

/** Relocates the poles until that stops helping, then descends to the nearest optimum, which relocation only nears. */
export function improve(
  problem: ResponseProblem,
  start: readonly Mode[],
  { relocations, passes, poll }: Effort,
): ModalFit {
  let best = fitCoefficients(problem, start);
  let poles = start;
  for (let step = 0, stalls = 0; step < relocations && stalls < 2; step++) {
    poles = relocate(strongest(problem, countAbove(problem, best.squares)), poles);
    const trial = fitCoefficients(problem, poles);
    stalls = trial.squares < 0.9 * best.squares ? 0 : stalls + 1;
    if (trial.squares < best.squares) best = trial;
    poll();
  }
  return refine(problem, best.modes, { gain: 1e-3, passes, poll });
}

/** The mixtures that matter at this error: those after them hold less, all together, than a tenth of it. */
function countAbove({ data }: ResponseProblem, squares: number): number {
  let count = data.columns;
  for (let rest = 0; count > 1; count--) {
    const column = columnOf(data, count - 1);
    rest += dot(column, column);
    if (rest > squares / 10) break;
  }
  return count;
}

function pairAt(frequency: number, damping: number): Mode {
  return { re: -damping, im: frequency, isReal: false, origin: 0 };
}

/** Lightly damped pairs, as dense as the samples are, so that a logarithmic sweep gets a logarithmic start. */
function spreadPoles({ frequencies }: ResponseProblem, count: number): Mode[] {
  const sorted = frequencies.filter((frequency) => frequency > 0).sort();
  const pairs = Math.floor(count / 2);
  const poles = Array.from({ length: pairs }, (_, j) => {
    const place = ((j + 0.5) / pairs) * (sorted.length - 1);
    const below = Math.floor(place);
    const frequency = sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
    return pairAt(frequency, frequency / 100);
  });
  return count % 2 ? [...poles, { re: -sorted[sorted.length >> 1], im: 0, isReal: true, origin: 0 }] : poles;
}

/** The fit's poles and `count` more, at the frequencies where it is worst. */
export function addPoles(problem: ResponseProblem, fit: ModalFit, count: number): Mode[] {
  using scope = new Scope();
  const { frequencies } = problem;
  const residuals = residualsOf(scope, problem, fit);
  const misfit = new Float64Array(frequencies.length);
  residuals.data.forEach((part, i) => (misfit[(i % residuals.stride) >> 1] += part * part));
  const order = ascending(frequencies);
  const heights = order.map((k) => (frequencies[k] > 0 ? misfit[k] : -1));

  const poles = [...fit.modes];
  for (let left = count; left > 0; left -= 2) {
    const peak = heights.reduce((best, height, k) => (height > heights[best] ? k : best), heights.length - 1);
    let [low, high] = [Math.max(0, peak - 1), Math.min(heights.length - 1, peak + 1)];
    while (low > 0 && heights[low] > heights[peak] / 2) low--;
    while (high < heights.length - 1 && heights[high] > heights[peak] / 2) high++;
    heights.fill(0, low, high + 1);
    const frequency = frequencies[order[peak]];
    const damping = Math.max(1e-6 * frequency, (frequencies[order[high]] - frequencies[order[low]]) / 2);
    poles.push(left > 1 ? pairAt(frequency, damping) : { re: -frequency, im: 0, isReal: true, origin: 0 });
  }
  return poles;
}
