import { nextFastLength } from '@offgrid/core-wasm/internal';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { checkForLeaks, randomArray, relativeError, seededRandom } from '../../core-wasm/test/support.js';
import { directSum, modeFrequencies, pickPoints, pickValues, randomPoints } from '../test/direct-sums.js';
import { nufft1, nufft2, nufft3, useThreads, type NDArray } from './index.js';

const sweeps = {
  complex128: [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12],
  complex64: [1e-2, 1e-3, 1e-4, 1e-5],
} as const;
const dtypes = ['complex128', 'complex64'] as const;

// The direct sums take most of the time, and are the same for each count of threads.
const references = new Map<string, Float64Array>();
function reference(part: string, compute: () => Float64Array) {
  const key = `${expect.getState().currentTestName?.replace(/on \d threads/, '')} ${part}`;
  if (!references.has(key)) references.set(key, compute());
  return references.get(key) as Float64Array;
}

/** Compares up to `limit` outputs with their direct sums, at every tolerance. */
function sweep(name: string, sources, data: NDArray, targets, sign: number, transform, limit = Infinity) {
  const random = seededRandom(5);
  const count = targets[0].length;
  const indices = Array.from({ length: Math.min(count, limit) }, (_, i) =>
    count <= limit ? i : Math.floor(random() * count),
  );
  const expected = reference(name, () => directSum(sources, data, pickPoints(targets, indices), sign));
  for (const tolerance of sweeps[data.dtype]) {
    const result = transform(tolerance);
    expect(result.dtype).toBe(data.dtype);
    expect(relativeError(pickValues(result, indices), expected), `${name} at ${tolerance}`).toBeLessThanOrEqual(
      tolerance,
    );
  }
}

function sweepTypes1And2(
  points,
  modes: number[],
  dtype,
  { sign = 1, order = 'centered', limit = Infinity, label = '' } = {},
) {
  const frequencies = modeFrequencies(modes, order);
  const c = randomArray([points[0].length], dtype, 2);
  const f = randomArray(modes, dtype, 3);
  sweep(
    `type 1${label}`,
    points,
    c,
    frequencies,
    sign,
    (tolerance) => nufft1(points, c, modes, { tolerance, sign, order }),
    limit,
  );
  sweep(
    `type 2${label}`,
    frequencies,
    f,
    points,
    sign,
    (tolerance) => nufft2(points, f, { tolerance, sign, order }),
    limit,
  );
}

function sweepType3(points, frequencies, dtype, { sign = 1, limit = Infinity, label = '' } = {}) {
  const c = randomArray([points[0].length], dtype, 4);
  sweep(
    `type 3${label}`,
    points,
    c,
    frequencies,
    sign,
    (tolerance) => nufft3(points, c, frequencies, { tolerance, sign }),
    limit,
  );
}

describe.each([1, 2])('on %i threads', (threads) => {
  beforeAll(async () => expect(await useThreads(threads)).toBe(threads));
  afterAll(() => useThreads(1));
  checkForLeaks();

  describe.each(dtypes)('in %s, the error is within the tolerance', (dtype) => {
    const shapes = [
      [1],
      [2],
      [301],
      [1000],
      [32, 33],
      [1, 50],
      [47, 1],
      [2, 3],
      [10, 11, 12],
      [9, 1, 16],
      [1, 1, 1],
      [2, 2, 64],
    ];
    it.each(shapes.map((modes) => [modes]))('for modes %j', (modes) => {
      sweepTypes1And2(randomPoints(modes.length, 600), modes, dtype);
    });

    it.each([[[1200]], [[120, 131]], [[24, 21, 26]], [[3, 900]], [[700, 2, 3]]])(
      'for many points and modes %j',
      (modes) => {
        sweepTypes1And2(randomPoints(modes.length, 30_000), modes, dtype, { limit: 150, sign: -1, order: 'fft' });
      },
    );

    const layouts = {
      'in one tight cluster': (d) => randomPoints(d, 500, 1, 1, 1.0001),
      'in a cluster around zero': (d) => randomPoints(d, 500, 2, -0.05, 0.05),
      'all in one place': (d) => randomPoints(d, 500, 3, 0.7, 0.7),
      'on ±π and one ulp inside': (d) =>
        randomPoints(d, 500).map((axis) => axis.map((x, j) => Math.sign(x) * (Math.PI - (j % 2) * 2 ** -51))),
      'on the cells of a grid': (d) =>
        randomPoints(d, 500).map((axis) => axis.map((x) => (Math.round((x * 60) / Math.PI) * Math.PI) / 60)),
      'from 0 to 2π': (d) => randomPoints(d, 500, 4, 0, 2 * Math.PI),
      // Among these lengths is that of each fine grid that 300 modes can get.
      'on the cells of every fine grid': (d) =>
        randomPoints(d, 500).map((axis) =>
          axis.map((x, j) => {
            const cell = (2 * Math.PI) / nextFastLength(360 + 3 * j);
            return Math.round(x / cell) * cell;
          }),
        ),
      // With few bits, so that the direct sum's phases are exact.
      'from 0 to 700': (d) => randomPoints(d, 500, 5, 0, 700).map((axis) => axis.map(Math.fround)),
      'a million away, in single precision': (d) =>
        randomPoints(d, 500, 6, -1e6, 1e6).map((axis) => Float32Array.from(axis)),
    };
    it.each(Object.keys(layouts))('for points %s', (layout) => {
      for (const modes of [[300], [20, 15], [6, 10, 5]]) {
        sweepTypes1And2(layouts[layout](modes.length), modes, dtype, { label: ` of ${modes}` });
      }
    });

    it('for a long line, where rounding the points would show', () => {
      const points = randomPoints(1, 5000).map((axis) => axis.map(Math.fround));
      sweepTypes1And2(points, [100_001], dtype, { limit: 60, order: 'fft' });
    });

    it('for a million points of which half share one cell', () => {
      const points = randomPoints(2, 1e6).map((axis) => axis.map((x, j) => (j % 2 ? x : 0.3 + 1e-5 * x)));
      const c = randomArray([1e6], dtype);
      const indices = [0, 17, 131, 136, 200, 255];
      const expected = reference('', () => directSum(points, c, pickPoints(modeFrequencies([16, 16]), indices), 1));
      const tolerance = dtype === 'complex64' ? 2e-6 : 1e-12;
      expect(relativeError(pickValues(nufft1(points, c, [16, 16], { tolerance }), indices), expected)).toBeLessThan(
        tolerance,
      );
    });

    it.each([1, 2, 3])('for type 3 in %i dimensions', (d) => {
      const reach = [0, 150, 12, 4][d];
      const many = [0, 1500, 2500, 6000][d];
      const options = (label, sign = 1) => ({ label, sign, limit: 200 });
      sweepType3(randomPoints(d, many), randomPoints(d, many + 1, 2, -reach, reach), dtype, options(' centred'));
      sweepType3(
        randomPoints(d, many, 3, 2, 7),
        randomPoints(d, many, 4, reach, 3 * reach),
        dtype,
        options(' off centre', -1),
      );
      const atEnds = (axes) => axes.map((axis) => axis.map((x) => Math.sign(x) + 0.01 * x));
      sweepType3(
        atEnds(randomPoints(d, many, 5)),
        atEnds(randomPoints(d, many, 6)).map((axis) => axis.map((s) => s * reach)),
        dtype,
        options(' at the ends'),
      );
      sweepType3(
        randomPoints(d, many, 7, 2, 2),
        randomPoints(d, many, 8, -reach, reach),
        dtype,
        options(' from one point'),
      );
      sweepType3(randomPoints(d, many, 9), randomPoints(d, many, 10, 3, 3), dtype, options(' to one frequency'));
      sweepType3(randomPoints(d, 30), randomPoints(d, 21, 2, -reach, reach), dtype, options(' tiny'));
    });
  });

  it('holds the tolerance for any sizes, sign and order', () => {
    const problem = fc.record({
      modes: fc.array(fc.integer({ min: 1, max: 14 }), { minLength: 1, maxLength: 3 }),
      count: fc.integer({ min: 1, max: 400 }),
      digits: fc.double({ min: 2, max: 12, noNaN: true }),
      sign: fc.constantFrom(1, -1),
      order: fc.constantFrom('centered', 'fft'),
      seed: fc.nat(1e6),
    });
    fc.assert(
      fc.property(problem, ({ modes, count, digits, seed, ...rest }) => {
        const options = { ...rest, tolerance: 10 ** -digits };
        const points = randomPoints(modes.length, count, seed);
        const frequencies = modeFrequencies(modes, rest.order);
        const [c, f] = [randomArray([count], 'complex128', seed), randomArray(modes, 'complex128', seed)];
        expect(
          relativeError(nufft1(points, c, modes, options).data, directSum(points, c, frequencies, rest.sign)),
        ).toBeLessThan(options.tolerance);
        expect(
          relativeError(nufft2(points, f, options).data, directSum(frequencies, f, points, rest.sign)),
        ).toBeLessThan(options.tolerance);
      }),
      { seed: threads, numRuns: 200 },
    );
  });
});
