import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../test/support.js';
import { useThreads } from '../index.js';
import * as dense from '../internal.js';
import { Scope, asMatrix, copyMatrix, submatrix, zeroMatrix, type Matrix, type Operation } from '../internal.js';

checkForLeaks();
let scope: Scope;
beforeEach(() => void (scope = new Scope()));
afterEach(() => scope.dispose());

/** A random matrix inside a larger one, so that its stride is not its height. */
function random(rows: number, columns: number, isComplex: boolean, seed = 1, scale = 1) {
  const { data } = randomArray([rows + 3, columns], isComplex ? 'complex128' : 'float64', seed);
  const whole = asMatrix(
    scope.copy(
      Float64Array,
      data.map((x) => x * scale),
    ),
    rows + 3,
    columns,
    isComplex,
  );
  return submatrix(whole, 0, 0, rows, columns);
}

function at(a: Matrix, i: number, j: number, operation: Operation = 'plain') {
  const k = operation === 'plain' ? i + j * a.stride : j + i * a.stride;
  return a.isComplex ? [a.data[2 * k], (operation === 'adjoint' ? -1 : 1) * a.data[2 * k + 1]] : [a.data[k], 0];
}

/** The product by its definition, always complex. */
function product(a: Matrix, b: Matrix, left: Operation = 'plain', right: Operation = 'plain') {
  const [p, q] = [copyMatrix(scope, a, left, true), copyMatrix(scope, b, right, true)];
  const c = zeroMatrix(scope, p.rows, q.columns, true);
  for (let j = 0; j < c.columns; j++) {
    for (let k = 0; k < p.columns; k++) {
      const [re, im] = at(b, k, j, right);
      for (let i = 0, from = 2 * k * p.rows, to = 2 * j * c.rows; i < c.rows; i++, from += 2, to += 2) {
        c.data[to] += p.data[from] * re - p.data[from + 1] * im;
        c.data[to + 1] += p.data[from] * im + p.data[from + 1] * re;
      }
    }
  }
  return c;
}

function diagonal(values: Float64Array, isComplex: boolean) {
  const n = values.length / (isComplex ? 2 : 1);
  const d = zeroMatrix(scope, n, n, true);
  for (let i = 0; i < n; i++) d.data.set(isComplex ? values.subarray(2 * i, 2 * i + 2) : [values[i]], 2 * i * (n + 1));
  return d;
}

const entries = (a: Matrix) => copyMatrix(scope, a, 'plain', true).data;
const expectClose = (a: Matrix, b: Matrix, bound = 3e-14) =>
  expect(relativeError(entries(a), entries(b))).toBeLessThan(bound);
const expectOrthonormal = (q: Matrix) =>
  expectClose(product(q, q, 'adjoint'), dense.identityMatrix(scope, q.columns, q.columns, true));
const operations = ['plain', 'transpose', 'adjoint'] as const;
const orders = [1, 2, 7, 33, 160];
const shapes = [
  [1, 1],
  [5, 1],
  [1, 5],
  [30, 29],
  [200, 70],
  [70, 200],
  [110, 100],
];

describe.each([
  { type: 'real', isComplex: false },
  { type: 'complex', isComplex: true },
])('$type matrices', ({ isComplex }) => {
  it('multiply as the definition says, in any shape and with any operation', () => {
    const size = fc.oneof(fc.integer({ min: 0, max: 9 }), fc.constantFrom(1, 66, 131));
    const operation = fc.constantFrom(...operations);
    const [alpha, beta] = [
      { re: 0.5, im: isComplex ? -2 : 0 },
      { re: -3, im: isComplex ? 1 : 0 },
    ];
    const property = fc.property(
      size,
      size,
      fc.oneof(size, fc.constant(259)),
      operation,
      operation,
      (m, n, k, left, right) => {
        const a = left === 'plain' ? random(m, k, isComplex) : random(k, m, isComplex);
        const b = right === 'plain' ? random(k, n, isComplex, 2) : random(n, k, isComplex, 2);
        const c = random(m, n, isComplex, 3);
        const scaled = (x: Float64Array, { re, im }: typeof alpha) =>
          x.map((v, i) => re * v + im * (i % 2 ? x[i - 1] : -x[i + 1]));
        const old = scaled(entries(c), beta);
        const expected = scaled(product(a, b, left, right).data, alpha).map((v, i) => v + old[i]);
        dense.multiplyMatrices(a, b, c, { left, right, alpha, beta });
        expect(relativeError(entries(c), expected)).toBeLessThan(1e-14);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('give the same product on two threads, whatever the target held', async () => {
    const [a, b] = [random(300, 40, isComplex), random(40, 300, isComplex, 2)];
    const [one, two] = [random(300, 300, isComplex), random(300, 300, isComplex, 1, NaN)];
    dense.multiplyMatrices(a, b, one);
    await useThreads(2);
    dense.multiplyMatrices(a, b, two);
    await useThreads(1);
    expect(relativeError(entries(two), entries(one))).toBe(0);
    expectClose(one, product(a, b));
  });

  it.each(orders)('of order %i are solved by LU', (n) => {
    const a = random(n, n, isComplex);
    const factors = dense.factorLu(scope, copyMatrix(scope, a));
    for (const operation of operations) {
      for (const count of [1, 6]) {
        const b = random(n, count, isComplex, 2);
        const x = copyMatrix(scope, b);
        dense.solveLu(factors as dense.LuFactors, x, operation);
        expectClose(product(a, x, operation), b, 1e-12);
      }
    }
  });

  it.each(orders)('of order %i have a Cholesky factor that solves', (n) => {
    const root = random(n, 2 * n, isComplex);
    const a = product(root, root, 'plain', 'adjoint');
    const l = copyMatrix(scope, a, 'plain', isComplex);
    expect(dense.factorCholesky(l)).toBe(true);
    expectClose(product(l, l, 'plain', 'adjoint'), a);
    const b = random(n, 3, isComplex, 2);
    const x = copyMatrix(scope, b);
    dense.solveTriangular(l, 'lower', x);
    dense.solveTriangular(l, 'lower', x, 'adjoint');
    expectClose(product(a, x), b);
  });

  it('that are singular have neither factorisation', () => {
    expect(dense.factorLu(scope, zeroMatrix(scope, 3, 3, isComplex))).toBeUndefined();
    expect(dense.factorCholesky(zeroMatrix(scope, 3, 3, isComplex))).toBe(false);
  });

  it.each(shapes)('of %i × %i are an orthonormal Q times R', (m, n) => {
    const a = random(m, n, isComplex);
    const factors = dense.factorQr(scope, copyMatrix(scope, a));
    const q = dense.formQ(scope, factors);
    expectOrthonormal(q);
    expectClose(product(q, dense.formR(scope, factors)), a);
  });

  it.each(shapes)('of %i × %i have least-squares solutions that meet the normal equations', (m, n) => {
    const [a, b] = [random(m, n, isComplex), random(m, 2, isComplex, 2)];
    const { solution, rank } = dense.solveLeastSquares(scope, copyMatrix(scope, a), b);
    expect(rank).toBe(Math.min(m, n));
    expectClose(product(a, product(a, solution), 'adjoint'), product(a, b, 'adjoint'));
  });

  it('of low rank have the least-squares solution of least norm', () => {
    const a = copyMatrix(scope, product(random(50, 4, isComplex), random(4, 12, isComplex, 2)), 'plain', isComplex);
    const shortest = product(a, random(50, 1, isComplex, 3), 'adjoint');
    const b = copyMatrix(scope, product(a, shortest), 'plain', isComplex);
    const { solution, rank } = dense.solveLeastSquares(scope, a, b, 1e-12);
    expect(rank).toBe(4);
    expectClose(solution, shortest);
  });

  it.each(shapes)('of %i × %i are rebuilt from their SVD', (m, n) => {
    const a = random(m, n, isComplex);
    const { values, u, v } = dense.svd(scope, copyMatrix(scope, a));
    [u, v].forEach(expectOrthonormal);
    expectClose(product(product(u, diagonal(values, false)), v, 'plain', 'adjoint'), a);
    expect([...values]).toEqual([...values].sort((x, y) => y - x));
    expectClose(dense.svd(scope, copyMatrix(scope, a), 'right').v, v);
    expectClose(dense.svd(scope, copyMatrix(scope, a), 'left').u, u);
    for (const scale of [1, 2 ** 600, 2 ** -600]) {
      const scaled = dense.svd(scope, random(m, n, isComplex, 1, scale), 'none').values;
      expect(
        relativeError(
          scaled.map((x) => x / scale),
          values,
        ),
      ).toBeLessThan(1e-14);
    }
  });

  it.each(orders)('of order %i have eigenvectors with AV = VΛ', (n) => {
    const a = random(n, n, isComplex);
    const { values, vectors } = dense.eigenvectors(scope, copyMatrix(scope, a));
    expectClose(product(a, vectors), product(vectors, diagonal(values, true)));
    expect(entries(vectors).reduce((sum, x) => sum + x * x, 0)).toBeCloseTo(n, 10);
    expect(relativeError(dense.eigenvalues(scope, a).slice().sort(), values.slice().sort())).toBeLessThan(1e-12);
  });

  it.each(orders)('of order %i that are Hermitian have orthonormal eigenvectors', (n) => {
    const root = random(n, n, isComplex);
    const a = copyMatrix(scope, product(root, root, 'adjoint'), 'plain', isComplex);
    const vectors = copyMatrix(scope, a);
    const values = dense.hermitianEigenvalues(scope, vectors, true);
    expectOrthonormal(vectors);
    expectClose(product(a, vectors), product(vectors, diagonal(values, false)));
    expect(relativeError(dense.hermitianEigenvalues(scope, a), values)).toBeLessThan(1e-14);
  });

  it.each([1, 2, 7, 40])('of order %i make βA − αB singular at each generalised eigenvalue', (n) => {
    const [a, b] = [random(n, n, isComplex), random(n, n, isComplex, 2)];
    b.data.fill(0, 0, isComplex ? 2 * n : n);
    const { numerators, denominators } = dense.generalizedEigenvalues(scope, a, b);
    const times = (matrix: Matrix, z: Float64Array, j: number) =>
      product(
        matrix,
        diagonal(
          new Float64Array(2 * n).map((_, i) => z[2 * j + (i % 2)]),
          true,
        ),
      );
    let infinite = 0;
    for (let j = 0; j < n; j++) {
      const pencil = times(a, denominators, j);
      times(b, numerators, j).data.forEach((x, i) => (pencil.data[i] -= x));
      const { values } = dense.svd(scope, pencil, 'none');
      expect(values[n - 1]).toBeLessThanOrEqual(1e-14 * values[0]);
      if (Math.hypot(denominators[2 * j], denominators[2 * j + 1]) < 1e-14) infinite++;
    }
    expect(infinite).toBe(1);
  });

  it('of zeros, or with no entries, pass through every routine', () => {
    for (const n of [0, 3]) {
      const zero = () => zeroMatrix(scope, n, n, isComplex);
      expect([...dense.svd(scope, zero()).values]).toEqual(Array(n).fill(0));
      expect([...dense.eigenvalues(scope, zero())]).toEqual(Array(2 * n).fill(0));
      expect([...dense.hermitianEigenvalues(scope, zero())]).toEqual(Array(n).fill(0));
      expect(dense.solveLeastSquares(scope, zero(), zero()).rank).toBe(0);
      expect(dense.generalizedEigenvalues(scope, zero(), zero()).numerators).toHaveLength(2 * n);
    }
  });

  it('that hold NaN are refused by the iterative routines', () => {
    const a = random(4, 4, isComplex);
    a.data[2] = NaN;
    for (const routine of [dense.svd, dense.eigenvalues, dense.hermitianEigenvalues]) {
      expectFailure(() => routine(scope, a), 'not-converged', /not finite/);
    }
  });
});
