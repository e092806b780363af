import { Scope, kernels, requireMemory, tasksFor } from '@offgrid/core-wasm/internal';
import { countOf, heightsOf, mergeTerms, placePoles, type Terms } from '../coneig/terms.js';

/** constant + 2 Re Σ α / (exp(2πix) − γ) */
export interface Periodic extends Terms {
  readonly constant: number;
}

/**
 * Simple poles that stand in for a double one. `spacing` is relative to the distance to the circle, and balances
 * truncation against rounding. `error` is then relative to the double pole's height.
 */
const STENCILS = [
  { nodes: 3, spacing: 5e-6, error: 1e-10 },
  { nodes: 5, spacing: 4e-4, error: 1e-12 },
  { nodes: 7, spacing: 2e-3, error: 2e-13 },
];
type Stencil = (typeof STENCILS)[number];

const CHUNK = 64;
const TWO_PI = 2 * Math.PI;
/** What 2π lacks as a double. */
const TWO_PI_REST = 2.4492935982947064e-16;

/** f g by partial fractions. It is exact unless the factors share poles, and then aims at an error below `slack`. */
export function multiply(f: Periodic, g: Periodic, slack: number): Periodic {
  using scope = new Scope();
  const stencil = stencilFor(slack / (boundOf(f) * boundOf(g)));
  const { nodes, spacing } = stencil;
  const [first, second] = [f, g].map((factor) => ({
    poles: placePoles(scope, factor.exponents),
    residues: scope.copy(Float64Array, factor.residues),
    count: countOf(factor),
  }));
  const partOf = (own: typeof first, other: typeof first, otherConstant: number, nodes: number): Float64Array[] => {
    const moments = scope.allocate(Float64Array, 2 * nodes * own.count).fill(0);
    const means = scope.allocate(Float64Array, own.count);
    const others = { others: other.poles, otherResidues: other.residues, otherCount: other.count, otherConstant };
    const job = { ...own, ...others, moments, means, nodes, spacing, chunk: CHUNK };
    kernels.double.partialFractions(job, tasksFor(own.count, CHUNK));
    return [moments, means];
  };
  // The first factor's poles take the stencils of all the close pairs.
  const [moments, means] = partOf(first, second, g.constant, nodes);
  const [residues] = partOf(second, first, f.constant, 1);
  return {
    constant: means.reduce((sum, mean) => sum + mean, f.constant * g.constant),
    ...mergeTerms(placeStencils(scope, first.poles, moments, stencil), { residues, exponents: g.exponents }),
  };
}

/** f′, from d/dx α / (z − γ) = −2πi α (1 / (z − γ) + γ / (z − γ)²). */
export function differentiate(f: Terms, slack: number): Periodic {
  using scope = new Scope();
  const { residues, exponents } = f;
  const bound = heightsOf(f).reduce(
    (sum, height, j) => sum + (2 * TWO_PI * height) / -Math.expm1(-exponents[2 * j]),
    0,
  );
  const stencil = stencilFor(slack / bound);
  const moments = scope.allocate(Float64Array, stencil.nodes * residues.length).fill(0);
  const poles = placePoles(scope, exponents);
  for (let i = 0; i < residues.length; i += 2) {
    const [re, im] = [TWO_PI * residues[i + 1], -TWO_PI * residues[i]];
    const size = Math.exp(-exponents[i]) / ((stencil.spacing * -Math.expm1(-2 * exponents[i])) / 2);
    const [cos, sin] = [size * Math.cos(exponents[i + 1]), -size * Math.sin(exponents[i + 1])];
    moments.set([re, im, re * cos - im * sin, re * sin + im * cos], stencil.nodes * i);
  }
  return { constant: 0, ...mergeTerms(placeStencils(scope, poles, moments, stencil)) };
}

/** ∫₀¹ f(y) g(x − y) dy. Fourier coefficients multiply, so every pair of poles gives one, exactly. */
export function convolve(f: Periodic, g: Periodic): Periodic {
  const length = 2 * countOf(f) * countOf(g);
  // Whatever is done with the result needs about this much.
  requireMemory(100 * length, `the convolution of ${countOf(f)} poles with ${countOf(g)}`);
  const [residues, exponents] = [new Float64Array(length), new Float64Array(length)];
  for (let i = 0, at = 0; i < f.residues.length; i += 2) {
    for (let j = 0; j < g.residues.length; j += 2, at += 2) {
      residues[at] = f.residues[i] * g.residues[j] - f.residues[i + 1] * g.residues[j + 1];
      residues[at + 1] = f.residues[i] * g.residues[j + 1] + f.residues[i + 1] * g.residues[j];
      exponents[at] = f.exponents[i] + g.exponents[j];
      exponents[at + 1] = addAngles(f.exponents[i + 1], g.exponents[j + 1]);
    }
  }
  return { constant: f.constant * g.constant, residues, exponents };
}

/** The sum less its whole turns, rounded once. A small angle has more digits for a sharp feature's place. */
function addAngles(a: number, b: number): number {
  const sum = a + b;
  const turns = Math.round(sum / TWO_PI);
  if (turns === 0 || Math.abs(turns) > 2) return sum;
  const part = sum - a;
  return sum - turns * TWO_PI + (a - (sum - part) + (b - part) - turns * TWO_PI_REST);
}

/** At least the largest magnitude of the function without its constant. */
export function boundOf(f: Terms): number {
  return heightsOf(f).reduce((sum, height) => sum + 2 * height, 0);
}

function stencilFor(relativeError: number): Stencil {
  return STENCILS.find(({ error }) => error <= relativeError) ?? STENCILS[STENCILS.length - 1];
}

function placeStencils(scope: Scope, poles: Float64Array, moments: Float64Array, { nodes, spacing }: Stencil): Terms {
  const exponents = scope.allocate(Float64Array, moments.length);
  const count = moments.length / (2 * nodes);
  const job = { poles, moments, exponents, count, nodes, spacing, chunk: CHUNK };
  kernels.double.placeStencils(job, tasksFor(count, CHUNK));
  return { residues: moments, exponents };
}
