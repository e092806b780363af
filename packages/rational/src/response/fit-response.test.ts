import { existsSync, readFileSync } from 'node:fs';
import { readTouchstone } from '@offgrid/io';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, relativeError, seededRandom } from '../../../core-wasm/test/support.js';
import { gaussianNoise, rms } from '../../test/fits.js';
import { complex, fitResponse, type NDArray, type ResponseFit } from '../index.js';

checkForLeaks();

type Model = Record<'poles' | 'residues' | 'constant' | 'proportional', { data: ArrayLike<number> }>;

function sumFractions({ poles, residues, constant, proportional }: Model, frequencies: ArrayLike<number>): NDArray {
  const count = constant.data.length;
  const data = new Float64Array(2 * count * frequencies.length);
  for (let at = 0; at < count * frequencies.length; at++) {
    const [omega, r] = [2 * Math.PI * frequencies[Math.floor(at / count)], at % count];
    data.set([constant.data[r], proportional.data[r] * omega], 2 * at);
    for (let j = 0; j < poles.data.length; j += 2) {
      const [x, y] = [-poles.data[j], omega - poles.data[j + 1]];
      const [a, b] = [residues.data[j * count + 2 * r], residues.data[j * count + 2 * r + 1]];
      data[2 * at] += (a * x + b * y) / (x * x + y * y);
      data[2 * at + 1] += (b * x - a * y) / (x * x + y * y);
    }
  }
  return { data, shape: [frequencies.length, count], dtype: 'complex128' };
}

/** One real pole, and resonances at these frequencies. */
function randomModel(resonances: number[], responses: number, seed: number): Model {
  const random = seededRandom(seed);
  const draw = (size: number) => Array.from({ length: responses }, () => size * (random() - 0.5));
  const poles = [-3 * resonances[0], 0];
  const residues = draw(resonances[0]).flatMap((re) => [re, 0]);
  for (const frequency of resonances) {
    const damping = frequency * (0.02 + 0.2 * random());
    const [re, im] = [draw(damping), draw(damping)];
    poles.push(-damping, 2 * Math.PI * frequency, -damping, -2 * Math.PI * frequency);
    for (const sign of [1, -1]) residues.push(...re.flatMap((x, r) => [x, sign * im[r]]));
  }
  return {
    poles: { data: poles },
    residues: { data: residues },
    constant: { data: draw(1) },
    proportional: { data: draw(0) },
  };
}

/** Fits, and holds the model to its promises by a direct sum. */
function fit(frequencies: ArrayLike<number>, values: NDArray, options = {}): ResponseFit {
  const result = fitResponse(frequencies, values, options);
  const model = sumFractions(result, frequencies).data;
  const error = Math.SQRT2 * rms(model.map((part, i) => part - values.data[i]));
  expect(Math.abs(result.error - error)).toBeLessThanOrEqual(1e-6 * error + 1e-11 * rms(values.data));
  expect(relativeError(result.evaluate(frequencies).data, model)).toBeLessThan(1e-10);
  expect(result.poles.data.every((part, i) => i % 2 === 1 || part < 0)).toBe(true);
  const mirrored = sumFractions(
    result,
    Array.from(frequencies, (f) => -f),
  ).data;
  expect(
    relativeError(
      mirrored.map((part, i) => (i % 2 ? -part : part)),
      model,
    ),
  ).toBeLessThan(1e-10);
  return result;
}

const sweep = (count: number, top = 1e9) => Array.from({ length: count }, (_, k) => (top * k) / (count - 1));

describe('fitResponse', () => {
  it('finds the order and the poles of exact responses, with a sample at 0 Hz', () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 9 }),
      fc.constantFrom(1, 4, 64),
      fc.boolean(),
      (pairs, responses, isTold) => {
        const model = randomModel(sweep(pairs + 2).slice(1, -1), responses, pairs);
        const result = fit(sweep(150), sumFractions(model, sweep(150)), isTold ? { poles: 2 * pairs + 1 } : {});
        expect(result.converged).toBe(true);
        expect(relativeError(result.poles.data, model.poles.data)).toBeLessThan(1e-7);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('fits a logarithmic sweep over eight decades, in any order', () => {
    const frequencies = Array.from({ length: 700 }, (_, k) => 10 ** (((k * 37) % 700) / 87.5));
    const model = randomModel([10, 300, 1e4, 2e4, 1e6, 3e7], 2, 1);
    const { poles } = fit(frequencies, sumFractions(model, frequencies));
    expect(poles.shape).toEqual([13]);
    expect(poles.data[2] / model.poles.data[2]).toBeCloseTo(1, 6);
  });

  it('fits a delay of 30 turns with little more than two poles a turn', () => {
    const frequencies = sweep(400, 30);
    const phases = frequencies.map((f) => -2 * Math.PI * f);
    const result = fitResponse(frequencies, complex(phases.map(Math.cos), phases.map(Math.sin)), { tolerance: 1e-4 });
    expect(result.error).toBeLessThan(1e-4);
    expect(result.poles.shape[0]).toBeLessThan(80);
    expect(
      fitResponse(frequencies, complex(phases.map(Math.cos), phases.map(Math.sin)), { poles: 80 }).error,
    ).toBeLessThan(1e-4);
  });

  it('stops at the noise', () => {
    const values = sumFractions(randomModel([2e8, 3e8, 7e8, 7.5e8, 9e8], 4, 2), sweep(300));
    const noise = gaussianNoise(2400, 1e-3, 1);
    noise.forEach((part, i) => (values.data[i] += part));
    const result = fit(sweep(300), values);
    expect([result.poles.shape[0], result.converged]).toEqual([11, false]);
    expect(result.error).toBeLessThan(Math.SQRT2 * rms(noise));
  });

  it('fits an inductor with the proportional term', () => {
    const model = { ...randomModel([4e8], 1, 3), proportional: { data: [2e-9] } };
    const result = fit(sweep(50), sumFractions(model, sweep(50)), { proportional: true });
    expect([result.poles.shape[0], result.proportional.data[0] / 2e-9]).toEqual([3, expect.closeTo(1, 8)]);
  });

  it('stays stable and finite on unstable, lossless, repeated, zero and random data', () => {
    const frequencies = sweep(60, 1);
    const single = (re: number) => ({ ...randomModel([1], 1, 1), poles: { data: [-1, 0, re, 3, re, -3] } });
    expect(fit(frequencies, sumFractions(single(0.3), frequencies), { poles: 3 }).converged).toBe(false);
    expect(fit(frequencies, sumFractions(single(0), frequencies)).converged).toBe(true);
    const repeated = complex(
      frequencies.map((f) => (1 - f * f) / (1 + f * f) ** 2),
      frequencies.map((f) => (-2 * f) / (1 + f * f) ** 2),
    );
    expect(fitResponse(frequencies, repeated, { poles: 2 }).error).toBeLessThan(1e-7);
    for (const values of [complex(new Float64Array(60)), complex(gaussianNoise(60, 1, 1), gaussianNoise(60, 1, 2))]) {
      expect(fit(frequencies, values).poles.shape).toEqual([0]);
      expect(fit(frequencies, values, { poles: 7 }).poles.shape).toEqual([7]);
    }
  });

  const folder = new URL('../../../../../shared/data/', import.meta.url);
  it.skipIf(!existsSync(folder)).each([
    ['ring slot.s2p', 4, 2.4e-5],
    ['ring slot.s2p', 7, 5.6e-7],
    ['Agilent_E5071B.s4p', 53, 2.3e-3],
    ['Agilent_E5071B.s4p', 57, 1.5e-3],
  ])('fits %s with %i poles as well as scikit-rf (needs ../shared/data)', (name, poles, error) => {
    const { frequencies, values } = readTouchstone(readFileSync(new URL(name, folder)));
    const result = fit(frequencies, values, { poles });
    expect(result.residues.shape).toEqual([poles, ...values.shape.slice(1)]);
    expect(result.error).toBeLessThan(error);
  });

  it('refuses bad arguments', () => {
    expectFailure(() => fitResponse([1, 2], [1, 2, 3]), 'invalid-argument', /first axis/);
    expectFailure(() => fitResponse([1, -2], [1, 2]), 'invalid-argument', /frequencies\[1\] is -2/);
    expectFailure(() => fitResponse([1, 1], [1, 2]), 'invalid-argument', /2 different/);
    expectFailure(() => fitResponse([1, 2], [1, NaN]), 'invalid-argument', /values\[1\]/);
    expectFailure(() => fitResponse([1, 2, 3], [1, 2, 3], { poles: 3 }), 'invalid-argument', /at most 2/);
  });
});
