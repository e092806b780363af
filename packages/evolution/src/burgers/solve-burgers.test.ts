import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure } from '../../../core-wasm/test/support.js';
import { coleHopf, errorOf, papersStart, shocksOf, sines, type Start } from '../../test/cole-hopf.js';
import { solveBurgers, useThreads, type BurgersOptions } from '../index.js';

checkForLeaks();
afterAll(() => useThreads(1));

const TWO_PI = 2 * Math.PI;
const sine = sines([[1, 1]]);
const quick = { viscosity: 0.01, times: [0.3] };

function solve(start: Start, options: BurgersOptions & { times: number[] }) {
  const solutions = solveBurgers(start.value, options);
  const errors = solutions.map(
    (u, k) => errorOf(u, (x) => coleHopf(start, options.viscosity, options.times[k], x)).plain,
  );
  return { solutions, sizes: solutions.map(({ size }) => size), error: Math.max(...errors) };
}

describe('against the Cole–Hopf integral', () => {
  it("beats the paper's error and pole counts at ν = 1e-3", () => {
    const { sizes, error } = solve(sine, { viscosity: 1e-3, times: [0.02, 0.11, 0.21, 0.41] });
    expect(error).toBeLessThan(1e-9);
    [5, 9, 14, 13].forEach((count, k) => expect(sizes[k]).toBeLessThanOrEqual(count));
  });

  it("follows the paper's two shocks at ν = 1e-5 until they have merged, inside them too", () => {
    const { solutions, sizes, error } = solve(papersStart, { viscosity: 1e-5, times: [0.001, 0.2, 0.3, 0.4] });
    expect(error).toBeLessThan(1e-8);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(36);
    const values = solutions[3].evaluate([0.3, 0.49999, 0.499999]);
    [0.620904046359959, 0.4759185687524, 0.0515733427878].forEach((value, i) =>
      expect(values[i]).toBeCloseTo(value, 8),
    );
  });

  it('follows a strong shock that swallows a weak one, on a mean flow', () => {
    const start = sines(
      [
        [1, 1, 0.3],
        [2, 0.6, 1.1],
        [3, 0.3, 2],
      ],
      0.4,
    );
    const { solutions, error } = solve(start, { viscosity: 1e-4, times: [0.25, 1] });
    expect(error).toBeLessThan(1e-9);
    expect(solutions[1].constant).toBeCloseTo(0.4, 14);
  });

  it('takes at most 45 poles for one moving shock at ν = 1e-5, and 30 each for three unequal ones', () => {
    const one = solve(sines([[1, 1, 1]], 0.7), { viscosity: 1e-5, times: [0.17, 0.25] });
    const three = solve(
      sines(
        [
          [1, 0.2, 0.3],
          [3, 0.7, 2],
        ],
        -1.4,
      ),
      { viscosity: 1e-5, times: [0.15] },
    );
    expect([...one.solutions, ...three.solutions].map(shocksOf)).toEqual([1, 1, 3]);
    expect(Math.max(one.error, three.error)).toBeLessThan(1e-8);
    expect(Math.max(...one.sizes)).toBeLessThanOrEqual(45);
    expect(three.sizes[0]).toBeLessThanOrEqual(90);
  });

  it('opens a steep rise into a fan', () => {
    const cosine = (x: number) => Math.cos(TWO_PI * x) / Math.sqrt(1.0001);
    const value = (x: number) => Math.sin(TWO_PI * x) / Math.sqrt(1.0001 - Math.cos(TWO_PI * x) ** 2);
    const start = { value, mean: 0, integral: (x: number) => -Math.asin(cosine(x)) / TWO_PI, size: 1, slope: 700 };
    expect(solve(start, { viscosity: 1e-3, times: [0, 0.01, 0.2], tolerance: 1e-7 }).error).toBeLessThan(1e-7);
  });

  it('keeps the tolerance for any start, viscosity and time', () => {
    const between = (min: number, max: number) =>
      fc.integer({ min: 0, max: 999 }).map((i) => min + ((max - min) * i) / 999);
    const term = fc.tuple(fc.integer({ min: 1, max: 4 }), between(0.01, 0.5), between(0, 6));
    const terms = fc.array(term, { minLength: 1, maxLength: 3 });
    const inputs = [terms, between(-3, 3), between(-3.3, 1), between(-4, 1), between(-11, -2)] as const;
    const property = fc.property(...inputs, (terms, mean, logViscosity, logTime, logTolerance) => {
      const options = { viscosity: 10 ** logViscosity, times: [10 ** logTime], tolerance: 10 ** logTolerance };
      expect(solve(sines(terms, mean), options).error).toBeLessThan(options.tolerance);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('scales the tolerance down with a small amplitude, and keeps it for a large one', () => {
    expect(solve(sines([[1, 1e-12]]), { viscosity: 1e-14, times: [3e11] }).error).toBeLessThan(1e-21);
    expect(solve(sines([[1, 100]], 1000), { viscosity: 1, times: [0.003] }).error).toBeLessThan(1e-9);
  });

  it('gives the best that it can for a tolerance below rounding', () => {
    expect(solve(papersStart, { ...quick, tolerance: 1e-20 }).error).toBeLessThan(1e-12);
  });
});

describe('the semigroup method', () => {
  const method = 'semigroup';

  it('keeps the tolerance through a moving shock', () => {
    const { sizes, error } = solve(
      sines(
        [
          [1, 1, 1],
          [2, 0.3],
        ],
        0.4,
      ),
      { viscosity: 0.02, times: [0.25], method },
    );
    expect(error).toBeLessThan(1e-9);
    expect(sizes[0]).toBeLessThan(10);
  });

  it('shortens its steps for a fine tolerance, and takes times that nearly coincide', () => {
    const times = [1e-300, 0.03, 0.03 + 1e-15, 0.09];
    expect(solve(sine, { viscosity: 1e-3, times, tolerance: 3e-11, method }).error).toBeLessThan(3e-11);
  });

  it('refuses a viscosity that would take it millions of steps', () => {
    const options = { viscosity: 1e-7, times: [0.3], method } as const;
    expectFailure(() => solveBurgers(sine.value, options), 'too-large', /1 \/ ν steps.*leave out method/);
  });
});

it.each([100, 1e12, 1e300])('is the heat equation at ν = %s', (viscosity) => {
  const [u, late] = solveBurgers(sine.value, { viscosity, times: [1e-7 / viscosity, 1e300] });
  expect(u.evaluate([0.25])[0]).toBeCloseTo(Math.exp(-1e-7 * TWO_PI ** 2), 9);
  expect(late.size).toBe(0);
});

it('does little more work for a viscosity a thousand times smaller', () => {
  const [thick, thin] = [1e-3, 1e-6].map((viscosity) => {
    const fractions = new Set<number>();
    solveBurgers(sines([[1, 1]], 0.3).value, { viscosity, times: [0.25], onProgress: (f) => fractions.add(f) });
    return fractions.size;
  });
  expect(thin).toBeLessThan(3 * thick);
});

it('takes times in any order, and hands each solution over as it is reached', () => {
  const times = [0.3, 0, 1e9, 0.1, 0.3, 1e-300, 0.1 + 1e-16];
  const reached: unknown[][] = [];
  const { solutions, error } = solve(papersStart, { ...quick, times, onTime: (...given) => reached.push(given) });
  expect(error).toBeLessThan(1e-9);
  expect(reached.map(([, , index]) => index)).toEqual([1, 5, 3, 6, 0, 4, 2]);
  expect(reached.every(([time, u, index]) => time === times[index as number] && u === solutions[index as number])).toBe(
    true,
  );
  expect(solveBurgers(sine.value, { ...quick, times: [] })).toEqual([]);
});

it('leaves a constant as it is', () => {
  for (const initial of [() => 2.5, (x: number) => 1.5 + Math.sin(x) ** 2 + Math.cos(x) ** 2]) {
    const [u] = solveBurgers(initial, quick);
    expect(u.size).toBe(0);
    expect(u.constant).toBeCloseTo(2.5, 14);
  }
});

it('finds a narrow bump, and asks for the start only from 0 to 1', () => {
  const bump = (x: number) => (x >= 0 && x <= 1 ? Math.exp(-(((x - 0.3) / 0.001) ** 2)) : NaN);
  const [u] = solveBurgers(bump, { viscosity: 1e-3, times: [0] });
  expect(u.evaluate([0.3005])[0]).toBeCloseTo(bump(0.3005), 8);
  expect(u.constant).toBeCloseTo(0.001 * Math.sqrt(Math.PI), 13);
});

it('takes a start whose noise is below the tolerance', () => {
  const rounded = (x: number) => Math.fround(sine.value(x));
  expect(solve({ ...sine, value: rounded }, { ...quick, tolerance: 1e-5 }).error).toBeLessThan(1e-5);
  expectFailure(() => solveBurgers(rounded, quick), 'not-converged', /too noisy.*raise the tolerance/);
});

it('reports progress that rises to 1, and stops at its signal', () => {
  const fractions: number[] = [];
  solveBurgers(sine.value, { ...quick, times: [0.1, 5], onProgress: (fraction) => fractions.push(fraction) });
  expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);

  const controller = new AbortController();
  const onProgress = (fraction: number) => fraction > 0.5 && controller.abort();
  expectFailure(
    () => solveBurgers(sine.value, { ...quick, onProgress, signal: controller.signal }),
    'aborted',
    /signal/,
  );
});

it('gives the same result on two threads', async () => {
  const [alone] = solveBurgers(papersStart.value, quick);
  await useThreads(2);
  expect(solveBurgers(papersStart.value, quick)[0].toJSON()).toEqual(alone.toJSON());
  await useThreads(1);
});

describe('refuses', () => {
  it.each([
    [{ viscosity: 0 }, /viscosity must be greater than 0/],
    [{ viscosity: -1 }, /viscosity must be greater than 0/],
    [{ viscosity: NaN }, /viscosity must be a finite number/],
    [{ times: [0.1, -1] }, /times\[1\] is -1/],
    [{ times: [Infinity] }, /times\[0\] is Infinity/],
    [{ times: undefined }, /times/],
    [{ tolerance: 0 }, /tolerance/],
    [{ method: 'euler' }, /method is "euler"; use one of/],
    [{ onTime: 3 }, /onTime must be a function/],
    [{ viscocity: 1 }, /did you mean "viscosity"/],
  ])('%o', (options, message) => {
    expectFailure(
      () => solveBurgers(sine.value, { ...quick, ...options } as BurgersOptions),
      'invalid-argument',
      message,
    );
  });

  it.each([
    ['a ramp', (x: number) => x, /not periodic: it goes from 0 at x = 0 to (1|0\.99)/],
    ['a sine of the wrong period', Math.sin, /not periodic/],
    ['ends of unequal slope', (x: number) => Math.sin(Math.PI * x), /not periodic.*slope/],
    ['a jump', (x: number) => Number(x > 0.25 && x < 0.5), /jump or a kink near x = 0\.(25|5);/],
    ['a hole', (x: number) => (x > 0.9 ? NaN : 0), /initial\(.*\) is NaN/],
    ['samples', [1, 2], /initial must be a function/],
  ])('%s', (_, initial, message) => {
    expectFailure(() => solveBurgers(initial as typeof Math.sin, quick), 'invalid-argument', message);
  });

  it('a start with too many waves, before any step', () => {
    expectFailure(() => solveBurgers(sines([[500, 1]]).value, quick), 'too-large', /has 500 waves.*one of its periods/);
  });

  it('a shock too thin for double precision, but not the wave before it breaks', () => {
    const reached: number[] = [];
    const options = { viscosity: 1e-13, times: [0.1, 0.3], onTime: (time: number) => reached.push(time) };
    expectFailure(() => solveBurgers(sine.value, options), 'too-large', /too thin.*raise the viscosity/);
    expect(reached).toEqual([0.1]);
  });
});
