import { Scope } from '@offgrid/core-wasm/internal';
import { nufft1 } from '@offgrid/nufft';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../core-wasm/test/support.js';
import { decades, directModes, errorOf, strip, uniform } from '../test/direct-sums.js';
import {
  LaplacePlan,
  complex,
  gaussTransform,
  laplace1,
  laplace2,
  laplace3,
  useThreads,
  type LaplacePlanOptions,
  type NDArray,
} from './index.js';
import { createModeLaplace } from './internal.js';
import { loadComplex } from './read-complex.js';

checkForLeaks();

const n = 3000;
const decaying = (seed: number) => complex(decades(n, -1e-4, -3, seed), uniform(n, -3, 3, seed + 1));

function inner({ data: a }: NDArray, { data: b }: NDArray) {
  const sum = [0, 0];
  for (let i = 0; i < a.length; i += 2) {
    sum[0] += a[i] * b[i] + a[i + 1] * b[i + 1];
    sum[1] += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  return sum;
}

describe('LaplacePlan', () => {
  it.each<[string, LaplacePlanOptions, number[]]>([
    ['type 1 in one band', { type: 1, exponents: [strip(n, 0.003, 1)], modes: [1000] }, [n]],
    [
      'type 2 in many bands',
      { type: 2, exponents: [decaying(1), decaying(3)], modes: [50, 61], first: [0, 2] },
      [50, 61],
    ],
    ['type 3 to complex', { type: 3, nodes: uniform(n, 0, 900, 1), exponents: decaying(2) }, [n]],
    ['type 3 to reals', { type: 3, nodes: decaying(2), exponents: uniform(500, 0, 900, 1) }, [n]],
  ])('has an exact adjoint at a loose tolerance, for %s', (_, options, shape) => {
    using plan = new LaplacePlan({ ...options, tolerance: 1e-3 });
    const x = randomArray(shape);
    const image = plan.execute(x);
    const y = randomArray(image.shape, 'complex128', 2);
    expect(relativeError(inner(y, image), inner(plan.adjoint(y), x))).toBeLessThan(1e-11);
  });

  it('does a batch as it does each item, and writes into out', () => {
    using plan = new LaplacePlan({ type: 1, exponents: [decaying(1)], modes: [700], first: [0] });
    const [batch, out] = [randomArray([2, n], 'float64'), randomArray([2, 700])];
    expect(plan.execute(batch, { out })).toBe(out);
    expect(out.data.subarray(1400)).toEqual(plan.execute(batch.data.subarray(n)).data);
  });

  it('reports progress, stops on a signal, and refuses work once disposed', () => {
    const plan = new LaplacePlan({ type: 1, exponents: [decaying(1)], modes: [n], first: [0] });
    const [controller, data, seen] = [new AbortController(), randomArray([n]), [] as number[]];
    plan.execute(data, { onProgress: (fraction) => seen.push(fraction) });
    expect(seen.length).toBeGreaterThan(3);
    expect(seen.at(-1)).toBe(1);
    expectFailure(
      () => plan.execute(data, { signal: controller.signal, onProgress: () => controller.abort() }),
      'aborted',
      /signal/,
    );
    plan.dispose();
    expectFailure(() => plan.execute(data), 'disposed', /LaplacePlan/);
  });
});

describe('the Laplace transforms', () => {
  it('are the NUFFT on the imaginary axis', () => {
    const [x, data] = [uniform(n, -3, 3, 1), randomArray([n])];
    const expected = nufft1([x], data, [501], { tolerance: 1e-12 });
    expect(relativeError(laplace1([complex(new Float64Array(n), x)], data, [501]).data, expected.data)).toBeLessThan(
      1e-9,
    );
  });

  it('give single precision for single data, unless the tolerance needs more', () => {
    const [exponents, data] = [[strip(n, 0.02, 1)], randomArray([300], 'complex64')];
    const result = laplace2(exponents, data);
    expect(result.dtype).toBe('complex64');
    expect(errorOf(result, directModes(2, exponents, data, [300]))).toBeLessThan(1e-5);
    expect(laplace2(exponents, data, { tolerance: 1e-9 }).dtype).toBe('complex128');
  });

  it('take empty input', () => {
    expect([...laplace1([[]], [], [2]).data]).toEqual([0, 0, 0, 0]);
    expect(laplace2([[], []], randomArray([2, 2])).shape).toEqual([0]);
    expect([...laplace3([], [], [1]).data]).toEqual([0, 0]);
  });

  it('do not depend on the thread count, nor does the Gauss transform', async () => {
    const count = 40000;
    const [s, t, data] = [
      [1, 2].map((seed) => strip(count, 0.05, seed)),
      uniform(count, 0, 1, 3),
      randomArray([count]),
    ];
    const run = () =>
      [
        laplace1(s, data, [128, 128]),
        laplace3(
          t,
          data,
          t.map((x) => -30 * x),
        ),
        ...[100, 1e9].map((alpha) => gaussTransform([t], data, [t], { alpha })),
      ].map(({ data }) => data);
    const alone = run();
    await useThreads(3);
    try {
      run().forEach((values, i) => expect(relativeError(values, alone[i])).toBe(0));
    } finally {
      await useThreads(1);
    }
  });

  it.each([
    [0.1, n],
    [0.6, n],
    [0.1, 3],
  ])('take and give real modes inside the module, at rates up to %d on %i points', (rate, count) => {
    using scope = new Scope();
    const [vectors, modes] = [[1, 2].map((seed) => strip(count, rate, seed)), [30, 33]];
    const transform = createModeLaplace(scope, {
      exponents: vectors.map((vector) => loadComplex(scope, vector, 's')),
      modes,
      tolerance: 1e-9,
    });
    const image = randomArray(modes, 'float64');
    const [pixels, values] = [scope.copy(Float64Array, image.data), scope.allocate(Float64Array, 2 * count)];
    transform.toExponents(pixels, values, { real: true });
    expect(relativeError(values, laplace2(vectors, image).data)).toBeLessThan(1e-9);
    transform.toNodes(values, pixels, { real: true, conjugate: true });
    const dot = (a: Float64Array, b: ArrayLike<number>) => a.reduce((sum, value, i) => sum + value * b[i], 0);
    expect(dot(pixels, image.data) / dot(values, values)).toBeCloseTo(1, 10);
  });

  it.each<[() => unknown, RegExp]>([
    [() => laplace1([[0, -10]], [1, 1], [1000]), /exp\(5000\), from exponent 1.*mode \[-500\].*overflow.*first: \[0\]/],
    [() => laplace2([[0.1]], new Float32Array(1000), { first: [0] }), /overflow single precision.*double/],
    [() => laplace3([800], [1], [1]), /exp\(800\).*overflow/],
    [() => laplace3([700], [1e100], [1]), /the sums would overflow.*scale strengths down/],
    [() => laplace1([[0]], [1], [4], { tolerance: 1e-15 }), /1e-15 cannot be met.*1e-13/],
    [() => laplace3([1e9], [1], complex([0], [1e3])), /cannot be met: the phases/],
    [() => laplace1([complex([0, 0], [1, NaN])], [1, 1], [4]), /exponents\[0\]\[1\] is NaN/],
    [() => laplace2([[-10]], [1, 1, 1, 1, 1, NaN], { first: [0] }), /coefficients\[5\] is NaN/],
    [() => laplace1([[0], [0], [0]], [1], [2, 2, 2]), /\[s\] or \[s1, s2\]/],
    [() => laplace1([[0], [0, 1]], [1], [2, 2]), /must match/],
    [() => laplace1([[0]], [1], [2, 2]), /one count for each axis, 1 in all/],
    [() => laplace1([[0]], [1, 2], [4]), /strengths has shape \[2\]/],
    [() => laplace1([[0]], [1], [4], { first: [0.5] }), /first must list/],
    [() => laplace2([[0], [0]], [1, 2]), /at least one mode along each/],
    [() => new LaplacePlan({ type: 3, nodes: [1], exponents: [1], first: [0] }), /first does not apply/],
  ])('refuse bad input with its cause (%#)', (action, message) => expectFailure(action, 'invalid-argument', message));

  it('refuse more modes than the memory holds', () =>
    expectFailure(() => laplace1([[0]], [1], [2 ** 31]), 'too-large', /modes/));
});
