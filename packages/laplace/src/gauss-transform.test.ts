import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray } from '../../core-wasm/test/support.js';
import { decades, directGauss, errorOf, impulse, largestError, realArray, uniform } from '../test/direct-sums.js';
import { GaussPlan, complex, gaussTransform, type GaussOptions, type NDArray } from './index.js';

checkForLeaks();

const cube = (dimensions: number, count: number, seed: number, low = -0.5, high = 0.5) =>
  Array.from({ length: dimensions }, (_, axis) => uniform(count, low, high, 10 * seed + axis));

type Settings = { methods?: GaussOptions['method'][]; tolerances?: number[] };

/** On random weights at the first 60 targets, and on one source alone at all of them. */
function check(
  sources: Float64Array[],
  targets: Float64Array[],
  alpha: [number, number] | NDArray,
  settings: Settings = {},
) {
  const { methods = ['auto', 'neighbours', 'fourier'], tolerances = [1e-4, 1e-10] } = settings;
  const alphas = Array.isArray(alpha) ? complex([alpha[0]], [alpha[1]]) : alpha;
  const count = sources[0].length;
  const inputs = [randomArray([count]), impulse([count], count >> 1)];
  const references = inputs.map((weights, i) =>
    directGauss(sources, weights, targets, alphas, i ? undefined : Math.min(60, targets[0].length)),
  );
  for (const method of methods) {
    for (const tolerance of tolerances) {
      using plan = new GaussPlan({
        sources,
        targets,
        alpha: Array.isArray(alpha) ? { re: alpha[0], im: alpha[1] } : alpha,
        method,
        tolerance,
      });
      inputs.forEach((weights, i) =>
        expect(errorOf(plan.execute(weights), references[i]), `${method}, input ${i}`).toBeLessThanOrEqual(tolerance),
      );
    }
  }
}

describe('gaussTransform keeps the tolerance by each method', () => {
  const noGrid = { methods: ['auto', 'neighbours'] } as Settings;
  it.each([
    [1, 1e-6, 0],
    [1, 138, -100],
    [1, 138, 6900],
    [1, 0.5, -25],
    [1, 1e-9, 3000],
    [1, 4e6, 0],
    [1, 2e6, 1e8],
    [2, 0.1, 0],
    [2, 300, 100],
    [2, 4, 200],
    [3, 5, 0],
    [3, 20, -15],
  ])('in %i dimensions for α = %d + %di', (dimensions, re, im) =>
    check(cube(dimensions, 1500, 1), cube(dimensions, 1500, 2), [re, im]),
  );

  it.each([
    [2, 3e6, 0],
    [2, 1e6, -5e7],
    [3, 5e6, 0],
    [3, 100, 5000],
  ])('in %i dimensions for α = %d + %di, too fine for one grid', (dimensions, re, im) => {
    const sources = cube(dimensions, 1500, 1);
    check(
      sources,
      sources.map((axis) => axis.map((x) => x + 3e-4)),
      [re, im],
      noGrid,
    );
  });

  it.each([1, 2, 3])('with a real α for each target, in %i dimensions', (dimensions) =>
    check(cube(dimensions, 500, 1), cube(dimensions, 200, 2), realArray(decades(200, 0.1, 1e4 / dimensions ** 5, 3))),
  );

  it.each([
    [1, 50],
    [2, 2],
  ])('with a complex α for each target, in %i dimensions', (dimensions, ratio) => {
    const rates = decades(300, 1, 100, 3);
    check(
      cube(dimensions, 800, 1),
      cube(dimensions, 300, 2),
      complex(
        rates,
        uniform(300, -ratio, ratio, 4).map((x, k) => x * rates[k]),
      ),
    );
  });

  it('for narrow Gaussians on far-apart crowds', () => {
    const crowds = (seed: number) => cube(2, 12000, seed, 0, 2e-3).map((axis) => axis.map((x, i) => x + 7 * (i % 3)));
    check(crowds(1), crowds(2), [4e6, 1e6], { methods: ['auto', 'fourier'] });
  });

  it('when every target lies far out in the tails', () => {
    for (const gap of [0.1, 0.3, 1.5])
      check(cube(1, 3000, 1), cube(1, 3000, 2, 0.5 + gap, 3), [100, 30], { methods: ['auto'] });
  });

  it('for points far from the origin, on a line in the plane', () =>
    check(
      [uniform(2000, 1e6, 1e6 + 1, 1), new Float64Array(2000)],
      [uniform(2000, 1e6, 1e6 + 1, 2), new Float64Array(2000)],
      [50, 80],
    ));

  it('for any sizes and α', () => {
    const count = fc.integer({ min: 1, max: 1500 });
    const problem = fc.tuple(
      fc.integer({ min: 1, max: 3 }),
      count,
      count,
      fc.integer({ min: -3, max: 7 }),
      fc.constantFrom(0, 1, -50),
      fc.integer({ min: 1, max: 11 }),
    );
    fc.assert(
      fc.property(problem, ([dimensions, sources, targets, power, ratio, digits]) => {
        const [from, to] = [cube(dimensions, sources, 1), cube(dimensions, targets, 2)];
        const alpha = { re: 10 ** power, im: ratio * 10 ** power };
        const weights = randomArray([sources]);
        weights.data.fill(0, 80);
        const reference = directGauss(from, weights, to, complex([alpha.re], [alpha.im]));
        fc.pre(reference.magnitude > 1e-30);
        expect(
          errorOf(gaussTransform(from, weights, to, { alpha, tolerance: 10 ** -digits }), reference),
        ).toBeLessThanOrEqual(10 ** -digits);
      }),
      { seed: 3, numRuns: 60 },
    );
  });
});

it.each([
  [64, 2.4e-12],
  [128, 7.2e-13],
  [256, 5.8e-13],
  [512, 8.6e-12],
  [1024, 1.4e-12],
  [2048, 6.5e-12],
  [4096, 2.6e-12],
  [8192, 6.6e-12],
  [16384, 6.9e-12],
  [32768, 5.4e-12],
])("errs less than Andersson and Beylkin's Table 1 at N = %i", (n, reported) => {
  const [sources, targets] = [cube(1, n, 1), cube(1, n, 2)];
  const weights = complex(uniform(n, -0.5, 0.5, 3), uniform(n, -0.5, 0.5, 4));
  const sums = gaussTransform(sources, weights, targets, {
    alpha: { re: 138, im: -100 },
    tolerance: 1e-13,
    method: 'fourier',
  });
  expect(
    largestError(sums, directGauss(sources, weights, targets, complex([138], [-100]), Math.min(n, 2 ** 21 / n))),
  ).toBeLessThan(reported);
});

describe('gaussTransform', () => {
  const x = [[0, 1]];
  it('gives the sum as it is written, for a batch, and for no points', () => {
    const weights = { data: Float64Array.of(1, 0, 0, 2), shape: [2, 2], dtype: 'float64' } as const;
    const { data, shape } = gaussTransform(x, weights, [[1]], { alpha: { re: 1, im: 2 }, method: 'direct' });
    expect(shape).toEqual([2, 1]);
    [Math.cos(2) / Math.E, -Math.sin(2) / Math.E, 2, 0].forEach((value, i) => expect(data[i]).toBeCloseTo(value, 14));
    expect([...gaussTransform([[]], [], x, { alpha: 1 }).data]).toEqual([0, 0, 0, 0]);
    expect([...gaussTransform(x, [0, 0], x, { alpha: 1 }).data]).toEqual([0, 0, 0, 0]);
    expect(gaussTransform(x, Float32Array.of(1, 1), [[]], { alpha: [] })).toMatchObject({
      shape: [0],
      dtype: 'complex64',
    });
  });

  it.each([
    [{ alpha: 0 }, /alpha has real part 0; it must be greater than 0/],
    [{ alpha: { re: -1, im: 3 } }, /real part -1.*does not decay/],
    [{ alpha: [1, -2] }, /alpha\[1\] has real part -2/],
    [{ alpha: [1, 2, 3] }, /3 values, but there are 2 targets/],
    [{ alpha: NaN }, /alpha must be a finite number/],
    [undefined, /alpha must be a finite number/],
    [{ alpha: 1, tolerance: 1e-15 }, /cannot be met.*ask for 1e-13/],
    [{ alpha: { re: 1, im: 1e9 } }, /cannot be met: the phases/],
    [{ alpha: 1, metod: 'direct' }, /did you mean/],
  ])('refuses %j with the cause', (options, message) =>
    expectFailure(() => gaussTransform(x, [1, 1], x, options as GaussOptions), 'invalid-argument', message),
  );

  it('says so when the Fourier route is asked for and cannot be accurate', () =>
    expectFailure(
      () => gaussTransform(x, [1, 1], [[6]], { alpha: 1, method: 'fourier' }),
      'invalid-argument',
      /use method 'auto'/,
    ));
});
