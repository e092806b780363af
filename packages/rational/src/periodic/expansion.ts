import { Scope, kernels } from '@offgrid/core-wasm/internal';
import { joinArrays, placePoles } from '../coneig/terms.js';

/** A real function of period 1 and mean 0, at the nodes of a quadrature rule with equally many in each panel. */
export interface Quadrature {
  /** A point of each panel. A node is its panel's origin plus its offset, so that a sharp feature keeps its digits. */
  readonly origins: Float64Array;
  /** An even number for each panel. */
  readonly offsets: Float64Array;
  readonly weights: Float64Array;
  readonly values: Float64Array;
}

/** A function in the orthonormal basis of some poles, which may repeat. See native/rational/expansion.c. */
export interface Expansion {
  readonly exponents: Float64Array;
  readonly coefficients: Float64Array;
  /** The largest at any node. */
  readonly error: number;
}

/** The doubles that the kernels keep for a node. */
const NODE_SIZE = 10;
/** A rule cannot integrate a basis that has more poles than this share of its nodes. */
const MOST_POLES = 0.25;

/**
 * Expands a function in poles that are taken again and again from `guesses`, wherever their terms matter, and from
 * `spares` when that is slow. Each round of good guesses gains half the digits. No pole may be much nearer to a panel
 * than the panel is long.
 */
export function expand(
  rule: Quadrature,
  { guesses, spares }: Record<'guesses' | 'spares', Float64Array>,
  tolerance: number,
  poll: () => void,
): Expansion {
  const candidates = joinArrays(guesses, spares);
  using scope = new Scope();
  const [panels, pairs, count] = [rule.origins.length, rule.values.length / 2, candidates.length / 2];
  const nodes = scope.allocate(Float64Array, 2 * NODE_SIZE * pairs);
  const [origins, offsets, weights, values] = [rule.origins, rule.offsets, rule.weights, rule.values].map((array) =>
    scope.copy(Float64Array, array),
  );
  kernels.double.startExpansion({ origins, offsets, weights, values, nodes, panels, order: (2 * pairs) / panels }, 1);

  const [found, largest] = [scope.allocate(Float64Array, 2 * count), scope.allocate(Float64Array, 1)];
  const job = {
    candidates: placePoles(scope, candidates),
    nodes,
    coefficients: found,
    largest,
    pairs,
    level: tolerance / 10,
  };
  const [exponents, coefficients]: number[][] = [[], []];
  kernels.double.growExpansion({ ...job, count: 0 }, 1);
  for (let tried = guesses.length / 2; largest[0] > tolerance && exponents.length < 4 * pairs * MOST_POLES; poll()) {
    const [lastError, lastLength] = [largest[0], exponents.length];
    kernels.double.growExpansion({ ...job, count: tried }, 1);
    for (let i = 0; i < 2 * tried; i += 2) {
      if (found[i] === 0 && found[i + 1] === 0) continue;
      exponents.push(candidates[i], candidates[i + 1]);
      coefficients.push(found[i], found[i + 1]);
    }
    if (exponents.length === lastLength && tried === count) break;
    tried = largest[0] > lastError / 3 || guesses.length === 0 ? count : guesses.length / 2;
  }
  return { exponents: Float64Array.from(exponents), coefficients: Float64Array.from(coefficients), error: largest[0] };
}
