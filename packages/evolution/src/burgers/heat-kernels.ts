// The kernels of the semigroup form, as sums of shifts: (A.12) of Haut, Beylkin and Monzón (2013). Lengths are in units
// of the heat kernel's width √(2ν Δt) and times in units of the step, so one set of weights serves every step.
import { Scope, asMatrix, gaussRule, solveLeastSquares, tabulate } from '@offgrid/core-wasm/internal';
import { interpolation } from '../lagrange.js';

/** The weights are good for functions whose poles are at least this far from the real line. */
export const CLEARANCE = 3;
export const TIME_NODES = 4;
/** The shifts to each side crowd toward 0, where the nonlinear term's kernel jumps. Fitted, for an error of 1e-12. */
const [SIDE, REACH, CROWDING] = [12, 7, 2];
/** The weights are fitted at this many wavenumbers, up to where such a function's spectrum is below rounding. */
const [SAMPLES, HIGHEST] = [120, 36 / CLEARANCE];
const TIME_RULE = 40;

/** What gives the solution at one time within the step. Each list has a weight for every shift. */
export interface Kernels {
  /** Diffuses the start. */
  readonly heat: Float64Array;
  /** For each node in time, what the square of the solution there adds. They lack the factor Δt / (2 × width). */
  readonly advection: readonly Float64Array[];
}

export const shifts: Float64Array = /* @__PURE__ */ tabulate(2 * SIDE, (p) => {
  const place = (p + 0.5) / SIDE - 1;
  return (REACH * Math.sinh(CROWDING * place)) / Math.sinh(CROWDING);
});

let made: Kernels[] | undefined;

/** At each of Gauss's nodes in time, and then at the end of the step. */
export function heatKernels(): readonly Kernels[] {
  const nodes = [...gaussRule(TIME_NODES).nodes];
  return (made ??= [...nodes, 1].map((time) => kernelsAt(time, nodes)));
}

function kernelsAt(time: number, nodes: readonly number[]): Kernels {
  const rule = gaussRule(TIME_RULE);
  const moments = Array.from(rule.nodes, (node) => node * time);
  const polynomials = interpolation(nodes, moments);
  const decay = (k: number, duration: number): number => Math.exp((-k * k * duration) / 2);
  const duhamel = (k: number, j: number): number =>
    moments.reduce((sum, moment, q) => sum + time * rule.weights[q] * decay(k, time - moment) * polynomials[q][j], 0);
  return {
    heat: weightsFor((k) => decay(k, time), 'even'),
    advection: nodes.map((_, j) => weightsFor((k) => k * duhamel(k, j), 'odd')),
  };
}

/** The weights for which Σ weight × cos(k × shift) is the symbol, or for an odd kernel the like sum of sines. */
function weightsFor(symbol: (k: number) => number, parity: 'even' | 'odd'): Float64Array {
  using scope = new Scope();
  const wave = parity === 'even' ? Math.cos : Math.sin;
  const wavenumbers = tabulate(SAMPLES, (i) => HIGHEST * (i / SAMPLES) ** 2);
  const weighted = (f: (k: number) => number): number[] =>
    Array.from(wavenumbers, (k) => f(k) * Math.exp(-CLEARANCE * k));
  const columns = [...shifts.subarray(SIDE)].flatMap((shift) => weighted((k) => 2 * wave(k * shift)));
  const basis = asMatrix(scope.copy(Float64Array, columns), SAMPLES, SIDE, false);
  const target = asMatrix(scope.copy(Float64Array, weighted(symbol)), SAMPLES, 1, false);
  const right = solveLeastSquares(scope, basis, target).solution.data;
  const sign = parity === 'even' ? 1 : -1;
  return tabulate(2 * SIDE, (p) => (p < SIDE ? sign * right[SIDE - 1 - p] : right[p - SIDE]));
}
