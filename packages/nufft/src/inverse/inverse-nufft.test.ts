import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  checkForLeaks,
  expectFailure,
  interleaved,
  randomArray,
  relativeError,
} from '../../../core-wasm/test/support.js';
import { directSum, modeFrequencies, randomPoints } from '../../test/direct-sums.js';
import { InverseNufftPlan, complex, densityWeights, inverseNufft, nufft1, nufft2, useThreads } from '../index.js';
import type { NDArray } from '../index.js';

checkForLeaks();

/** A grid of this shape over one period, with each point moved at random within `jitter` of its cell. */
function jittered(shape: number[], jitter = 1, seed = 1) {
  const cells = modeFrequencies(shape);
  const moves = randomPoints(shape.length, cells[0].length, seed, -jitter / 2, jitter / 2);
  return cells.map((axis, a) => axis.map((k, j) => (2 * Math.PI * (k + moves[a][j])) / shape[a]));
}

const asComplex = (data: Float64Array): NDArray => ({ data, shape: [data.length / 2], dtype: 'complex128' });
const sampled = (points: Float64Array[], f: NDArray) => asComplex(directSum(modeFrequencies(f.shape), f, points, -1));
const norm = (data: ArrayLike<number>) => Math.hypot(...Array.from(data));

function radial(spokes: number, samples: number) {
  return [Math.cos, Math.sin].map((along) =>
    Float64Array.from({ length: spokes * samples }, (_, j) => {
      const radius = (2 * Math.PI * ((j % samples) - samples / 2)) / samples;
      return radius * along((Math.PI * Math.floor(j / samples)) / spokes);
    }),
  );
}

describe('inverseNufft', () => {
  it.each([
    [[1000], [2000]],
    [
      [32, 33],
      [45, 47],
    ],
    [
      [10, 11, 12],
      [13, 14, 15],
    ],
  ])('recovers %j coefficients from twice as many jittered samples', (modes, grid) => {
    const points = jittered(grid);
    const f = randomArray(modes);
    const { coefficients, converged, iterations, history, residual } = inverseNufft(points, sampled(points, f), modes);
    expect(relativeError(coefficients.data, f.data)).toBeLessThan(1e-9);
    expect(coefficients.shape).toEqual(modes);
    expect(converged).toBe(true);
    expect(history.length).toBe(iterations);
    expect(iterations).toBeLessThan(100);
    expect(residual).toBeLessThan(1e-9);
  });

  it.each([[false], [true]])('keeps its digits with 200,000 modes (real: %s)', (real) => {
    const points = jittered([400_000]);
    const f = randomArray([200_000], real ? 'float64' : 'complex128');
    const values = nufft2(points, f, { tolerance: 1e-14 });
    const { coefficients } = inverseNufft(points, values, [200_000], { real, tolerance: 1e-11 });
    expect(relativeError(coefficients.data, f.data)).toBeLessThan(1e-11);
  });

  it('satisfies the normal equations for any shape, weights, damping, sign and order, real or not', () => {
    const cases = fc.record({
      modes: fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1, maxLength: 3 }),
      count: fc.integer({ min: 1, max: 400 }),
      damping: fc.constantFrom(0.3, 5),
      sign: fc.constantFrom(1 as const, -1 as const),
      order: fc.constantFrom('centered' as const, 'fft' as const),
      real: fc.boolean(),
    });
    fc.assert(
      fc.property(cases, ({ modes, count, ...options }) => {
        const points = randomPoints(modes.length, count, count, -20, 20);
        const [weights] = randomPoints(1, count, 2, 0, 3);
        const values = randomArray([count]);
        const { coefficients, residual } = inverseNufft(points, values, modes, { ...options, weights });

        const k = modeFrequencies(modes, options.order);
        const misfit = directSum(k, coefficients, points, options.sign).map((x, i) => values.data[i] - x);
        const weigh = (data: ArrayLike<number>, power: number) =>
          Float64Array.from(data, (x, i) => x * weights[i >> 1] ** power);
        const pull = directSum(points, asComplex(weigh(misfit, 1)), k, -options.sign).map((x, i) =>
          options.real && i % 2 ? 0 : x,
        );
        expect(
          relativeError(
            pull,
            interleaved(coefficients).map((x) => x * options.damping ** 2),
          ),
        ).toBeLessThan(1e-5);
        expect(residual).toBeCloseTo(norm(weigh(misfit, 0.5)) / norm(weigh(values.data, 0.5)), 9);
      }),
      { seed: 4, numRuns: 60 },
    );
  });

  it('meets the tolerance where a gap makes the normal equations lose most digits', () => {
    const points = jittered([120]).map((axis) => axis.map((x) => 0.8 * x));
    const f = randomArray([36]);
    const { coefficients, conditionNumber } = inverseNufft(points, sampled(points, f), [36], { tolerance: 1e-8 });
    expect(conditionNumber).toBeGreaterThan(3e3);
    expect(relativeError(coefficients.data, f.data)).toBeLessThan(1e-8);
  });

  it('gives the least solution when there are fewer samples than modes', () => {
    const points = jittered([20]);
    const least = { ...asComplex(directSum(points, randomArray([20]), modeFrequencies([64]), 1)), shape: [64] };
    const { coefficients, converged } = inverseNufft(points, sampled(points, least), [64], { tolerance: 1e-14 });
    expect(converged).toBe(true);
    expect(relativeError(coefficients.data, least.data)).toBeLessThan(1e-11);
  });

  it('splits the difference between values that disagree at one point', () => {
    const { coefficients, residual } = inverseNufft([[0, 0]], [1, 3], [4]);
    expect(relativeError(coefficients.data, [0.5, 0, 0.5, 0, 0.5, 0, 0.5, 0])).toBeLessThan(1e-9);
    expect(residual).toBeCloseTo(Math.sqrt(0.2), 9);
  });

  it('says so when it runs out of iterations', () => {
    const points = jittered([200]);
    const result = inverseNufft(points, randomArray([200]), [100], { maxIterations: 3 });
    expect(result).toMatchObject({ converged: false, iterations: 3 });
  });

  it('solves a batch in single precision, at any scale, zeros included', () => {
    const points = jittered([24, 24]).map((axis) => Float32Array.from(axis));
    const f = randomArray([3, 16, 16], 'complex64');
    f.data.forEach((x, i) => (f.data[i] = x * [1e-25, 0, 1e25][Math.floor(i / 512)]));
    const { coefficients, converged } = inverseNufft(points, nufft2(points, f, { tolerance: 1e-6 }), [16, 16]);
    expect(coefficients).toMatchObject({ dtype: 'complex64', shape: [3, 16, 16] });
    expect(converged).toBe(true);
    for (const at of [0, 512, 1024]) {
      expect(relativeError(coefficients.data.subarray(at, at + 512), f.data.subarray(at, at + 512))).toBeLessThan(1e-5);
    }
  });

  it('gives the same from a plan, and on any number of threads', async () => {
    const points = radial(100, 256);
    const values = randomArray([25_600]);
    const options = { weights: 'density', maxIterations: 5 } as const;
    const alone = inverseNufft(points, values, [200, 200], options);
    await useThreads(3);
    const plan = new InverseNufftPlan({ points, modes: [200, 200], ...options });
    const together = plan.execute(values);
    plan.dispose();
    await useThreads(1);
    expect(together).toEqual(alone);
    expectFailure(() => plan.execute(values), 'disposed', /InverseNufftPlan/);
  });

  it.each<[string, () => unknown, RegExp]>([
    ['no points', () => inverseNufft([[]], [], [4]), /at least one sample/],
    ['a NaN value', () => inverseNufft([[0, 1]], [1, NaN], [2]), /values\[1\] is NaN/],
    ['too few values', () => inverseNufft([[0, 1]], [1], [2]), /values has shape \[1\]/],
    ['a negative weight', () => inverseNufft([[0, 1]], [1, 2], [2], { weights: [1, -1] }), /weights\[1\] is -1/],
    ['weights of zero', () => inverseNufft([[0, 1]], [1, 2], [2], { weights: [0, 0] }), /every weight is 0/],
    ['unknown weights', () => inverseNufft([[0]], [1], [2], { weights: 'voronoi' as never }), /use one of "density"/],
    ['negative damping', () => inverseNufft([[0]], [1], [2], { damping: -1 }), /damping is -1/],
  ])('refuses %s', (_, call, message) => expectFailure(call, 'invalid-argument', message));

  it('refuses modes that cannot fit, and stops when its signal is aborted', () => {
    expectFailure(() => inverseNufft([[0], [0], [0]], [1], [400, 400, 400]), 'too-large', /the inverse for/);
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expectFailure(() => inverseNufft(jittered([20]), randomArray([20]), [10], options), 'aborted', /signal/);
  });
});

describe('densityWeights', () => {
  it('shares each cell of a grid among the points in it', () => {
    const points = jittered([8, 5, 3], 0).map((axis) => Float64Array.of(...axis, axis[0], axis[0]));
    densityWeights(points, [8, 5, 3]).forEach((weight, j) =>
      expect(120 * weight).toBeCloseTo(j % 120 && j < 120 ? 1 : 1 / 3, 3),
    );
  });

  it('grows with the radius along radial spokes, as the area does', () => {
    const weights = densityWeights(radial(101, 128), [64, 64]);
    for (const step of [10, 25, 50]) {
      const area = (Math.PI * step) / (101 * 128 ** 2);
      expect(weights[128 * 17 + 64 + step] / area).toBeCloseTo(1, 1);
    }
  });

  it('makes the adjoint nearly the inverse, and the iterations fewer', () => {
    const points = radial(101, 128);
    const [row, column] = modeFrequencies([64, 64]);
    const blob = row.map((y, i) => Math.exp(-((y - 9) ** 2 + (column[i] + 5) ** 2) / 18));
    const f = complex({ data: blob, shape: [64, 64], dtype: 'float64' });
    const values = nufft2(points, f);
    const weights = densityWeights(points, [64, 64]);
    const weighted = asComplex(Float64Array.from(values.data, (x, i) => x * weights[i >> 1]));
    expect(relativeError(nufft1(points, weighted, [64, 64]).data, f.data)).toBeLessThan(0.05);
    const [plain, compensated] = [undefined, 'density' as const].map((given) =>
      relativeError(
        inverseNufft(points, values, [64, 64], { weights: given, maxIterations: 5 }).coefficients.data,
        f.data,
      ),
    );
    expect(compensated).toBeLessThan(plain / 20);
  });
});
