import { Scope, asMatrix, multiplyMatrices, zeroMatrix } from '@offgrid/core-wasm/internal';
import { differentiation, legendre, lobattoRule, type Rows } from '../lagrange.js';

/** As in native/burgers/collocation.c. */
export const DEGREE = 16;
export const NODES = DEGREE + 1;

/** Polynomials on [0, 1], by their values at Lobatto's nodes. */
export interface Element {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
  readonly derivative: Rows;
  /** Dᵀ W D */
  readonly stiffness: Rows;
  /** Gives the two highest Legendre coefficients. */
  readonly tail: Rows;
}

let made: Element | undefined;

export function element(): Element {
  return (made ??= makeElement());
}

function makeElement(): Element {
  const { nodes, weights } = lobattoRule(NODES);
  const derivative = differentiation(nodes);
  const stiffness = nodes.map((_, a) =>
    nodes.map((_, b) => derivative.reduce((sum, row, q) => sum + weights[q] * row[a] * row[b], 0)),
  );
  // Lobatto's rule is not exact for the square of the highest polynomial, so that one has a norm of its own.
  const tail = [DEGREE - 1, DEGREE].map((k) =>
    nodes.map((t, q) => (k === DEGREE ? k : 2 * k + 1) * weights[q] * legendre(k, t)),
  );
  return { nodes, weights, derivative, stiffness, tail };
}

/** Applies a matrix to each element's values, which follow each other. */
export function onElements(rows: Rows, values: Float64Array): Float64Array {
  using scope = new Scope();
  const [width, count] = [rows[0].length, values.length / rows[0].length];
  const result = zeroMatrix(scope, rows.length, count, false);
  const matrix = asMatrix(scope.copy(Float64Array, rows.flat()), width, rows.length, false);
  const columns = asMatrix(scope.copy(Float64Array, values), width, count, false);
  multiplyMatrices(matrix, columns, result, { left: 'transpose' });
  return new Float64Array(result.data);
}

/** Gives each element of a ring its own copy of the node that it shares with the next. */
export function unshare(ring: Float64Array): Float64Array {
  const values = new Float64Array((ring.length / DEGREE) * NODES);
  for (let from = 0, to = 0; from < ring.length; from += DEGREE, to += NODES) {
    values.set(ring.subarray(from, from + DEGREE), to);
    values[to + DEGREE] = ring[(from + DEGREE) % ring.length];
  }
  return values;
}

/** For each element, about how far its polynomial is from the function that gave these values. */
export function tailsOf(values: Float64Array): number[] {
  const pairs = onElements(element().tail, values);
  return Array.from(
    { length: pairs.length / 2 },
    (_, e) => (Math.abs(pairs[2 * e]) / 4 + Math.abs(pairs[2 * e + 1])) / 3,
  );
}
