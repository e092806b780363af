import { Scope, asMatrix, eigenvectors, factorLu, gaussRule, identityMatrix } from '@offgrid/core-wasm/internal';
import { solveLu, type LuFactors } from '@offgrid/core-wasm/internal';
import { differentiation, highestChebyshev } from '../lagrange.js';

/** As in native/burgers/collocation.c. An even number, so that the shifts come in conjugate pairs. */
export const STAGES = 8;

/** Collocation in time at Radau's nodes on (0, 1]. It has the order 2 STAGES − 1, and damps what is too fast for it. */
export interface Radau {
  readonly nodes: readonly number[];
  /** From the stages' differences to the start, to their slopes. Row-major. */
  readonly derivative: readonly number[];
  /** Its eigenvalues in the upper half-plane, and their left and right eigenvectors, as the kernels want them. */
  readonly shifts: readonly number[];
  readonly toModes: readonly number[];
  readonly fromModes: readonly number[];
  /** Gives the highest Chebyshev coefficient of the polynomial through the stages. */
  readonly tail: readonly number[];
}

let made: Radau | undefined;

export function radau(): Radau {
  return (made ??= makeRadau());
}

function makeRadau(): Radau {
  // The inner nodes are Gauss's for the weight 1 − t.
  const inner = gaussRule(STAGES - 1, 1).nodes.map((t) => 1 - t);
  const nodes = [...inner.reverse(), 1];
  const rows = differentiation([0, ...nodes])
    .slice(1)
    .map((row) => row.slice(1));

  using scope = new Scope();
  const columns = nodes.flatMap((_, j) => rows.map((row) => row[j]));
  const { values, vectors } = eigenvectors(scope, asMatrix(scope.copy(Float64Array, columns), STAGES, STAGES, false));
  const upper = [...nodes.keys()].filter((k) => values[2 * k + 1] > 0);
  const entry = (data: Float64Array, index: number): number[] => [data[2 * index], data[2 * index + 1]];
  const fromModes = nodes.flatMap((_, s) => upper.flatMap((k) => entry(vectors.data, s + k * STAGES)));
  const inverse = identityMatrix(scope, STAGES, STAGES, true);
  solveLu(factorLu(scope, vectors) as LuFactors, inverse);
  return {
    nodes,
    derivative: rows.flat(),
    shifts: upper.flatMap((k) => entry(values, k)),
    toModes: upper.flatMap((k) => nodes.flatMap((_, s) => entry(inverse.data, k + s * STAGES))),
    fromModes,
    tail: highestChebyshev(nodes),
  };
}
