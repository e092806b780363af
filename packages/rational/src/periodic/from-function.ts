import type { Complex, OffgridError } from '@offgrid/core-wasm';
import { gaussRule } from '@offgrid/core-wasm/internal';
import { termsOf, type Terms } from '../coneig/terms.js';
import { minus, modulus, scaled, times } from '../fitting/numbers.js';
import type { Periodic } from './algebra.js';
import { REACH, integralOf, resolve, valueOf, type Panel } from './panels.js';
import { reduceTerms } from './reduce.js';

type Rule = readonly { node: number; weight: number }[];

/** No continuous function follows a jump, so poles stop at this distance from one, over the tolerance's digits. */
const JUMP_DEPTH = 1e-9;
/** In the logarithm of the height, the length of one quadrature rule on a vertical path. */
const SPAN = 2;

/**
 * A function on [0, 1] that is smooth between breakpoints, as few poles.
 *
 * Its Fourier coefficient ∫ f(x) exp(2πikx) dx is taken, panel by panel, along a path above the real line: up, across
 * and down. A quadrature node at x + iy then is a term with the exponent 2π(y − ix). Neighbouring panels share their
 * vertical path, and cancel on it unless the function breaks there. The reduction does the rest.
 */
export function fromFunction(
  f: (x: number) => number,
  breakpoints: readonly number[],
  tolerance: number,
  poll: () => void,
): Periodic {
  const ends = [...new Set([0, ...breakpoints, 1])].sort((a, b) => a - b);
  const resolveTo = (slack: number): { slack: number; panels: Panel[] } => ({
    slack,
    panels: ends.slice(1).flatMap((to, i) => {
      poll();
      return resolve(f, ends[i], to, slack);
    }),
  });
  let resolved;
  try {
    resolved = resolveTo(tolerance / 200);
  } catch (error) {
    // The function's own noise may need more of the tolerance, at the price of a pole or two.
    if ((error as OffgridError).code !== 'not-converged') throw error;
    resolved = resolveTo(tolerance / 7);
  }
  const { slack, panels } = resolved;
  const terms = termsOnPaths(panels, slack);
  const constant = panels.reduce((sum, panel) => sum + integralOf(panel), 0);
  return { constant, ...reduceTerms(terms, tolerance - 5 * slack, poll) };
}

function termsOnPaths(panels: readonly Panel[], slack: number): Terms {
  const parts: number[] = [];
  const add = (x: number, y: number, weight: Complex): void => {
    const [decay, angle] = [2 * Math.PI * y, 2 * Math.PI * (x - Math.round(x))];
    const { re, im } = times(weight, scaled({ re: Math.cos(angle), im: Math.sin(angle) }, Math.exp(-decay)));
    parts.push(re, im, decay, -angle);
  };
  const { nodes, weights } = gaussRule(14);
  const rule: Rule = Array.from(nodes, (node, q) => ({ node, weight: weights[q] }));
  panels.forEach((panel, i) => {
    const [quarter, height] = [(panel.to - panel.from) / 4, heightOf(panel)];
    for (let part = 0; part < 4; part++) {
      for (const { node, weight } of rule) {
        const x = panel.from + quarter * (part + node);
        add(x, height, scaled(valueOf(panel, x, height), quarter * weight));
      }
    }
    climb(panels[(i || panels.length) - 1], panel, rule, slack, (y, weight) => add(panel.from, y, weight));
  });
  return termsOf(parts);
}

function heightOf({ from, to }: Panel): number {
  return REACH * (to - from);
}

/** The nodes of the vertical path between two panels, which the right one goes up and the left one down. */
function climb(left: Panel, right: Panel, rule: Rule, slack: number, add: (y: number, weight: Complex) => void): void {
  const zero = { re: 0, im: 0 };
  const jumpAt = (y: number): Complex =>
    minus(
      y <= heightOf(right) ? valueOf(right, right.from, y) : zero,
      y <= heightOf(left) ? valueOf(left, left.to, y) : zero,
    );
  const integrate = (bottom: number, top: number): void => {
    const span = Math.log(top / bottom);
    for (const { node, weight } of rule) {
      const y = bottom * Math.exp(span * node);
      add(y, times(jumpAt(y), { re: 0, im: y * span * weight }));
    }
  };
  const [shared, tallest] = [heightOf(left), heightOf(right)].sort((a, b) => a - b);
  for (let top = tallest; top > shared; top *= Math.exp(-SPAN)) integrate(Math.max(shared, top * Math.exp(-SPAN)), top);

  // Panels that only disagree by their own errors are joined.
  const size = Math.max(...[left, right].flatMap(({ coefficients }) => coefficients.map(Math.abs)));
  const step = modulus(jumpAt(0));
  const isJump = step > 10 * slack + 1e-13 * size;
  const lowest = isJump ? (JUMP_DEPTH * slack) / step : 0;
  const matters = (y: number): boolean => isJump || modulus(minus(jumpAt(y), jumpAt(0))) > slack + 4e-16 * size;
  for (let top = shared; top > lowest && (matters(top) || matters(top / 2)); top *= Math.exp(-SPAN)) {
    integrate(top * Math.exp(-SPAN), top);
  }
}
