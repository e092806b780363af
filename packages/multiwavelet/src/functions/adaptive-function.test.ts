import { memoryInUse } from '@offgrid/core-wasm';
import { expect, it, vi } from 'vitest';
import { checkForLeaks, expectFailure } from '../../../core-wasm/test/support.js';
import { project } from '../index.js';
import { cube, errorsOf, gaussian, type Field } from '../internal.js';

checkForLeaks();

const oblong = [
  [-1, 1.5],
  [-1, 4],
  [-1, 1],
];

it.each([1, 2, 3])('does the algebra of two Gaussians of unlike orders in %i dimensions', (dimensions) => {
  const [box, tolerance] = [oblong.slice(0, dimensions), 1e-7];
  const [p, q] = [
    [0.1, 0, -0.1],
    [0.2, 0.1, 0.05],
  ].map((centre) => centre.slice(0, dimensions));
  const [a, b] = [gaussian(p, 30), gaussian(q, 70)];
  using f = project(a, { box, tolerance, order: 11 });
  using g = project(b, { box, tolerance, order: 14 });

  const overlap = (Math.PI / 100) ** (dimensions / 2) * gaussian(p, 21)(...q);
  expect(f.integral() / (Math.PI / 30) ** (dimensions / 2)).toBeCloseTo(1, 7);
  expect(f.norm() / (Math.PI / 60) ** (dimensions / 4)).toBeCloseTo(1, 7);
  expect(f.innerProduct(g) / overlap).toBeCloseTo(1, 7);

  using sum = f.add(g);
  using difference = f.subtract(g);
  using multiple = f.multiply(-3);
  using product = f.multiply(g);
  expect(errorsOf(sum, (...x) => a(...x) + b(...x)).mean).toBeLessThan(tolerance);
  expect(errorsOf(difference, (...x) => a(...x) - b(...x)).mean).toBeLessThan(tolerance);
  expect(errorsOf(multiple, (...x) => -3 * a(...x)).mean).toBeLessThan(tolerance);
  expect(errorsOf(product, (...x) => a(...x) * b(...x)).mean).toBeLessThan(tolerance);
  for (let axis = 0; axis < dimensions; axis++) {
    using slope = f.derivative(axis);
    expect(errorsOf(slope, (...x) => -60 * (x[axis] - p[axis]) * a(...x)).mean).toBeLessThan(100 * tolerance);
  }
});

it('refines a product beyond its factors', () => {
  using f = project((x) => x ** 7, { box: [[-1, 1]], order: 8, tolerance: 1e-10 });
  using square = f.multiply(f);
  expect(f.size).toBe(1);
  expect(errorsOf(square, (x) => x ** 14).mean).toBeLessThan(1e-10);
});

it('truncates to fewer boxes, and keeps the integral', () => {
  const bump = gaussian([0.3, 0.4], 400);
  using f = project(bump, { box: cube(2, 0, 1), tolerance: 1e-10, order: 8 });
  using coarse = f.truncate({ tolerance: 1e-3 });
  expect(coarse.size).toBeLessThan(f.size / 10);
  expect(errorsOf(coarse, bump).mean).toBeLessThan(1e-3);
  expect(coarse.integral() / f.integral()).toBeCloseTo(1, 13);
});

it('cancels exactly, and multiplies by 0', () => {
  using f = project(Math.cos, { box: [[0, 30]] });
  using zero = f.subtract(f);
  using product = zero.multiply(f);
  expect([zero.norm(), zero.size, product.norm(), zero.innerProduct(f)]).toEqual([0, 1, 0, 0]);
});

it('tiles its box', () => {
  using f = project(gaussian([0, 0], 90), { box: oblong.slice(0, 2) });
  const areas = f.boxes().map(([x, y]) => (x[1] - x[0]) * (y[1] - y[0]));
  expect(areas).toHaveLength(f.size);
  expect(areas.reduce((a, b) => a + b)).toBeCloseTo(12.5, 12);
});

it('takes points as an array, a flat list or a nested one, and refuses any outside the box', () => {
  const plane: Field = (x, y) => x + 10 * y;
  using f = project(plane, { box: cube(2, 0, 1) });
  const flat = [0, 0, 1, 1, 0.5, 0.25];
  const values = f.evaluate({ data: Float64Array.from(flat), shape: [3, 2], dtype: 'float64' });
  [0, 11, 3].forEach((value, i) => expect(values[i]).toBeCloseTo(value, 12));
  expect(f.evaluate(flat)).toEqual(values);
  expect(f.evaluate([flat.slice(0, 2), flat.slice(2, 4), flat.slice(4)])).toEqual(values);
  expect(f.evaluate([])).toHaveLength(0);
  expectFailure(() => f.evaluate([0, 0, 0.5, 1.01]), 'invalid-argument', /points\[1\] has 1.01 on axis 1/);
  expectFailure(() => f.evaluate([0, NaN]), 'invalid-argument', /points.*NaN/);
  expectFailure(() => f.evaluate([0, 0, 0]), 'invalid-argument', /\[count, 2\]/);
  expectFailure(() => f.derivative(2), 'invalid-argument', /axis/);
});

it.each(['add', 'subtract', 'multiply', 'innerProduct'] as const)('refuses to %s across different boxes', (method) => {
  using f = project(Math.sin, { box: [[0, 1]] });
  using g = project(Math.sin, { box: [[0, 2]] });
  expectFailure(() => f[method](g), 'invalid-argument', /different boxes, \[\[0, 1\]\] and \[\[0, 2\]\]/);
  expectFailure(() => f[method](Math.sin as never), 'invalid-argument', /must be an AdaptiveFunction/);
});

it('is out of reach once disposed of, while its results live on', () => {
  const f = project(Math.sin, { box: [[0, Math.PI]] });
  using twice = f.add(f);
  f.dispose();
  f.dispose();
  expectFailure(() => f.norm(), 'disposed', /disposed/);
  expect(twice.integral()).toBeCloseTo(4, 9);
});

it('is freed when it is collected', async () => {
  const before = memoryInUse();
  project(Math.sin, { box: [[0, 1]] });
  expect(memoryInUse()).toBeGreaterThan(before);
  await vi.waitFor(() => {
    globalThis.gc?.();
    expect(memoryInUse()).toBe(before);
  }, 20_000);
});
