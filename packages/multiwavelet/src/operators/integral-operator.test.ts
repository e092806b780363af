import { powerAsGaussians } from '@offgrid/rational';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, seededRandom } from '../../../core-wasm/test/support.js';
import { cotangentOperator, greenOperator, project, radialOperator, useThreads, type Box } from '../index.js';
import { cube, errorsOf, gaussian, gaussianSource, sumOf, unitCharge, unitChargePotential } from '../internal.js';
import type { Field } from '../internal.js';

checkForLeaks();

function solve(source: Field, box: Box, mu: number, tolerance: number) {
  using f = project(source, { box, tolerance: tolerance / 10 });
  using green = greenOperator({ box, mu, tolerance });
  return green.apply(f);
}

describe('greenOperator', () => {
  it.each([1, 2, 3])('inverts −Δ + μ² on random boxes in %i dimensions', (dimensions) => {
    const random = seededRandom(dimensions);
    for (let trial = 0; trial < (dimensions < 3 ? 12 : 3); trial++) {
      const unit = 10 ** (6 * random() - 3);
      const box = cube(dimensions, 0, 1).map(() => [-unit * (1 + random()), unit * (1 + 3 * random())]);
      const centre = box.map(() => unit * 0.4 * (random() - 0.5));
      const alpha = (60 + 200 * random()) / unit ** 2;
      const mu = trial % 3 ? 10 ** (5 * random() - 2) / unit : 0;
      const tolerance = 10 ** (-3 - (dimensions < 3 ? 7 : 3) * random());
      using u = solve(gaussianSource(centre, alpha, mu), box, mu, tolerance);
      expect(errorsOf(u, gaussian(centre, alpha), 3000).mean).toBeLessThan(tolerance);
    }
  });

  it.each([1, 2, 3])('finds off-centre charges of unlike widths without hints, from seed %i', (seed) => {
    const random = seededRandom(seed);
    const box = cube(3, -1, 1);
    const charges = [100, 600, 3000].map((alpha) => ({ alpha, centre: box.map(() => 1.2 * (random() - 0.5)) }));
    using density = project(sumOf(charges.map(({ centre, alpha }) => unitCharge(centre, alpha))), { box });
    using poisson = greenOperator({ box, mu: 0, tolerance: 1e-6 });
    using potential = poisson.apply(density);
    expect(Math.abs(density.integral() - 3)).toBeLessThan(1e-6);
    const exact = sumOf(charges.map(({ centre, alpha }) => unitChargePotential(centre, alpha)));
    const { mean, worst } = errorsOf(potential, exact);
    expect(mean).toBeLessThan(1e-6);
    expect(worst).toBeLessThan(1e-5);
    const points = [...charges.map(({ centre }) => centre), [1, -1, 1], [0, 0, 0]];
    potential
      .evaluate(points)
      .forEach((value, i) => expect(Math.abs(value / exact(...points[i]) - 1)).toBeLessThan(1e-5));
  });

  it('solves for a wave packet, of which the coarse levels see nothing', () => {
    const envelope = gaussian([0, 0], 60);
    const smooth = gaussianSource([0, 0], 60, 200);
    const source: Field = (x, y) => smooth(x, y) * Math.cos(200 * x) - 48000 * x * envelope(x, y) * Math.sin(200 * x);
    using u = solve(source, cube(2, -1, 1), 0, 1e-6);
    expect(errorsOf(u, (x, y) => envelope(x, y) * Math.cos(200 * x)).mean).toBeLessThan(1e-6);
  });

  it('gives −log(r)/2π outside a charge in the plane', () => {
    using u = solve(gaussian([1, 2], 20), cube(2, -5, 5), 0, 1e-9);
    expect(u.evaluate([4, -2])[0] / (Math.PI / 20)).toBeCloseTo(-Math.log(5) / (2 * Math.PI), 8);
  });

  it.each([0, 1e-3, 2, 300, 1e6])('takes a source for 0 outside a line, with μ = %d', (mu) => {
    using u = solve(() => 1, [[-1, 1]], mu, 1e-8);
    const exact: Field = (x) =>
      mu ? -(Math.expm1(-mu * (1 + x)) + Math.expm1(-mu * (1 - x))) / (2 * mu * mu) : -(1 + x * x) / 2;
    expect(errorsOf(u, exact).mean).toBeLessThan(1e-8);
  });

  it('gives the potential of a full cube, at its centre and its corner', () => {
    using u = solve(() => 4 * Math.PI, cube(3, 0, 1), 0, 1e-5);
    const atCentre = 3 * Math.log(2 + Math.sqrt(3)) - Math.PI / 2;
    const [centre, corner] = u.evaluate([0.5, 0.5, 0.5, 1, 1, 1]);
    expect(Math.abs(centre - atCentre)).toBeLessThan(1e-5 * atCentre);
    expect(Math.abs(corner - atCentre / 2)).toBeLessThan(1e-4 * atCentre);
  });

  it('is symmetric, and gives the same bits when reused and on two threads', async () => {
    const box = cube(3, -1, 1);
    using f = project(gaussian([0.2, 0, -0.3], 40), { box, tolerance: 1e-4 });
    using g = project(gaussian([-0.1, 0.3, 0], 90), { box, tolerance: 1e-4 });
    using green = greenOperator({ box, mu: 1, tolerance: 1e-4 });
    using ofF = green.apply(f);
    using ofG = green.apply(g);
    expect(ofF.innerProduct(g) / ofG.innerProduct(f)).toBeCloseTo(1, 4);
    await useThreads(2);
    using again = green.apply(f);
    await useThreads(1);
    using difference = again.subtract(ofF);
    expect(difference.norm()).toBe(0);
  });

  it('gives its own order, and 0 for 0', () => {
    const box = cube(2, -1, 1);
    using green = greenOperator({ box, order: 5, tolerance: 1e-4 });
    using f = project(gaussianSource([0, 0], 50), { box });
    using u = green.apply(f);
    expect(u.order).toBe(5);
    expect(errorsOf(u, gaussian([0, 0], 50)).mean).toBeLessThan(1e-4);
    using zero = f.multiply(0);
    using none = green.apply(zero);
    expect(none.norm()).toBe(0);
  });
});

describe('radialOperator', () => {
  it.each([1, 2, 3])('convolves with Gaussians of both signs and a constant in %i dimensions', (dimensions) => {
    const [box, centre] = [cube(dimensions, -2, 2), [0.2, -0.1, 0.3].slice(0, dimensions)];
    const kernel = { weights: [1, -20, 3e3], exponents: [2, 90, 1e5], constant: 0.01 };
    using f = project(gaussian(centre, 30), { box });
    using operator = radialOperator({ box, kernel });
    using g = operator.apply(f);
    const exact: Field = (...x) =>
      kernel.exponents.reduce(
        (sum, a, j) =>
          sum +
          kernel.weights[j] * (Math.PI / (a + 30)) ** (dimensions / 2) * gaussian(centre, (30 * a) / (a + 30))(...x),
        kernel.constant * (Math.PI / 30) ** (dimensions / 2),
      );
    expect(errorsOf(g, exact).mean).toBeLessThan(1e-6);
  });

  it('takes a kernel from powerAsGaussians', () => {
    const box = cube(3, -1, 1);
    const kernel = powerAsGaussians({ power: 2, from: 1e-8, to: 4, tolerance: 1e-6 });
    using f = project(gaussian([0, 0, 0], 50), { box, tolerance: 1e-5 });
    using operator = radialOperator({ box, kernel, tolerance: 1e-5 });
    using g = operator.apply(f);
    expect(Math.abs(g.evaluate([0, 0, 0])[0] / (2 * Math.PI * Math.sqrt(Math.PI / 50)) - 1)).toBeLessThan(1e-5);
  });
});

describe('cotangentOperator', () => {
  it.each([1, 7, 200])('turns a cosine of %i cycles into a sine, on any period', (cycles) => {
    const [box, k] = [[[-2, 3]], (2 * Math.PI * cycles) / 5];
    using f = project((x) => 4 + Math.cos(k * x), { box, tolerance: 1e-11 });
    using hilbert = cotangentOperator({ box, tolerance: 1e-9 });
    using g = hilbert.apply(f);
    expect(errorsOf(g, (x) => Math.sin(k * x)).mean).toBeLessThan(1e-9);
  });

  it('makes a logarithm of a jump, and nothing of a constant', () => {
    using hilbert = cotangentOperator({ tolerance: 1e-5 });
    using saw = project((x) => x, { box: [[0, 1]] });
    using g = hilbert.apply(saw);
    expect(g.evaluate([0.3])[0]).toBeCloseTo(-Math.log(2 * Math.sin(0.3 * Math.PI)) / Math.PI, 5);
    using one = project(() => 1, { box: [[0, 1]] });
    using none = hilbert.apply(one);
    expect(none.norm()).toBeLessThan(1e-12);
  });
});

describe('failures', () => {
  const box = cube(2, 0, 1);

  it.each([
    [() => greenOperator({ box, mu: -1 }), /mu must be at least 0/],
    [() => greenOperator({ box, mu: NaN }), /mu/],
    [() => greenOperator({ box, Mu: 1 } as never), /Mu/],
    [() => greenOperator(undefined as never), /box must hold/],
    [() => cotangentOperator({ box }), /has one/],
    [() => radialOperator({ box } as never), /kernel must be/],
    [() => radialOperator({ box, kernel: { weights: [1], exponents: [1, 2] } }), /one of each/],
    [() => radialOperator({ box, kernel: { weights: [1], exponents: [-1] } }), /exponents\[0\] is -1/],
    [() => radialOperator({ box, kernel: { weights: [NaN], exponents: [1] } }), /weights.*NaN/],
  ])('refuses bad options, case %#', (make, message) => expectFailure(make, 'invalid-argument', message));

  it('refuses a function on another box, stops at a signal, and is out of reach once disposed of', () => {
    const green = greenOperator({ box });
    using f = project(gaussian([0.5, 0.5], 99), { box });
    using other = project(() => 1, { box: cube(2, 0, 2) });
    expectFailure(() => green.apply(other), 'invalid-argument', /different boxes/);
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expectFailure(() => green.apply(f, options), 'aborted', /signal/);
    green.dispose();
    expectFailure(() => green.apply(f), 'disposed', /disposed/);
  });
});
