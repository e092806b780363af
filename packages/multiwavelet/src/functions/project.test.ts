import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, seededRandom } from '../../../core-wasm/test/support.js';
import { project } from '../index.js';
import { cube, errorsOf, gaussian, radial } from '../internal.js';

checkForLeaks();

const line = cube(1, 0, 1);

describe('accuracy', () => {
  it.each(Array.from({ length: 20 }, (_, i) => i + 1))('keeps the tolerance at order %i', (order) => {
    const tolerance = Math.max(1e-12, 10 ** -(order + 1));
    const wave = (x: number) => Math.sin(9 * x) * Math.exp(-3 * x * x);
    using f = project(wave, { box: [[-2, 3]], order, tolerance });
    expect(f.order).toBe(order);
    expect(errorsOf(f, wave).mean).toBeLessThan(tolerance);
  });

  it.each([1, 2, 3])('keeps the tolerance on random boxes in %i dimensions', (dimensions) => {
    const random = seededRandom(dimensions);
    for (let trial = 0; trial < (dimensions < 3 ? 12 : 3); trial++) {
      const unit = 10 ** (12 * random() - 6);
      const box = cube(dimensions, 0, 1).map(() => [-unit * (0.2 + random()), unit * (0.2 + 2 * random())]);
      const centre = box.map(([low, high]) => low + (high - low) * random());
      const bump = gaussian(centre, 10 ** (2.3 * random()) / unit ** 2);
      const tolerance = 10 ** (-2 - (dimensions < 3 ? 10 : 6) * random());
      using f = project(bump, { box, tolerance });
      const { mean, worst } = errorsOf(f, bump, 3000);
      expect(mean).toBeLessThan(tolerance);
      expect(worst).toBeLessThan(5 * tolerance);
    }
  });

  it('holds a polynomial in one box', () => {
    using f = project((x, y, z) => x ** 3 * y - z * z, { box: cube(3, -1, 2), order: 4 });
    expect([f.size, f.depth]).toEqual([1, 0]);
    expect(f.evaluate([2, -1, 0.5])[0]).toBeCloseTo(-8.25, 11);
  });

  it('refines toward a cusp, a jump and a pole', () => {
    using cusp = project(
      radial([0.1, 0.2, 0.3], (s) => Math.exp(-Math.sqrt(s))),
      { box: cube(3, -24, 24) },
    );
    expect(Math.abs(cusp.integral() / (8 * Math.PI) - 1)).toBeLessThan(1e-6);
    using jump = project((x) => (x < 0.3 ? 1 : 2), { box: line, tolerance: 1e-5 });
    expect(jump.integral()).toBeCloseTo(1.7, 8);
    using pole = project(Math.log, { box: line, tolerance: 1e-5 });
    expect(pole.integral()).toBeCloseTo(-1, 6);
  });

  it('finds a feature that only a hint reveals', () => {
    const [at, width] = [[0.3123, 0.7456], 1e-6] as const;
    using f = project(gaussian(at, width ** -2), { box: cube(2, 0, 1), hints: [{ at, width }] });
    expect(Math.abs(f.integral() / (Math.PI * width ** 2) - 1)).toBeLessThan(1e-6);
  });

  it.each([2 ** -900, 2 ** 900])('makes the same tree of values scaled by %d', (factor) => {
    const bump = gaussian([0.4], 500);
    using plain = project(bump, { box: line });
    using scaled = project((x) => factor * bump(x), { box: line });
    expect(scaled.boxes()).toEqual(plain.boxes());
    expect(scaled.norm() / factor).toBeCloseTo(plain.norm(), 14);
  });

  it('holds 0', () => {
    using zero = project(() => 0, { box: cube(2, 0, 1) });
    expect([zero.size, zero.norm(), zero.integral(), ...zero.evaluate([0.5, 0.5])]).toEqual([1, 0, 0, 0]);
  });
});

describe('failures', () => {
  it.each([NaN, Infinity, undefined, '1'])('names a point where the function gives %s', (value) => {
    const spoilt = (x: number, y: number) => (x > 0.9 && y < -0.5 ? (value as number) : 1);
    expectFailure(
      () => project(spoilt, { box: cube(2, -1, 1) }),
      'invalid-argument',
      /^f\(0\.9\d+, -0\.[5-9]\d+\) is /,
    );
  });

  it('stops at the stated depth, and says where', () => {
    const pole = (x: number) => 1 / (x - 1 / 3);
    expectFailure(() => project(pole, { box: line }), 'not-converged', /depth 40 near \(0\.33333/);
    expectFailure(() => project(pole, { box: line, maxDepth: 12 }), 'not-converged', /depth 12 near/);
  });

  it('stops on noise before it fills the memory', () => {
    expectFailure(() => project(seededRandom(1), { box: cube(3, 0, 1) }), 'not-converged', /depth \d+ .* boxes/);
  });

  it.each([
    [undefined, /box must hold/],
    [{ box: [0, 1] }, /box must hold/],
    [{ box: cube(4, 0, 1) }, /1 to 3 axes/],
    [{ box: [[1, 1]] }, /low must be below high/],
    [{ box: [[0, Infinity]] }, /box\[0\]\[1\]/],
    [{ box: line, order: 21 }, /at most 20/],
    [{ box: line, order: 0 }, /order/],
    [{ box: line, tolerance: 0 }, /tolerance/],
    [{ box: line, tolerence: 1e-3 }, /tolerence/],
    [{ box: line, hints: [{ at: [0, 0], width: 1 }] }, /hints\[0\]\.at/],
    [{ box: line, hints: [{ at: [9], width: 0.1 }] }, /outside the box/],
  ])('refuses %j', (options, message) => {
    expectFailure(() => project(Math.sin, options as never), 'invalid-argument', message);
  });

  it("passes the function's own error on, and stops at a signal", () => {
    const fail = () => {
      throw new RangeError('mine');
    };
    expect(() => project(fail, { box: line })).toThrow(RangeError);
    const controller = new AbortController();
    const options = { box: line, signal: controller.signal, onProgress: () => controller.abort() };
    expectFailure(() => project(Math.sin, options), 'aborted', /signal/);
  });
});
