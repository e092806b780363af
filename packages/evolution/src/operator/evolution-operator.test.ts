import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { complex, type Complex, type NDArray } from '@offgrid/core-wasm';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../../core-wasm/test/support.js';
import { EvolutionOperator } from './evolution-operator.js';

checkForLeaks();

const divide = (a: number, b: number, c: number, d: number) => [
  (a * c + b * d) / (c * c + d * d),
  (b * c - a * d) / (c * c + d * d),
];

/** L = diag(iω). */
const diagonal = (omegas: number[]) => (shift: Complex) => (b: NDArray<'complex128'>) => {
  omegas.forEach((omega, j) =>
    b.data.set(divide(b.data[2 * j], b.data[2 * j + 1], -shift.re, omega - shift.im), 2 * j),
  );
  return b;
};

const turned = ({ data }: NDArray, omegas: number[], t: number) =>
  omegas.flatMap((omega, j) => divide(data[2 * j], data[2 * j + 1], Math.cos(omega * t), -Math.sin(omega * t)));

/** L = [[0, −ω], [ω, 0]], whose shifted inverse is −(L + α) / (α² + ω²). */
const rotation =
  (omega: number) =>
  ({ re, im }: Complex) =>
  ({ data: [a, b, c, d] }: NDArray<'complex128'>) => {
    const over = (x: number, y: number) => divide(-x, -y, re * re - im * im + omega * omega, 2 * re * im);
    const x = [
      ...over(re * a - im * b - omega * c, re * b + im * a - omega * d),
      ...over(re * c - im * d + omega * a, re * d + im * c + omega * b),
    ];
    return { data: Float64Array.from(x), shape: [2], dtype: 'complex128' as const };
  };

describe('EvolutionOperator', () => {
  it('keeps its tolerance for any step, at its end and inside it', () => {
    fc.assert(
      fc.property(fc.integer({ min: -30, max: 10 }), fc.integer({ min: 2, max: 13 }), (tenths, digits) => {
        const [step, tolerance] = [10 ** (tenths / 10), 10 ** -digits];
        const omegas = [-32, -8, 0, 0.5, 4, 32];
        const operator = new EvolutionOperator({ solver: diagonal(omegas), bandwidth: 32, step, tolerance });
        const start = randomArray([2, 3]);
        const [first, [inside]] = [operator.advance(start), operator.sample(start, [step / 4])];
        expect(first.shape).toEqual([2, 3]);
        expect(relativeError(first.data, turned(start, omegas, step))).toBeLessThan(tolerance);
        expect(relativeError(operator.advance(first).data, turned(first, omegas, step))).toBeLessThan(tolerance);
        expect(relativeError(inside.data, turned(start, omegas, step / 4))).toBeLessThan(tolerance);
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  it('gives the φ-functions', () => {
    const operator = new EvolutionOperator({ solver: diagonal([0, 5]), bandwidth: 5, step: 2 });
    const [c, s] = [Math.cos(10), Math.sin(10)];
    const exact = [
      [1, 0, c, s],
      [1, 0, s / 10, (1 - c) / 10],
      [0.5, 0, (1 - c) / 100, (10 - s) / 100],
    ];
    operator.phi([1, 1], 2).forEach(({ data }, k) => expect(relativeError(data, exact[k])).toBeLessThan(2e-9));
  });

  it('keeps a real state real with half the solves, and makes each solver once', () => {
    const counts = [false, true].map((real) => {
      const solver = vi.fn(rotation(7));
      const operator = new EvolutionOperator({ solver, bandwidth: 7, step: 3, real });
      let state = operator.advance([1, 0]);
      for (let step = 1; step < 20; step++) state = operator.advance(state);
      const exact = [Math.cos(420), Math.sin(420)];
      expect(relativeError(state.data, real ? exact : complex(exact).data)).toBeLessThan(2e-8);
      expect(
        relativeError(operator.advance(complex([0, 0], [1, 0])).data, [0, Math.cos(21), 0, Math.sin(21)]),
      ).toBeLessThan(1e-9);
      const shifts = solver.mock.calls.map(([{ re, im }]) => `${re} ${im}`);
      expect(new Set(shifts).size).toBe(shifts.length);
      solver.mockClear();
      new EvolutionOperator({ solver, bandwidth: 7, step: 3, real }).advance([1, 0]);
      return solver.mock.calls.length;
    });
    expect(counts[0]).toBe(2 * counts[1]);
  });

  it('reports data beyond its bandwidth, and is stable when told to go on', () => {
    const omegas = [1, 30, 45, 60, 1e3, 1e9];
    const onWarning = vi.fn();
    const operator = new EvolutionOperator({ solver: diagonal(omegas), bandwidth: 10, step: 1, onWarning });
    expectFailure(
      () => operator.advance([1, 0, 0, 0, 1e-4, 0]),
      'invalid-argument',
      /above 10.*1.0e-4.*raise bandwidth/,
    );
    const later = operator.advance([1, 0, 0, 0, 0, 1e-7]);
    expect(onWarning).toHaveBeenCalledOnce();
    later.data[8] = 1;
    expectFailure(() => operator.advance(later), 'invalid-argument', /cannot resolve/);

    const { data } = new EvolutionOperator({
      solver: diagonal(omegas),
      bandwidth: 10,
      step: 1,
      maxUnresolved: Infinity,
    }).advance(omegas.map(() => 1));
    omegas.forEach((_, j) => expect(Math.hypot(data[2 * j], data[2 * j + 1])).toBeLessThan(1 + 1e-9));
  });

  it('notices a solver with the wrong sign', () => {
    const solver = ({ re, im }: Complex) => diagonal([1])({ re: -re, im: -im });
    expectFailure(
      () => new EvolutionOperator({ solver, bandwidth: 1, step: 1 }).advance([1]),
      'invalid-argument',
      /\(L − shift\) x = b/,
    );
  });

  it('refuses bad input, and stops at its signal', () => {
    const make = (change: object) => new EvolutionOperator({ solver: diagonal([1]), bandwidth: 1, step: 1, ...change });
    const refuses = (action: () => unknown, message: RegExp) => expectFailure(action, 'invalid-argument', message);
    refuses(() => make({ solver: undefined }), /solver must be a function/);
    refuses(() => make({ bandwidth: undefined }), /bandwidth/);
    refuses(() => make({ step: -1 }), /step must be greater than 0/);
    refuses(() => make({ real: 'yes' }), /real is "yes"/);
    refuses(() => make({}).advance([NaN]), /state\[0\] is NaN/);
    refuses(() => make({ solver: () => [1] }).advance([1]), /must give a function/);
    refuses(() => make({ solver: () => () => [1, 0] }).advance([1]), /2 numbers of float64/);
    refuses(() => make({ solver: () => () => complex([NaN]) }).advance([1]), /solution for the shift .* is NaN/);
    expectFailure(() => make({ step: 1e9 }), 'too-large', /shorter steps/);
    const controller = new AbortController();
    expectFailure(
      () => make({}).advance([1], { signal: controller.signal, onProgress: () => controller.abort() }),
      'aborted',
      /signal/,
    );
  });
});
