import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { tabulate } from '@offgrid/core-wasm/internal';
import { checkForLeaks, expectFailure, relativeError } from '../../../core-wasm/test/support.js';
import { besselJ, largestError, wave } from '../../test/shape-sums.js';
import { piecewiseTransform } from '../index.js';

checkForLeaks();

const one = () => 1;
const finest = { tolerance: 1e-14 };
const tabulate = (modes: number, at: (k: number) => number[]) =>
  Array.from({ length: modes }, (_, i) => at(i - (modes >> 1))).flat();

/** ∫ exp(rate · x) exp(−2πikx) dx from a to b. */
function ofExponential(rate: number, a: number, b: number, k: number) {
  const [re, im] = [0, 1].map(
    (part) => Math.exp(rate * b) * wave(k * b)[part] - Math.exp(rate * a) * wave(k * a)[part],
  );
  const omega = 2 * Math.PI * k;
  return [re * rate - im * omega, im * rate + re * omega].map((part) => part / (rate ** 2 + omega ** 2));
}

/** ∫₀ᴸ x^power exp(−2πikx) dx, from Kummer's series, which is well conditioned while |k| L is below about 1. */
function ofPower(power: number, length: number, k: number) {
  let [re, im, a, b] = [0, 0, length ** (power + 1), 0];
  for (let n = 0; n < 60; n++) {
    re += a / (n + power + 1);
    im += b / (n + power + 1);
    [a, b] = [b, -a].map((part) => (part * 2 * Math.PI * k * length) / (n + 1));
  }
  return [re, im];
}

describe('piecewiseTransform', () => {
  it.each([1, 2, 33, 1024, 65536])('gives %i modes of a function with jumps to 1e-13', (modes) => {
    const pieces = [
      { from: 0, to: 0.3, f: Math.exp },
      { from: 0.3, to: 0.95, f: (x: number) => Math.exp(-2 * x) },
    ];
    const expected = tabulate(modes, (k) =>
      ofExponential(1, 0, 0.3, k).map((part, i) => part + ofExponential(-2, 0.3, 0.95, k)[i]),
    );
    const result = piecewiseTransform(pieces, modes, finest);
    expect(result).toMatchObject({ shape: [modes], dtype: 'complex128' });
    expect(largestError(result.data, expected)).toBeLessThan(1e-13);
  });

  it.each([
    [0, 1, 8],
    [0, 1, 2048],
    [0.2, 0.7, 511],
    [0.5, 0.5 + 1e-9, 64],
  ])('gives the Bessel function of end powers −½ on [%f, %f] at %i modes to 1e-11', (from, to, modes) => {
    const { data } = piecewiseTransform([{ from, to, f: one, leftPower: -0.5, rightPower: -0.5 }], modes, finest);
    const expected = tabulate(modes, (k) =>
      wave((k * (from + to)) / 2).map((part) => part * Math.PI * besselJ(0, Math.PI * k * (to - from))),
    );
    expect(relativeError(data, expected)).toBeLessThan(1e-12);
    expect(largestError(data, expected) / Math.PI).toBeLessThan(1e-13);
  });

  it.each([-0.999999, -0.9, -0.5, 0.25, 1, 7.5, 100])('integrates the power %f at either end', (power) => {
    const left = piecewiseTransform([{ from: 0, to: 0.125, f: one, leftPower: power }], 9, finest);
    expect(
      relativeError(
        left.data,
        tabulate(9, (k) => ofPower(power, 0.125, k)),
      ),
    ).toBeLessThan(1e-13);
    const right = piecewiseTransform([{ from: 0.875, to: 1, f: one, rightPower: power }], 9, finest);
    expect(
      relativeError(
        right.data,
        tabulate(9, (k) => ofPower(power, 0.125, -k)),
      ),
    ).toBeLessThan(1e-13);
  });

  it('keeps each tolerance on random pieces', () => {
    const place = fc.integer({ min: 0, max: 499 }).map((i) => i / 1000);
    const rate = fc.integer({ min: -30, max: 30 }).map((i) => i + 0.5);
    fc.assert(
      fc.property(
        place,
        place,
        rate,
        fc.integer({ min: 1, max: 900 }),
        fc.integer({ min: 2, max: 12 }),
        (from, gap, r, modes, digits) => {
          const tolerance = 10 ** -digits;
          const { data } = piecewiseTransform([{ from, to: 1 - gap, f: (x) => Math.exp(r * x) }], modes, { tolerance });
          expect(
            relativeError(
              data,
              tabulate(modes, (k) => ofExponential(r, from, 1 - gap, k)),
            ),
          ).toBeLessThan(tolerance);
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });

  it('refines around a narrow bump, and around a jump that nobody declared', () => {
    const bump = piecewiseTransform([{ from: 0, to: 1, f: (x) => Math.exp(-(((x - 0.3) / 1e-3) ** 2)) }], 16, finest);
    const ofBump = tabulate(16, (k) =>
      wave(0.3 * k).map((part) => part * 1e-3 * Math.sqrt(Math.PI) * Math.exp(-((Math.PI * k * 1e-3) ** 2))),
    );
    expect(relativeError(bump.data, ofBump)).toBeLessThan(1e-13);
    const jump = piecewiseTransform([{ from: 0, to: 1, f: (x) => (x < 0.50001 ? Math.exp(x) : 0) }], 64, finest);
    expect(
      largestError(
        jump.data,
        tabulate(64, (k) => ofExponential(1, 0, 0.50001, k)),
      ),
    ).toBeLessThan(1e-13);
  });

  it('never calls f at an end, so a logarithm there is integrated', () => {
    expect(piecewiseTransform([{ from: 0, to: 1, f: Math.log }], 1, finest).data[0]).toBeCloseTo(-1, 13);
    const f = (x: number) => (x - 0.5) / (x - 0.5) + (x - 0.75) / (x - 0.75);
    expect(piecewiseTransform([{ from: 0.5, to: 0.75, f }], 1, finest).data[0]).toBeCloseTo(0.5, 14);
  });

  it('takes a complex function', () => {
    const { data } = piecewiseTransform(
      [{ from: 0, to: 1, f: (x) => ({ re: wave(-3 * x)[0], im: wave(-3 * x)[1] }) }],
      10,
      finest,
    );
    expect(
      largestError(
        data,
        tabulate(10, (k) => [k === 3 ? 1 : 0, 0]),
      ),
    ).toBeLessThan(1e-14);
  });

  it.each([0, 1, 2, 3, 5])('takes derivative %i of a delta', (derivative) => {
    const { data } = piecewiseTransform([{ at: 0.3, weight: { re: 0, im: 2 }, derivative }], 200, { tolerance: 1e-12 });
    const expected = tabulate(200, (k) =>
      wave(0.3 * k - (derivative + 1) / 4).map((part) => 2 * part * (2 * Math.PI * k) ** derivative),
    );
    expect(relativeError(data, expected)).toBeLessThan(1e-12);
  });

  it('differentiates a jump into deltas', () => {
    const box = piecewiseTransform([{ from: 0.2, to: 0.6, f: Math.exp }], 64, finest).data;
    const slope = [
      { from: 0.2, to: 0.6, f: Math.exp },
      { at: 0.2, weight: Math.exp(0.2) },
      { at: 0.6, weight: -Math.exp(0.6) },
    ];
    const expected = tabulate(64, (k) => [-box[2 * k + 65], box[2 * k + 64]].map((part) => 2 * Math.PI * k * part));
    expect(relativeError(piecewiseTransform(slope, 64, finest).data, expected)).toBeLessThan(1e-12);
  });

  it('gives zeros for no pieces, an empty piece and a zero function', () => {
    for (const pieces of [[], [{ from: 0.5, to: 0.5, f: one, leftPower: -0.5 }], [{ from: 0, to: 1, f: () => 0 }]]) {
      expect(piecewiseTransform(pieces, 4).data).toEqual(new Float64Array(8));
    }
  });

  it.each([
    [{ from: 0, to: 1, f: one, leftPower: -1 }, /pieces\[0\]\.leftPower is -1/],
    [{ from: 0, to: 1, f: one, rightPower: -2.5 }, /pieces\[0\]\.rightPower is -2.5/],
    [{ from: 0, to: 2, f: one }, /to is 2; it must lie in \[0, 1\]/],
    [{ from: 0.7, to: 0.2, f: one }, /swap them/],
    [{ from: 0, to: 1, f: 1 }, /f must be a function/],
    [{ from: 0, to: 1, f: one, leftpower: 1 }, /did you mean "leftPower"/],
    [{ from: 0, to: 1, f: (x: number) => Math.sqrt(x - 0.5) }, /pieces\[0\]\.f\(0\.\d+\) must be a finite number.*NaN/],
    [{ at: 0.5, derivative: 0.5 }, /derivative must be a whole number/],
    [null, /must be \{ from, to, f \} or \{ at \}/],
  ])('refuses a bad piece by name (%#)', (piece, message) => {
    expectFailure(() => piecewiseTransform([piece as never], 8), 'invalid-argument', message);
  });

  it('says where a function cannot be resolved', () => {
    expectFailure(() => piecewiseTransform([{ from: 0, to: 1, f: (x) => 1 / x }], 8), 'not-converged', /near x = 0 /);
    const f = (x: number) => Math.abs(x - 0.3 - 1e-17) ** -0.9;
    expectFailure(() => piecewiseTransform([{ from: 0, to: 1, f }], 8), 'not-converged', /near x = 0\.(3|29)/);
  });

  it('refuses too many modes before it calls f, and stops at its signal', () => {
    expectFailure(() => piecewiseTransform([{ from: 0, to: 1, f: one }], 1e9), 'too-large', /modes/);
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expectFailure(() => piecewiseTransform([{ from: 0, to: 1, f: one }], 8, options), 'aborted', /signal/);
  });
});
