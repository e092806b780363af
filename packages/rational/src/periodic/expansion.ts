import { Scope, kernels } from '@offgrid/core-wasm/internal';
import { placePoles } from '../coneig/terms.js';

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
const MOST_SWEEPS = 80;

/**
 * Expands a function in poles that are picked from `candidates`, again and again, wherever they take off a fair share
 * of what is left. The panels must be no longer than their distance to any candidate.
 */
export function expand(
  rule: Quadrature,
  candidates: Float64Array,
  tolerance: number,
  mostPoles: number,
  poll: () => void,
): Expansion {
  using scope = new Scope();
  const [panels, pairs, count] = [rule.origins.length, rule.values.length / 2, candidates.length / 2];
  const nodes = scope.allocate(Float64Array, 2 * NODE_SIZE * pairs);
  const [origins, offsets, weights, values] = [rule.origins, rule.offsets, rule.weights, rule.values].map((array) =>
    scope.copy(Float64Array, array),
  );
  kernels.double.startExpansion({ origins, offsets, weights, values, nodes, panels, order: (2 * pairs) / panels }, 1);

  const [found, largest] = [scope.allocate(Float64Array, 2 * count), scope.allocate(Float64Array, 1)];
  const job = { candidates: placePoles(scope, candidates), nodes, coefficients: found, largest, count, pairs };
  const [exponents, coefficients]: number[][] = [[], []];
  kernels.double.growExpansion({ ...job, count: 0, level: 0 }, 1);
  const lowest = tolerance / 10;
  for (let sweep = 0, level = Infinity; sweep < MOST_SWEEPS && largest[0] > tolerance; sweep++) {
    level = Math.max(lowest, Math.min(level / 2, largest[0] / 100));
    kernels.double.growExpansion({ ...job, level }, 1);
    const before = exponents.length;
    for (let i = 0; i < 2 * count; i += 2) {
      if (found[i] === 0 && found[i + 1] === 0) continue;
      exponents.push(candidates[i], candidates[i + 1]);
      coefficients.push(found[i], found[i + 1]);
    }
    if ((exponents.length === before && level === lowest) || exponents.length > 2 * mostPoles) break;
    poll();
  }
  return { exponents: Float64Array.from(exponents), coefficients: Float64Array.from(coefficients), error: largest[0] };
}
