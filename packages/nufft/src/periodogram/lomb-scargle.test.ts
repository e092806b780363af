import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, seededRandom } from '../../../core-wasm/test/support.js';
import { directPower, exactPower, type Curve } from '../../test/exact-power.js';
import { lombScargle, useThreads, type LombScargleOptions } from '../index.js';

checkForLeaks();

function star(count: number, { seed = 1, start = 2.46e6, span = 300, noise = 1, frequency = 0.37 } = {}) {
  const random = seededRandom(seed);
  const times = Float64Array.from({ length: count }, () => start + span * random());
  const errors = times.map(() => 0.1 + 0.4 * random());
  const wave = (t: number) => 15 + Math.cos(2 * Math.PI * frequency * (t - start) + 1);
  return { times, errors, values: times.map((t, j) => wave(t) + noise * errors[j] * (2 * random() - 1)) };
}

const run = ({ times, values, errors }: Curve, options?: LombScargleOptions) =>
  lombScargle(times, values, { errors, ...options });

function worstError(curve: Curve, options: LombScargleOptions, reference = exactPower) {
  const { frequency, power } = run(curve, options);
  return power.reduce(
    (worst, p, k) => Math.max(worst, Math.abs(p - reference(curve, frequency[k], options.harmonics))),
    0,
  );
}

describe('the power', () => {
  it('agrees with the direct formula over several blocks of frequencies, with times near 2.46e6', () => {
    expect(worstError(star(150), { maxFrequency: 30 }, directPower)).toBeLessThan(1e-9);
  });

  it('agrees at the lowest frequencies, where the direct formula needs more than double precision', () => {
    const curve = star(40);
    expect(worstError(curve, { samplesPerPeak: 200, maxFrequency: 0.002 })).toBeLessThan(1e-9);
    const frequencies = Array.from({ length: 25 }, (_, k) => 10 ** (-14 + k / 2));
    for (const harmonics of [1, 3]) expect(worstError(curve, { frequencies, harmonics })).toBeLessThan(1e-9);
  });

  it('agrees near the aliases of nightly samples, with several harmonics too', () => {
    const random = seededRandom(4);
    const curve = { ...star(40), times: Array.from({ length: 40 }, (_, j) => 2.46e6 + 3 * j + 0.001 * random()) };
    for (const harmonics of [1, 2, 6]) {
      for (const alias of [1 / 3, 0.5, 2]) {
        const options = { harmonics, minFrequency: alias - 0.005, maxFrequency: alias + 0.005, samplesPerPeak: 20 };
        expect(worstError(curve, options)).toBeLessThan(1e-9);
      }
    }
  });

  it('lies between 0 and 1 for 19,440 even samples, at and near the Nyquist frequency', () => {
    for (const [start, step] of [
      [0, 1],
      [2.46e6, 1 / 720],
    ]) {
      const times = Array.from({ length: 19440 }, (_, j) => start + j * step);
      const curve = { ...star(19440), times };
      const nyquist = 0.5 / step;
      const frequencies = [0, 1e-13, 1e-9, 1e-7, 1e-5, -1e-7].map((offset) => nyquist * (1 + offset));
      for (const options of [{ frequencies }, { minFrequency: 0, maxFrequency: 2.1 * nyquist }]) {
        expect(run(curve, options).power.every((p) => p >= 0 && p < 0.01)).toBe(true);
      }
    }
  });

  it('fits the one wave that even samples have at the Nyquist frequency, and both just beside it', () => {
    const curve = { ...star(50), times: Array.from({ length: 50 }, (_, j) => 2460000 + j) };
    expect(worstError(curve, { frequencies: [0.5, 0.5 + 1e-8, 0.5 - 1e-5, 1, 1 + 1e-7, 1.5] })).toBeLessThan(1e-9);
  });

  it('agrees when one point outweighs the others by 1e16', () => {
    const curve = star(30);
    curve.errors[7] = 1e-9;
    expect(worstError(curve, { minFrequency: 0.36, maxFrequency: 0.38 })).toBeLessThan(1e-9);
  });

  it('meets any tolerance on any small series', () => {
    const cases = fc.record({
      seed: fc.nat(),
      count: fc.integer({ min: 7, max: 25 }),
      harmonics: fc.integer({ min: 1, max: 3 }),
      digits: fc.integer({ min: 2, max: 11 }),
      samplesPerPeak: fc.double({ min: 0.3, max: 30, noNaN: true }),
    });
    fc.assert(
      fc.property(cases, ({ seed, count, digits, ...options }) => {
        const maxFrequency = 30 / (300 * options.samplesPerPeak);
        const tolerance = 10 ** -digits;
        expect(worstError(star(count, { seed }), { ...options, maxFrequency, tolerance })).toBeLessThan(tolerance);
      }),
      { seed: 5, numRuns: 25 },
    );
  });

  it('is 0 at frequency 0', () => {
    expect(run(star(20), { minFrequency: 0 }).power[0]).toBe(0);
    expect(run(star(20), { frequencies: [0] })).toMatchObject({ bestFrequency: 0, falseAlarmProbability: 1 });
  });

  it('is the same for negative, shifted or unsorted times, and for values on any scale', () => {
    const curve = star(200, { start: 0 });
    curve.times = curve.times.map((t) => Math.round(t * 2 ** 20) / 2 ** 20);
    const reversed = {
      times: curve.times.toReversed(),
      values: curve.values.toReversed(),
      errors: curve.errors.toReversed(),
    };
    const scaled = (s: number) => ({
      ...curve,
      values: curve.values.map((y) => y * s),
      errors: curve.errors.map((e) => e * s),
    });
    const moved = [(t: number) => -t, (t: number) => t - 1e3, (t: number) => t + 1.7e9].map((move) => ({
      ...curve,
      times: curve.times.map(move),
    }));
    const { power } = run(curve);
    for (const other of [reversed, scaled(1e-200), scaled(1e200), ...moved]) {
      expect(Math.max(...run(other).power.map((p, k) => Math.abs(p - power[k])))).toBeLessThan(1e-10);
    }
  });

  it('follows each normalisation', () => {
    const curve = star(60);
    const [standard, model, log, psd] = (['standard', 'model', 'log', 'psd'] as const).map(
      (normalization) => run(curve, { normalization, frequencies: [0.37] }).power[0],
    );
    const sum = (term: (y: number) => number) =>
      curve.values.reduce((s, y, j) => s + term(y) / curve.errors[j] ** 2, 0);
    const mean = sum((y) => y) / sum(() => 1);
    expect(model).toBeCloseTo(standard / (1 - standard), 9);
    expect(log).toBeCloseTo(-Math.log(1 - standard), 9);
    expect(psd).toBeCloseTo((standard * sum((y) => (y - mean) ** 2)) / 2, 7);
  });

  it('does not depend on the threads', async () => {
    const curve = star(20_000);
    const options = { harmonics: 2, samplesPerPeak: 40, maxFrequency: 3 };
    const alone = run(curve, options);
    await useThreads(3);
    const together = run(curve, options);
    await useThreads(1);
    expect(together).toEqual(alone);
  });
});

describe('the grid', () => {
  it("is Astropy's by default", () => {
    const { frequency } = lombScargle([0, 1, 3, 10], [1, 2, 0, 5]);
    expect(frequency.length).toBe(51);
    frequency.forEach((f, k) => expect(f).toBeCloseTo(0.01 + 0.02 * k, 14));
  });

  it("may be the caller's: even, descending, logarithmic or shuffled with repeats", () => {
    const curve = star(300);
    const even = Array.from({ length: 3000 }, (_, k) => 0.01 + k / 2000);
    const logarithmic = Array.from({ length: 20_000 }, (_, k) => 0.01 * 500 ** (k / 20_000));
    const shuffled = [...even, ...even].map((_, k, all) => all[(k * 1237) % all.length]);
    for (const frequencies of [even, even.toReversed(), logarithmic, shuffled]) {
      expect(worstError(curve, { frequencies }, directPower)).toBeLessThan(1e-9);
      const { frequency, bestFrequency } = run(curve, { frequencies });
      expect([...frequency]).toEqual(frequencies);
      expect(bestFrequency).toBeCloseTo(run(curve).bestFrequency, 9);
    }
  });
});

describe('the peaks', () => {
  it('give the exact frequency and curve of a clean wave', () => {
    const { bestFrequency, peaks, fit } = run(star(80, { noise: 0 }));
    expect(bestFrequency).toBeCloseTo(0.37, 9);
    expect(peaks[0].power).toBeCloseTo(1, 12);
    expect(fit.offset).toBeCloseTo(15, 6);
    expect(fit.amplitudes[0]).toBeCloseTo(1, 6);
    expect(Math.cos(fit.phases[0] - 2 * Math.PI * 0.37 * (fit.epoch - 2.46e6) - 1)).toBeCloseTo(1, 10);
  });

  it('find the fundamental of a wave whose second harmonic is the stronger', () => {
    const { times } = star(200, { start: 0 });
    const values = times.map((t) => 0.3 * Math.cos(2 * Math.PI * 0.21 * t) + Math.sin(2 * Math.PI * 0.42 * t));
    expect(lombScargle(times, values).bestFrequency).toBeCloseTo(0.42, 3);
    const { bestFrequency, fit } = lombScargle(times, values, { harmonics: 2 });
    expect(bestFrequency).toBeCloseTo(0.21, 8);
    expect([...fit.amplitudes]).toEqual([expect.closeTo(0.3, 6), expect.closeTo(1, 6)]);
  });

  it('prefer the lowest of the equal aliases that even samples give', () => {
    const times = Array.from({ length: 500 }, (_, j) => 2.46e6 + j / 720);
    const values = times.map((_, j) => Math.sin(0.2 * Math.PI * j) + Math.cos(j * j));
    expect(lombScargle(times, values, { peaks: 1 }).bestFrequency).toBeCloseTo(72, 0);
  });

  it('are those that a grid a hundred times finer shows, in order', () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const curve = star(40, { seed, noise: 30 });
        const { peaks, frequency } = run(curve);
        const range = { minFrequency: frequency[0], maxFrequency: frequency.at(-1) };
        const { power } = run(curve, { ...range, samplesPerPeak: 500 });
        const tops = power
          .filter((p, k) => !(p < power[k - 1]) && !(p < power[k + 1]))
          .sort()
          .reverse();
        expect(peaks.map((peak) => peak.power)).toEqual([...tops.slice(0, 5)].map((top) => expect.closeTo(top, 4)));
      }),
      { seed: 2, numRuns: 30 },
    );
  });

  it.each([
    [1, 'standard'],
    [3, 'standard'],
    [2, 'psd'],
  ] as const)('raise a false alarm about as often as stated (%i harmonics, %s)', (harmonics, normalization) => {
    const random = seededRandom(harmonics);
    const { times } = star(60);
    const gaussian = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const options = { harmonics, normalization, maxFrequency: 0.2, samplesPerPeak: 5 * harmonics, peaks: 1 };
    const trials = Array.from({ length: 1000 }, () => lombScargle(times, times.map(gaussian), options));
    const alarms = trials.filter(({ falseAlarmProbability }) => falseAlarmProbability < 0.1).length;
    // The estimate is an upper one, and 100 alarms vary by about 10.
    expect(alarms).toBeGreaterThan(50);
    expect(alarms).toBeLessThan(125);
  });
});

describe('bad input', () => {
  const [t, y] = [
    [0, 1, 2.5, 4],
    [1, 3, 2, 5],
  ];
  it.each<[string, () => unknown, RegExp]>([
    ['constant values', () => lombScargle(t, [0.1, 0.1, 0.1, 0.1]), /every value is 0.1/],
    ['two points', () => lombScargle([0, 1], [1, 2]), /at least 3 points, but got 2/],
    ['no points', () => lombScargle([], []), /at least 3 points/],
    ['too many harmonics', () => lombScargle(t, y, { harmonics: 2 }), /at least 5 points/],
    ['equal times', () => lombScargle([2, 2, 2, 2], y), /every time is 2/],
    ['a zero error', () => lombScargle(t, y, { errors: [1, 1, 0, 1] }), /errors\[2\] is 0.*leave errors out/],
    ['one zero error for all', () => lombScargle(t, y, { errors: 0 }), /errors must be greater than 0/],
    ['NaN', () => lombScargle(t, [1, NaN, 2, 3]), /values\[1\] is NaN/],
    ['unequal lengths', () => lombScargle(t, y, { errors: [1] }), /times has 4 values and errors has 1/],
    ['a reversed range', () => lombScargle(t, y, { minFrequency: 9 }), /default maxFrequency is 2.5, below/],
    ['two grids', () => lombScargle(t, y, { frequencies: [1], maxFrequency: 2 }), /maxFrequency does not apply/],
    ['a negative frequency', () => lombScargle(t, y, { frequencies: [1, -1] }), /frequencies\[1\] is -1/],
    ['a misspelt option', () => lombScargle(t, y, { error: 1 } as never), /did you mean "errors"/],
  ])('refuses %s', (_, call, message) => expectFailure(call, 'invalid-argument', message));

  it('refuses a grid of 1e12 frequencies', () => {
    expectFailure(
      () => lombScargle(t, y, { maxFrequency: 5e10 }),
      'too-large',
      /1.00e\+12 frequencies.*lower maxFrequency/,
    );
  });

  it('fits three points exactly, and calls that no detection', () => {
    const { power, falseAlarmProbability } = lombScargle([0, 1, 2.7], [1, 3, 2], { normalization: 'model' });
    expect(power.every(Number.isFinite)).toBe(true);
    expect(falseAlarmProbability).toBe(1);
  });

  it('stops when its signal is aborted', () => {
    const controller = new AbortController();
    const options = { maxFrequency: 100, signal: controller.signal, onProgress: () => controller.abort() };
    expectFailure(() => run(star(50), options), 'aborted', /signal/);
  });
});
