import type { NDArray } from '@offgrid/core-wasm';
import { Scope, combine, dot as dotInModule } from '@offgrid/core-wasm/internal';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../../core-wasm/test/support.js';
import { blobImage, dot, largestError, matrix, stackOf, toSingle } from '../../test/gaussians.js';
import { SlantStackPlan, inverseSlantStack, slantStack, slantStackAdjoint } from '../index.js';
import { SlantOperator } from './slant-operator.js';

checkForLeaks();

/** Equation (20) of the paper, in pixels, term by term. */
function directSlantStack({ data, shape: [n] }: NDArray) {
  const half = n >> 1;
  const kernel = (t: number) =>
    Math.abs(t) < 1e-9 ? 1 : Math.sin(Math.PI * t) / (2 * n * Math.sin((Math.PI * t) / (2 * n)));
  const fan = (index: number) =>
    matrix(n, 2 * n, (l, i) => {
      const slope = (2 * (l - half)) / n;
      let sum = 0;
      data.forEach((value, at) => {
        const [x, y] = [(at % n) - half, half - Math.floor(at / n)];
        sum += value * kernel(i - n - (index ? -x - slope * y : y - slope * x));
      });
      return sum * Math.hypot(1, slope);
    });
  return stackOf(fan(0), fan(1));
}

/** The eigenvalues of the paper's Gₙ, by Lanczos and bisection, with the image's first row and column held at zero. */
function eigenvaluesOfG(n: number, steps: number) {
  using scope = new Scope();
  const operator = new SlantOperator(scope, n, 'double');
  const spectra = scope.reals('double', operator.spectraLength);
  const basis: Float64Array[] = [];
  const [diagonal, beside]: number[][] = [[], []];
  let next = scope.copy(Float64Array, randomArray([n, n], 'float64').data);
  for (let step = 0; step < steps; step++) {
    for (let i = 0; i < n; i++) next[i] = next[i * n] = 0;
    for (const old of [...basis, ...basis]) combine(next, 1, next, -dotInModule(old, next), old);
    beside.push(Math.sqrt(dotInModule(next, next)));
    combine(next, 1 / beside[step], next, 0, next);
    basis.push(next);
    operator.toSpectra(next, spectra);
    operator.whiten(spectra);
    operator.whiten(spectra);
    operator.fromSpectra(spectra, (next = scope.allocate(Float64Array, n * n)));
    diagonal.push(dotInModule(basis[step], next));
  }
  const countBelow = (value: number) => {
    let pivot = Infinity;
    return diagonal.filter((entry, i) => (pivot = entry - value - beside[i] ** 2 / pivot) < 0).length;
  };
  return diagonal.map((_, rank) => {
    let low = 0;
    for (let width = 2; width > 1e-9; width /= 2) if (countBelow(low + width) <= rank) low += width;
    return low;
  });
}

describe('the slant stack', () => {
  it.each([1, 2, 7, 8, 17])('is the direct sum at size %i', (n) => {
    const image = randomArray([n, n], 'float64');
    expect(largestError(slantStack(image), directSlantStack(image))).toBeLessThan(1e-12);
  });

  it('gives the line integrals of a Gaussian', () => {
    const stack = slantStack(blobImage([{ x: 5, y: -3, deviation: 3 }], 64));
    const fan = (x: number, y: number) =>
      matrix(64, 128, (l, i) => {
        const slope = (l - 32) / 32;
        return 3 * Math.sqrt(2 * Math.PI) * Math.exp(-((i - 64 - y + slope * x) ** 2) / (18 * (1 + slope ** 2)));
      });
    expect(largestError(stack, stackOf(fan(5, -3), fan(-3, -5)))).toBeLessThan(1e-9);
  });

  it.each([1, 5, 16, 34, 128])('has an adjoint exact to 1e-12 and an inverse to 1e-7 at size %i', (n) => {
    const [image, other] = [randomArray([n, n], 'float64'), randomArray([2, n, 2 * n], 'float64', 2)];
    const stack = slantStack(image);
    expect(Math.abs(dot(stack, other) / dot(image, slantStackAdjoint(other)) - 1)).toBeLessThan(1e-12);
    expect(largestError(inverseSlantStack(stack), image)).toBeLessThan(1e-7);
  });

  it('inverts to the tolerance, down to the rounding of either precision', () => {
    const image = randomArray([64, 64], 'float64');
    const errorAt = (input: NDArray, tolerance?: number) =>
      relativeError(inverseSlantStack(slantStack(input), { tolerance }).data, image.data);
    for (const tolerance of [1e-2, 1e-6, 1e-12]) expect(errorAt(image, tolerance)).toBeLessThan(tolerance);
    expect(errorAt(image, 1e-30)).toBeLessThan(1e-14);
    expect(errorAt(toSingle(image))).toBeLessThan(1e-5);
  });

  it('fits a stack that no image has, even below the rounding floor', () => {
    const stack = randomArray([2, 32, 64], 'float64');
    const [fit, single] = [stack, toSingle(stack)].map((input) => inverseSlantStack(input, { tolerance: 1e-30 }));
    expect(relativeError(single.data, fit.data)).toBeLessThan(1e-5);
  });

  it.each([
    [16, '0.88686', '0.97878', '1.0897', '1.3531'],
    [32, '0.82501', '0.97795', '1.0984', '1.4539'],
    [64, '0.7599', '0.96266', '1.1097', '1.534'],
    [128, '0.69675', '0.93882', '1.1543', '1.5977'],
  ])('reproduces Table 1 of Bal and Moireau at size %i', (n, ...printed) => {
    // The least eigenvalue is double, and Lanczos may find it once or twice.
    const values = eigenvaluesOfG(n, 70).filter((value, i, all) => !(value - all[i - 1] < 1e-6));
    const found = [...values.slice(0, 2), ...values.slice(-2)];
    expect(found.map((value, i) => value.toFixed(printed[i].length - 2))).toEqual(printed);
  });

  it('takes a stack of images in a plan, and refuses other shapes', () => {
    using plan = new SlantStackPlan({ size: 6 });
    const images = randomArray([3, 6, 6], 'float64');
    expect(largestError(plan.inverse(plan.execute(images)), images)).toBeLessThan(1e-8);
    expectFailure(() => plan.execute(matrix(5, 5, Math.max)), 'invalid-argument', /size 5.*made for 6/);
    expectFailure(() => slantStackAdjoint(images), 'invalid-argument', /must be \[2, n, 2n\]/);
  });
});
