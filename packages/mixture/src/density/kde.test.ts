import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure } from '../../../core-wasm/test/support.js';
import { directValues, fill, linspace, normals, peakError, rows } from '../../test/mixtures.js';
import { GaussianMixture, kde, kdeBandwidth, type KdeBandwidthOptions, type NDArray } from '../index.js';
import { bandwidthRules } from './bandwidth.js';

checkForLeaks();

const FAITHFUL = new URL('../../../../../shared/data/faithful.csv', import.meta.url);

const twoClusters = (count: number, seed = 1) => normals(count, seed).map((x, i) => x + 4 * (i % 2));
const near = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));

/** The estimate with a term for each sample. */
function plainSum(samples: NDArray, options: KdeBandwidthOptions = {}) {
  const [count, d] = samples.shape;
  const weights = options.weights ?? fill(count, () => 1);
  const sum = new GaussianMixture({
    weights,
    means: samples,
    covariances: rows(kdeBandwidth(samples, options).data, d, d),
  });
  return sum.multiply(1 / sum.integral());
}

function errorOf(density: GaussianMixture, exact: GaussianMixture, points: ArrayLike<number>) {
  return peakError(density.evaluate(rows(points, exact.dimension)), directValues(exact, points));
}

describe('kde', () => {
  it.each([1, 2, 3])('is right to 1e-7 of its peak with at most 160 terms for 40,000 points (seed %i)', (seed) => {
    const samples = twoClusters(40_000, seed);
    const density = kde(samples, { tolerance: 1e-7 });
    expect(density.size).toBeLessThanOrEqual(160);
    expect(errorOf(density, plainSum(rows(samples, 1)), linspace(-6, 10, 400))).toBeLessThan(1e-7);
    expect(density.integral()).toBeCloseTo(1, 6);
  });

  it.skipIf(!existsSync(FAITHFUL))("gives SciPy's values for Old Faithful (skipped without ../shared/data)", () => {
    const table = readFileSync(FAITHFUL, 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').map(Number));
    const eruptions = table.map(([minutes]) => minutes);
    expect(Math.sqrt(kdeBandwidth(eruptions).data[0])).toBeCloseTo(0.3719744827, 10);
    for (const [tolerance, digits] of [
      [1e-6, 6],
      [1e-11, 9],
    ]) {
      expect([...kde(eruptions, { tolerance }).evaluate([2, 3, 4.5])]).toEqual(
        near([0.3176052164, 0.07480513616, 0.4487372892], digits),
      );
      const both = kde(table, { tolerance }).evaluate([
        [2, 55],
        [3, 67],
        [4.5, 80],
      ]);
      expect([...both]).toEqual(near([0.01688501044, 0.005176386533, 0.02562617701], digits + 1));
    }
  });

  it('keeps its tolerance for any dimension, shape of data, weights and bandwidth', () => {
    const shapes = {
      normal: (x: number) => x,
      skewed: Math.exp,
      'heavy-tailed': (x: number) => Math.sinh(2 * x),
      rounded: (x: number) => Math.round(3 * x),
      'far from zero': (x: number) => 1.7e9 + x,
    };
    const cases = fc.record({
      d: fc.integer({ min: 1, max: 4 }),
      count: fc.constantFrom(10, 200, 3000),
      shape: fc.constantFrom(...(Object.keys(shapes) as (keyof typeof shapes)[])),
      bandwidth: fc.constantFrom('scott', 'silverman', 0.05, 3),
      isWeighted: fc.boolean(),
      digits: fc.integer({ min: 2, max: 8 }),
      seed: fc.nat(1e6),
    });
    const property = fc.property(cases, ({ d, count, shape, bandwidth, isWeighted, digits, seed }) => {
      const samples = rows(normals(d * (d > 2 ? Math.min(count, 400) : count), seed).map(shapes[shape]), d);
      const options = {
        bandwidth,
        weights: isWeighted ? normals(samples.shape[0], seed + 1).map(Math.exp) : undefined,
      };
      const [density, exact] = [kde(samples, { ...options, tolerance: 10 ** -digits }), plainSum(samples, options)];
      const kernel = kdeBandwidth(samples, options).data;
      const steps = normals(samples.data.length, seed + 2).map((x, i) => x * Math.sqrt(kernel[(i % d) * (d + 1)]));
      const points = rows([...samples.data, ...samples.data.map((x, i) => x + steps[i])], d);
      expect(peakError(density.evaluate(points), exact.evaluate(points))).toBeLessThan(10 ** -digits);
      expect(density.size).toBeLessThanOrEqual(exact.size);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it.each([
    [2, 20_000, 0.3, 1e-6, 2000],
    [3, 30_000, 1, 1e-4, 5000],
  ])('merges a crowd in %i dimensions into terms with positive weights', (d, count, bandwidth, tolerance, most) => {
    const samples = rows(normals(d * count), d);
    const density = kde(samples, { bandwidth, tolerance });
    expect(density.size).toBeLessThan(most);
    expect(Math.min(...density.weights)).toBeGreaterThan(0);
    expect(errorOf(density, plainSum(samples, { bandwidth }), normals(100 * d, 2))).toBeLessThan(tolerance);
  });

  it('needs few terms for samples on a sphere', () => {
    const directions = normals(3 * 4000);
    const lengthAt = (start: number) => Math.hypot(...directions.subarray(start, start + 3));
    const samples = rows(
      directions.map((x, i) => x / lengthAt(i - (i % 3))),
      3,
    );
    const density = kde(samples, { bandwidth: 0.3, tolerance: 1e-4 });
    expect(density.size).toBeLessThan(500);
    const points = samples.data.subarray(0, 900).map((x, i) => x * (1 + 0.2 * Math.sin(i)));
    expect(errorOf(density, plainSum(samples, { bandwidth: 0.3 }), points)).toBeLessThan(1e-4);
  });

  it('is right at an outlier, and far outside the data', () => {
    const samples = rows([...normals(5000), 1e7, -1e300], 1);
    const density = kde(samples, { bandwidth: 0.2 });
    expect(density.size).toBeLessThan(100);
    expect(
      errorOf(density, plainSum(samples, { bandwidth: 0.2 }), [0, 5, 1e3, 1e7, 1e7 + 0.2, -1e300, 1e308]),
    ).toBeLessThan(1e-6);
  });

  it('takes repeated points as one term, and weights as repeats', () => {
    const repeated = kde(
      fill(6000, (i) => [0, 0, 0, 10, 10, 25][i % 6]),
      { bandwidth: 1 },
    );
    const weighted = kde([0, 10, 25, 99], { bandwidth: 1, weights: [3, 2, 1, 0] });
    expect([repeated.size, weighted.size]).toEqual([3, 3]);
    expect(peakError(repeated.weights, weighted.weights)).toBeLessThan(1e-12);
    expect(kde([2, 2, 2], { bandwidth: 0.5 }).evaluate([2])[0]).toBeCloseTo(2 / Math.sqrt(2 * Math.PI), 14);
  });

  it('keeps twelve digits, and every sample where the tolerance is below the floor', () => {
    const samples = rows(twoClusters(3000), 1);
    const [fine, exact] = [1e-12, 1e-15].map((tolerance) => kde(samples, { tolerance }));
    expect(fine.size).toBeLessThan(150);
    expect(errorOf(fine, plainSum(samples), linspace(-6, 10, 200))).toBeLessThan(1e-12);
    expect(exact.size).toBe(3000);
  });

  it('names the cause when no rule can find a bandwidth', () => {
    const refuses = (samples: number[] | number[][], message: RegExp) =>
      expectFailure(() => kde(samples), 'invalid-argument', message);
    refuses([2, 2, 2], /constant \(every value is 2\).*give the bandwidth/);
    refuses(
      [
        [1, 5],
        [2, 5],
        [4, 5],
      ],
      /column 1 of samples is constant/,
    );
    refuses(
      [
        [1, 3],
        [2, 5],
        [4, 9],
      ],
      /column 1 of samples is a linear function.*not positive definite/,
    );
    refuses([1], /at least 2 samples/);
    refuses([1e200, -1e200], /too large or too small/);
    refuses([], /empty/);
    refuses([1, NaN], /samples\[1\] is NaN/);
  });

  it('refuses bad weights and bandwidths', () => {
    const samples = rows(normals(6), 2);
    const refuses = (options: object, message: RegExp) =>
      expectFailure(() => kde(samples, options), 'invalid-argument', message);
    refuses({ weights: [1, -1, 1] }, /weights\[1\] is -1/);
    refuses({ weights: [0, 0, 0] }, /every weight is 0/);
    refuses({ weights: [1] }, /3 samples/);
    refuses({ bandwidth: 0 }, /bandwidth/);
    refuses({ bandwidth: 'scot' }, /silverman/);
    refuses({ bandwidth: [1, 2, 3] }, /2 standard deviations/);
    refuses(
      {
        bandwidth: [
          [1, 2],
          [2, 1],
        ],
      },
      /not positive definite/,
    );
    refuses({ bandwith: 1 }, /bandwith/);
  });
});

describe('kdeBandwidth', () => {
  it.each(bandwidthRules)("has the formula of '%s' in the manual, since libraries disagree on the names", (rule) => {
    const guide = readFileSync(new URL('../../../../docs/densities.md', import.meta.url), 'utf8');
    expect(guide.split('\n').find((line) => line.startsWith(`| \`'${rule}'\` |`))).toContain('1/(d+4)');
  });

  it("follows SciPy's rules, with Kish's count for weights", () => {
    // Weights ½, ¼, ¼: the mean is 1, the variance 1.5 / (1 − 3/8), and the count 8/3.
    const [samples, weights] = [
      [0, 1, 3],
      [2, 1, 1],
    ];
    expect(kdeBandwidth(samples, { weights }).data[0]).toBeCloseTo(2.4 * (8 / 3) ** -0.4, 14);
    expect(kdeBandwidth(samples, { weights, bandwidth: 'silverman' }).data[0]).toBeCloseTo(2.4 * 2 ** -0.4, 14);
    const square = [
      [0, 0],
      [1, 0],
      [1, 1],
      [2, 3],
    ];
    expect([...kdeBandwidth(square).data]).toEqual(
      near(
        [2 / 3, 1, 1, 2].map((entry) => entry * 4 ** (-1 / 3)),
        14,
      ),
    );
  });

  it('takes a deviation, one for each axis, or a covariance', () => {
    const given = [
      3,
      [2, 3],
      [
        [2, 1],
        [1, 3],
      ],
    ].map((bandwidth) => [...kdeBandwidth([[0, 0]], { bandwidth }).data]);
    expect(given).toEqual([
      [9, 0, 0, 9],
      [4, 0, 0, 9],
      [2, 1, 1, 3],
    ]);
  });

  it("has the plug-in rule of Sheather and Jones, as direct sums of Hermite's polynomials give it", () => {
    const samples = twoClusters(500).map(Math.sinh).sort();
    const n = samples.length;
    const quantile = (share: number, at = share * (n - 1)) =>
      samples[Math.floor(at)] * (1 - (at % 1)) + samples[Math.ceil(at)] * (at % 1);
    const scale = (quantile(0.75) - quantile(0.25)) / 1.3489795;
    const root = Math.sqrt(2 * Math.PI);
    const psi = (order: number, g: number, hermite: (square: number) => number) => {
      let sum = 0;
      for (const x of samples)
        for (const y of samples) sum += hermite(((x - y) / g) ** 2) * Math.exp(-(((x - y) / g) ** 2) / 2);
      return sum / (root * n * n * g ** (order + 1));
    };
    const psi8 = 105 / (32 * Math.sqrt(Math.PI) * scale ** 9);
    const psi6 = psi(6, (30 / (root * psi8 * n)) ** (1 / 9), (s) => s ** 3 - 15 * s * s + 45 * s - 15);
    const psi4 = psi(4, (-6 / (root * psi6 * n)) ** (1 / 7), (s) => s * s - 6 * s + 3);
    const expected = (1 / (2 * Math.sqrt(Math.PI) * psi4 * n)) ** (1 / 5);
    expect(Math.sqrt(kdeBandwidth(samples, { bandwidth: 'plug-in' }).data[0]) / expected).toBeCloseTo(1, 3);
  });

  it.each([1, 2, 4])(
    'finds nearly the best bandwidth for normal data in %i dimensions, and a smaller one for clusters',
    (d) => {
      const ratioFor = (data: Float64Array) => {
        const [plugIn, best] = (['plug-in', 'silverman'] as const).map(
          (bandwidth) => kdeBandwidth(rows(data, d), { bandwidth }).data[0],
        );
        return Math.sqrt(plugIn / best);
      };
      const normal = normals(2000 * d);
      expect(Math.abs(ratioFor(normal) - 1)).toBeLessThan(0.1);
      expect(ratioFor(normal.map((x, i) => x + (i % (2 * d) ? 0 : 12)))).toBeLessThan(0.75);
    },
  );
});
