import { timeKernels } from '@offgrid/core-wasm/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, seededRandom } from '../../../core-wasm/test/support.js';
import { distance, kinked, largestGap, papersExample, pointsFor, randomFunction, shocks } from '../../test/poles.js';
import { complexAt, times } from '../fitting/numbers.js';
import { PeriodicRational, complex, coneig } from '../index.js';

checkForLeaks();

const { PI, sin, cos } = Math;
const grid = (n: number) => Array.from({ length: n }, (_, j) => j / n);
const twoTones = (x: number) => sin(2 * PI * x) + sin(4 * PI * x) / 2;
const countAbove = (f: PeriodicRational, tolerance: number) =>
  coneig(f.residues, f.exponents, { cutoff: tolerance / 2 }).values.length;

function errorOf(g: PeriodicRational, f: (x: number) => number, points = pointsFor(g).map((x) => x - Math.floor(x))) {
  return largestGap(g.evaluate(points), points.map(f));
}

describe('a PeriodicRational', () => {
  it('has the values of its Fourier series', () => {
    const f = randomFunction(7, 0.2, 1);
    const { data } = f.fourierCoefficients(300);
    const series = (x: number) =>
      grid(300).reduce(
        (sum, _, k) => sum + 2 * times(complexAt(data, k), { re: cos(2 * PI * k * x), im: sin(2 * PI * k * x) }).re,
        -data[0],
      );
    expect(errorOf(f, series, grid(51))).toBeLessThan(1e-13);
  });

  it('is right beside a pole 1e-25 from the circle, in any period', () => {
    const f = new PeriodicRational({ residues: [1e-25], exponents: [1e-25] });
    expect(largestGap(f.evaluate([0, 1e-25 / (2 * PI), 7, 0.5]), [2, 1, 2, 0])).toBeLessThan(1e-15);
  });

  it('adds and multiplies as its values do, with poles that are apart, close or shared', () => {
    const property = fc.property(fc.nat(1000), fc.constantFrom(0, 1e-12, 1e-6, 1e-3, 0.5), (seed, shift) => {
      const f = randomFunction(6, 1e-7, seed);
      const data = f.exponents.data.map((part, i) => (i % 2 ? part : part * (1 + shift)));
      const points = pointsFor(f);
      for (const g of [
        randomFunction(4, 1e-3, seed + 1),
        new PeriodicRational({ residues: f.residues, exponents: { ...f.exponents, data } }),
      ]) {
        const [a, b] = [f.evaluate(points), g.evaluate(points)];
        expect(
          largestGap(
            f.add(g).evaluate(points),
            a.map((value, i) => value + b[i]),
          ),
        ).toBeLessThan(1e-14);
        expect(
          largestGap(
            f.multiply(g).evaluate(points),
            a.map((value, i) => value * b[i]),
          ),
        ).toBeLessThan(1e-11);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('convolves as the trapezoidal rule does', () => {
    const [f, g] = [randomFunction(5, 0.1, 1), randomFunction(4, 0.1, 2)];
    const values = f.evaluate(grid(512));
    const integral = (x: number) =>
      g.evaluate(grid(512).map((y) => x - y)).reduce((sum, value, j) => sum + value * values[j], 0) / 512;
    expect(errorOf(f.convolve(g), integral, grid(20))).toBeLessThan(1e-13);
  });

  it('has a derivative whose coefficients are 2πik times its own', () => {
    const f = randomFunction(6, 0.05, 3);
    const { data } = f.fourierCoefficients(100);
    const expected = data.map((_, i) => 2 * PI * (i >> 1) * (i % 2 ? data[i - 1] : -data[i + 1]));
    expect(largestGap(f.derivative().fourierCoefficients(100).data, expected)).toBeLessThan(1e-10);
  });

  it('multiplies and differentiates accurately where its own poles crowd', () => {
    const f = PeriodicRational.fromFunction(twoTones, { tolerance: 1e-10 });
    expect(errorOf(f.multiply(f, { tolerance: 1e-9 }), (x) => twoTones(x) ** 2)).toBeLessThan(1.4e-9);
    expect(
      errorOf(f.derivative({ tolerance: 1e-8 }), (x) => 2 * PI * (cos(2 * PI * x) + cos(4 * PI * x))),
    ).toBeLessThan(2e-8);
  });

  it('survives JSON exactly, and shares no array with its caller', () => {
    const f = randomFunction(5, 1e-9, 1);
    f.residues.data.fill(0);
    expect(distance(PeriodicRational.fromJSON(JSON.parse(JSON.stringify(f))), randomFunction(5, 1e-9, 1))).toBe(0);
    expectFailure(() => PeriodicRational.fromJSON({ ...f.toJSON(), version: 2 }), 'bad-file', /version 2/);
    expectFailure(() => PeriodicRational.fromJSON({ ...f.toJSON(), residues: [1] }), 'bad-file', /pairs/);
  });

  it('refuses bad input', () => {
    const f = randomFunction(2, 0.1, 1);
    expectFailure(
      () => new PeriodicRational({ residues: [1], exponents: complex([0], [1]) }),
      'invalid-argument',
      /on the unit circle/,
    );
    expectFailure(() => f.evaluate([0, NaN]), 'invalid-argument', /x\[1\] is NaN/);
    expectFailure(() => f.reduce({ tolerance: 0 }), 'invalid-argument', /tolerance/);
    expectFailure(() => f.add({} as never), 'invalid-argument', /PeriodicRational or a number/);
    expectFailure(() => f.multiply(1e200).multiply(f.multiply(1e200)), 'invalid-argument', /overflows/);
  });
});

describe('reduce', () => {
  it('meets its tolerance with at most one pole more than the con-eigenvalues ask for', () => {
    const makers = [
      (seed: number) => randomFunction(120, 0.05, seed),
      (seed: number) => randomFunction(150, 1e-7, seed, () => 1, 1e-6),
      (seed: number) =>
        randomFunction(15, 1e-7, seed, () => 1, 1e-5).convolve(randomFunction(12, 1e-7, seed + 1, () => 1, 1e-5)),
    ];
    const property = fc.property(
      fc.constantFrom(...makers),
      fc.nat(1000),
      fc.integer({ min: 2, max: 11 }),
      (make, seed, digits) => {
        const [f, tolerance] = [make(seed), 10 ** -digits];
        const g = f.reduce({ tolerance });
        expect(distance(f, g)).toBeLessThanOrEqual(tolerance);
        expect(g.size).toBeLessThanOrEqual(countAbove(f, tolerance) + 1);
        expect(g.constant).toBe(f.constant);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("takes the paper's 426 poles to its 92", () => {
    const f = papersExample();
    expect(f.size).toBe(426);
    expect(errorOf(f, kinked, grid(1000))).toBeLessThan(1e-12);
    const g = f.reduce({ tolerance: 2e-13 });
    expect(g.size).toBeLessThanOrEqual(92);
    expect(distance(f, g)).toBeLessThanOrEqual(2e-13);
  });

  it.each([1e-4, 1e-7, 1e-9, 1e-11])('meets %s on the double poles of a square', (tolerance) => {
    const f = randomFunction(10, 1e-4, 5);
    const g = f.multiply(f).reduce({ tolerance });
    expect(distance(f.multiply(f), g)).toBeLessThanOrEqual(tolerance);
    expect(g.size).toBeLessThanOrEqual(tolerance < 1e-10 ? 40 : 21);
  });

  it('meets its tolerance on lone sharp poles, at any scale', () => {
    for (const scale of [1, 2 ** 600, 2 ** -600]) {
      const f = randomFunction(60, 1e-7, 1, (j) => 0.6 ** j).multiply(scale);
      const g = f.reduce({ tolerance: 1e-10 * scale });
      expect(distance(f, g)).toBeLessThanOrEqual(1e-10 * scale);
      expect(g.size).toBeLessThan(50);
    }
  });

  it('handles repeated poles, zero residues and full cancellation', () => {
    const f = new PeriodicRational({ constant: 2, residues: [1, 0, 2, 5, -5], exponents: [1, 2, 1, 3, 3] });
    expect(f.reduce().toJSON()).toMatchObject({ constant: 2, residues: [3, 0], exponents: [1, 0] });
    expect([...f.add(f.multiply(-1)).reduce().evaluate([0.3])]).toEqual([0]);
    expect(f.reduce({ tolerance: 100 }).size).toBe(0);
    const g = randomFunction(60, 0.3, 1);
    expect(distance(g, g.reduce({ tolerance: 1e-300 }))).toBeLessThan(1e-13);
  });

  it('stays small and right through a long run of products and convolutions', () => {
    // Blurring and sharpening in turn, as a time step does. Poles lie within 1e-7 of the circle.
    const blur = new PeriodicRational({ constant: 1, residues: [1.5, -0.5], exponents: [1e-8, 3e-8] });
    let f = randomFunction(8, 1e-7, 4, () => 0.1, 1e-5).add(-0.5);
    for (let step = 0; step < 100; step++) {
      const next = f.add(f.multiply(f).multiply(-0.01)).convolve(blur);
      f = next.reduce({ tolerance: 1e-9 });
      expect(distance(f, next)).toBeLessThanOrEqual(1e-9);
      expect(f.size).toBeLessThanOrEqual(45);
    }
  });
});

describe('construction', () => {
  const smooth = {
    twoTones,
    wave: (x: number) => Math.exp(sin(2 * PI * x)),
    shocks: shocks(0.02, 0.1),
    seventh: (x: number) => cos(14 * PI * x),
  };

  it.each(Object.entries(smooth))('follows %s from a function and from samples', (_, f) => {
    for (const tolerance of [1e-5, 1e-11]) {
      expect(errorOf(PeriodicRational.fromFunction(f, { tolerance }), f)).toBeLessThanOrEqual(tolerance);
      expect(errorOf(PeriodicRational.fromSamples(grid(4096).map(f), { tolerance }), f)).toBeLessThanOrEqual(tolerance);
    }
  });

  it('finds the poles of samples that are too coarse to show them', () => {
    const f = new PeriodicRational({
      constant: 1,
      residues: complex([0.01, 0.1], [0.02, 0]),
      exponents: complex([0.01, 0.3], [1, 4]),
    });
    const g = PeriodicRational.fromSamples(f.evaluate(grid(128)), { tolerance: 1e-10 });
    expect(g.size).toBe(2);
    expect(distance(f, g)).toBeLessThan(1e-9);
  });

  it('follows the samples of a kink, and a long record of sharp shocks', () => {
    const g = PeriodicRational.fromSamples(grid(1024).map(kinked), { tolerance: 1e-8 });
    expect(errorOf(g, kinked, grid(1024))).toBeLessThanOrEqual(1e-8);
    const f = shocks(2e-3, 0.1);
    expect(errorOf(PeriodicRational.fromSamples(grid(2 ** 15).map(f), { tolerance: 1e-6 }), f)).toBeLessThanOrEqual(
      1e-6,
    );
  });

  it("builds the paper's piecewise function from its values alone", () => {
    const g = PeriodicRational.fromFunction(kinked, { breakpoints: [0.75], tolerance: 1e-12 });
    expect(errorOf(g, kinked)).toBeLessThanOrEqual(1e-12);
    expect(g.size).toBeLessThanOrEqual(countAbove(papersExample(), 1e-12) + 1);
  });

  it('follows a function to within 1e-9 of its jumps', () => {
    const f = (x: number) => (x < 0.3 ? x : 2);
    const g = PeriodicRational.fromFunction(f, { breakpoints: [0.3], tolerance: 1e-6 });
    const near = [1e-9, 1e-7, 1e-4, 0.1].flatMap((step) => [step, 0.3 - step, 0.3 + step, 1 - step]);
    expect(errorOf(g, f, near)).toBeLessThanOrEqual(1e-6);
    expectFailure(() => PeriodicRational.fromFunction(f), 'not-converged', /near x = 0\.(3|29).*breakpoints/);
  });

  it('names the noise in a long record before it tries any fit, and a tolerance that then works', () => {
    const random = seededRandom(2);
    const samples = grid(10_000).map((x) => 1 / (1.1 + Math.cos(2 * Math.PI * x)) + 1e-5 * (random() - 0.5));
    const kernelsRun = timeKernels(() =>
      expectFailure(() => PeriodicRational.fromSamples(samples), 'not-converged', /by about 0.000003.*to 0.00003/),
    );
    expect(Object.keys(kernelsRun)).not.toContain('loewnerColumn');
    expect(PeriodicRational.fromSamples(samples, { tolerance: 3e-5 }).size).toBe(1);
  });

  it('gives no poles for zeros, interpolates a little noise, and refuses much', () => {
    expect(PeriodicRational.fromSamples([0, 0, 0, 0]).toJSON()).toMatchObject({ constant: 0, residues: [] });
    expect(PeriodicRational.fromFunction(() => 0).size).toBe(0);
    const random = seededRandom(1);
    for (const n of [1, 2, 3, 16, 65]) {
      const noise = grid(n).map(random);
      expect(largestGap(PeriodicRational.fromSamples(noise).evaluate(grid(n)), noise)).toBeLessThanOrEqual(1e-9);
    }
    expectFailure(() => PeriodicRational.fromSamples(grid(4096).map(random)), 'not-converged', /noisy/);
    expectFailure(() => PeriodicRational.fromFunction(random), 'not-converged', /rough/);
    expectFailure(() => PeriodicRational.fromFunction(() => NaN), 'invalid-argument', /is NaN/);
    expectFailure(() => PeriodicRational.fromSamples([]), 'invalid-argument', /empty/);
  });
});
