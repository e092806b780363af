// One axis of one element, on [0, 1]. Matrices are column-major.

/** The extrema of a Chebyshev polynomial, where states are held. */
export function chebyshevNodes(order: number): Float64Array {
  return new Float64Array(order).map((_, i) => 0.5 + 0.5 * Math.sin((Math.PI * (2 * i - order + 1)) / (2 * order - 2)));
}

/** Halfway in angle between those nodes, where an interpolant is at its worst. */
export function chebyshevGaps(order: number): Float64Array {
  return new Float64Array(order - 1).map((_, i) => 0.5 - 0.5 * Math.cos((Math.PI * (i + 0.5)) / (order - 1)));
}

/** The Gauss–Lobatto rule, by which inner products are taken. */
export function lobattoRule(order: number): { nodes: Float64Array; weights: Float64Array } {
  const legendre = (x: number): [last: number, before: number] => {
    let [last, before] = [x, 1];
    for (let k = 2; k < order; k++) [last, before] = [((2 * k - 1) * x * last - (k - 1) * before) / k, last];
    return [last, before];
  };
  const roots = chebyshevNodes(order).map((start) => {
    let x = 2 * start - 1;
    for (let round = 0; round < 10; round++) {
      const [last, before] = legendre(x);
      x -= (x * last - before) / (order * last);
    }
    return x;
  });
  return {
    nodes: roots.map((x) => (1 + x) / 2),
    weights: roots.map((x) => 1 / (order * (order - 1) * legendre(x)[0] ** 2)),
  };
}

export function barycentricWeights(nodes: Float64Array): Float64Array {
  return nodes.map((x, j) => nodes.reduce((weight, other, k) => (k === j ? weight : weight / (4 * (x - other))), 1));
}

export function matrixOf(rows: number, columns: number, at: (i: number, j: number) => number): Float64Array {
  return new Float64Array(rows * columns).map((_, index) => at(index % rows, Math.floor(index / rows)));
}

/** Takes a polynomial's values at `from` to its values at `to`. */
export function interpolation(from: Float64Array, to: Float64Array): Float64Array {
  const weights = barycentricWeights(from);
  const rows = Array.from(to, (x) => {
    const terms = weights.map((weight, j) => (from.includes(x) ? Number(x === from[j]) : weight / (x - from[j])));
    const total = terms.reduce((a, b) => a + b);
    return terms.map((term) => term / total);
  });
  return matrixOf(to.length, from.length, (i, j) => rows[i][j]);
}

/** Takes a polynomial's values at the nodes to its derivative's. */
export function differentiation(nodes: Float64Array): Float64Array {
  const weights = barycentricWeights(nodes);
  const offDiagonal = (i: number, j: number): number => (i === j ? 0 : weights[j] / weights[i] / (nodes[i] - nodes[j]));
  return matrixOf(nodes.length, nodes.length, (i, j) =>
    i === j ? -nodes.reduce((sum, _, k) => sum + offDiagonal(i, k), 0) : offDiagonal(i, j),
  );
}

/** An element's nodes as [x, y] indices, in the solver's order: the interior, the four edges, the four corners. */
export function solverOrder(order: number): { interior: number[][]; rim: number[][] } {
  const inner = Array.from({ length: order - 2 }, (_, i) => i + 1);
  const ends = [0, order - 1];
  const pairs = (xs: number[], ys: number[]): number[][] => ys.flatMap((y) => xs.map((x) => [x, y]));
  return { interior: pairs(inner, inner), rim: [...pairs(inner, ends), ...pairs(ends, inner), ...pairs(ends, ends)] };
}

/**
 * The largest wavenumber on [0, 1] whose wave `order` nodes interpolate to `error`. The first Chebyshev coefficient
 * that they miss is about 2 (k / 4)ⁿ / n!.
 */
export function resolvedWavenumber(order: number, error: number): number {
  let logarithm = Math.log(error / 2);
  for (let k = 2; k <= order; k++) logarithm += Math.log(k);
  return 4 * Math.exp(logarithm / order);
}
