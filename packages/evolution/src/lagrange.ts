// Polynomials by their values at nodes. A matrix here is a list of rows.

export type Rows = readonly (readonly number[])[];

/** The coefficient of the highest power in each Lagrange polynomial. These are the barycentric weights. */
export function leadingCoefficients(nodes: readonly number[]): number[] {
  return nodes.map((x, j) => 1 / nodes.reduce((product, y, k) => (k === j ? product : product * (x - y)), 1));
}

/** From values at the nodes to the highest coefficient of their polynomial in Chebyshev's basis on [0, 1]. */
export function highestChebyshev(nodes: readonly number[]): number[] {
  return leadingCoefficients(nodes).map((leading) => leading * 2 ** (3 - 2 * nodes.length));
}

/** From values at the nodes to values at the points. */
export function interpolation(nodes: readonly number[], points: readonly number[]): number[][] {
  const leading = leadingCoefficients(nodes);
  return points.map((x) => {
    if (nodes.includes(x)) return nodes.map((node) => Number(node === x));
    const terms = nodes.map((node, j) => leading[j] / (x - node));
    const total = terms.reduce((a, b) => a + b);
    return terms.map((term) => term / total);
  });
}

/** From values at the nodes to slopes there. */
export function differentiation(nodes: readonly number[]): number[][] {
  const leading = leadingCoefficients(nodes);
  return nodes.map((x, i) => {
    const row = nodes.map((node, j) => (i === j ? 0 : leading[j] / leading[i] / (x - node)));
    row[i] = -row.reduce((a, b) => a + b);
    return row;
  });
}

/** Legendre's polynomial, moved to [0, 1]. */
export function legendre(degree: number, t: number): number {
  let [before, value] = [0, 1];
  for (let k = 0; k < degree; k++)
    [before, value] = [value, ((2 * k + 1) * (2 * t - 1) * value - k * before) / (k + 1)];
  return value;
}

/** The Gauss–Lobatto rule on [0, 1], by Newton's method on (1 − x²) P′ from Chebyshev's points. */
export function lobattoRule(count: number): { nodes: number[]; weights: number[] } {
  const degree = count - 1;
  const nodes = Array.from({ length: count }, (_, index) => {
    let t = Math.sin((Math.PI * index) / (2 * degree)) ** 2;
    for (let step = 0; step < 8; step++) t -= (2 * t - 1 - legendre(degree - 1, t) / legendre(degree, t)) / (2 * count);
    return t;
  });
  return { nodes, weights: nodes.map((t) => 1 / (degree * count * legendre(degree, t) ** 2)) };
}
