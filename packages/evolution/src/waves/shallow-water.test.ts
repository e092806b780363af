import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { useThreads } from '@offgrid/core-wasm';
import { checkForLeaks, expectFailure, relativeError, seededRandom } from '../../../core-wasm/test/support.js';
import { exactFields, largestError, scatteredPoints, type Mode } from '../../test/fourier-modes.js';
import { ShallowWater, type ShallowWaterState } from './shallow-water.js';

checkForLeaks();

const points = scatteredPoints(300);
const small = { elements: 2, order: 16, coriolis: 1, step: 0.5 };
const wave = (x: number, y: number) => Math.cos(2 * Math.PI * (x + y));
const silent = () => {};

/** Gravity waves, steady eddies and an inertial oscillation. */
function randomModes(seed: number, highest = 1): Mode[] {
  const random = seededRandom(seed);
  const pair = () => [random() - 0.5, random() - 0.5];
  const numbers = [
    [0, 0],
    [highest, 0],
    [0, 1],
    [1, -highest],
  ];
  return numbers.map(([m, n]) => ({ m, n, amplitudes: [pair(), pair(), pair()] }));
}

function errorOf(water: ShallowWater, state: ShallowWaterState, modes: Mode[], coriolis: number) {
  return largestError(water.evaluate(state, points), exactFields(modes, coriolis, state.time), points);
}

describe('ShallowWater', () => {
  it('carries a plane wave through a step of 2 on 4 × 4 elements of order 16', () => {
    const [k, l, f] = [4 * Math.PI, 2 * Math.PI, 1];
    const omega = Math.hypot(k, l, f);
    const at = (t: number) => {
      const phase = (x: number, y: number) => k * x + l * y - omega * t;
      const mix = (a: number, b: number) => (x: number, y: number) =>
        (a * Math.cos(phase(x, y)) + b * Math.sin(phase(x, y))) / (k * k + l * l);
      return { u: mix(-omega * k, -f * l), v: mix(-omega * l, f * k), eta: mix(k * k + l * l, 0) };
    };
    using water = new ShallowWater({ elements: 4, order: 16, coriolis: f, step: 2 });
    const later = water.advance(water.project(at(0)));
    expect(later.time).toBe(2);
    expect(largestError(water.evaluate(later, points), at(2), points)).toBeLessThan(1e-9);
  });

  it.each([
    [1, 21, 0, 1],
    [2, 15, -7, 0.3],
    [3, 13, 0, 1e-6],
    [5, 11, 2, 0.4],
    [6, 10, -1, 0.2],
    [7, 10, 40, 0.1],
  ])(
    'matches Fourier modes on %i elements of order %i, with f = %d and a step of %d',
    (elements, order, coriolis, step) => {
      const modes = randomModes(elements);
      using water = new ShallowWater({ elements, order, coriolis, step, onWarning: silent });
      expect(
        errorOf(water, water.advance(water.project(exactFields(modes, coriolis, 0))), modes, coriolis),
      ).toBeLessThan(3e-9);
    },
  );

  it('errs by its tolerance and about what it says is unresolved, on any mesh', () => {
    const integer = (min: number, max: number) => fc.integer({ min, max });
    fc.assert(
      fc.property(
        integer(1, 6),
        integer(3, 14),
        integer(-20, 20),
        integer(1, 40),
        integer(3, 11),
        (elements, order, coriolis, tenths, digits) => {
          const options = { elements, order, coriolis, step: tenths / 20, tolerance: 10 ** -digits };
          using water = new ShallowWater({ ...options, maxUnresolved: Infinity, onWarning: silent });
          const modes = randomModes(order);
          const later = water.advance(water.project(exactFields(modes, coriolis, 0)));
          // The first point is a corner, which would weigh far more than its share.
          const [x, y] = points.map((along) => along.subarray(1));
          const exact = Object.values(exactFields(modes, coriolis, later.time)).flatMap((f) => [
            ...x.map((_, i) => f(x[i], y[i])),
          ]);
          const values = Object.values(water.evaluate(later, [x, y])).flatMap((field) => [...field]);
          expect(relativeError(values, exact)).toBeLessThan(water.tolerance + 3 * later.unresolved);
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });

  it("reaches the paper's accuracy on its mesh of 6 × 6", () => {
    const modes = randomModes(1, 3);
    using water = new ShallowWater({ elements: 6, order: 16, coriolis: 1, step: 3, tolerance: 1e-10, bandwidth: 58 });
    expect(errorOf(water, water.advance(water.project(exactFields(modes, 1, 0))), modes, 1)).toBeLessThan(1e-10);
  });

  it('lets the error grow no faster than linearly over 300 steps', () => {
    const modes = randomModes(2);
    using water = new ShallowWater({ ...small, step: 1 });
    let state = water.project(exactFields(modes, 1, 0));
    for (let step = 1; step <= 300; step++) {
      state = water.advance(state);
      if (step % 30 === 0) expect(errorOf(water, state, modes, 1)).toBeLessThan(step * 1e-9);
    }
  });

  it('lets no mode of the mesh grow, though conjugate poles share their solves', () => {
    const random = seededRandom(5);
    const noise = () => random() - 0.5;
    using water = new ShallowWater({
      elements: 3,
      order: 6,
      coriolis: 2,
      step: 1,
      bandwidth: 100,
      maxUnresolved: Infinity,
      onWarning: silent,
    });
    let state = water.project({ u: noise, v: noise, eta: noise });
    for (let step = 0; step < 300; step++) {
      const before = water.energy(state);
      expect(water.energy((state = water.advance(state)))).toBeLessThan(before * (1 + 2e-9));
    }
  });

  it.each([0.8, 40])('gives the times inside a step of %d, in any order', (step) => {
    const modes = randomModes(3);
    using water = new ShallowWater({ ...small, step });
    expect(water.substeps > 1).toBe(step === 40);
    const times = [0.5, 0, 1, 0.01, 1 / 3, 0.5].map((fraction) => fraction * step);
    const states = water.sample(water.project(exactFields(modes, 1, 0)), times);
    expect(states.map(({ time }) => time)).toEqual(times.map((time) => expect.closeTo(time, 12)));
    for (const state of states) expect(errorOf(water, state, modes, 1)).toBeLessThan(2e-9);
    expect(water.sample(states[0], [])).toEqual([]);
  });

  it('says what it attained when the tolerance is below the floor', () => {
    const modes = randomModes(4);
    using water = new ShallowWater({ ...small, elements: 3, tolerance: 1e-20 });
    expect(water.tolerance).toBeLessThan(1e-11);
    expect(errorOf(water, water.advance(water.project(exactFields(modes, 1, 0))), modes, 1)).toBeLessThan(
      3 * water.tolerance,
    );
  });

  it('evaluates on nodes, on edges and in other periods, and gives the energy', () => {
    using water = new ShallowWater(small);
    const state = water.project({ eta: wave });
    const [x, y] = [
      [0, 0.5, 1, -1e-20, -3.3, 700.25],
      [0, 0.5, 1, 0.2, 0.1, -2],
    ];
    water.evaluate(state, [x, y]).eta.forEach((value, i) => expect(value).toBeCloseTo(wave(x[i], y[i]), 11));
    expect(water.evaluate(state, [0.5, 0]).eta[0]).toBeCloseTo(-1, 12);
    expect(water.evaluate(state, [[], []]).u).toHaveLength(0);
    expect(water.energy(state)).toBeCloseTo(0.25, 12);
  });

  it('scales with its data, keeps still water still, and leaves its input alone', () => {
    using water = new ShallowWater(small);
    const start = water.project({ eta: wave });
    const copy = structuredClone(start);
    const later = water.advance(start);
    expect(start).toEqual(copy);
    expect(water.advance(copy).eta).toEqual(later.eta);
    for (const scale of [2 ** 600, 2 ** -600]) {
      const scaled = water.advance(water.project({ eta: (x, y) => scale * wave(x, y) }));
      expect(scaled.u.data.map((value) => value / scale)).toEqual(later.u.data);
    }
    expect(water.energy(water.advance(water.project({})))).toBe(0);
  });

  it('stops at its signal, in the set-up or between substeps', () => {
    const stopping = () => {
      const controller = new AbortController();
      return { signal: controller.signal, onProgress: () => controller.abort() };
    };
    expectFailure(() => new ShallowWater({ ...small, ...stopping() }), 'aborted', /signal/);
    const fractions: number[] = [];
    using water = new ShallowWater({ ...small, step: 30, onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
    expectFailure(() => water.advance(water.project({ eta: wave }), stopping()), 'aborted', /signal/);
  });

  it('gives the same bits on any number of threads', async () => {
    const run = () => {
      using water = new ShallowWater({ ...small, elements: 3, order: 13 });
      return water.advance(water.project({ eta: wave }));
    };
    const alone = run();
    await useThreads(3);
    try {
      expect(run()).toEqual(alone);
    } finally {
      await useThreads(1);
    }
  });
});

describe('what ShallowWater cannot resolve', () => {
  const ripple = (m: number, size: number) => (x: number, y: number) =>
    wave(x, y) + size * Math.sin(2 * Math.PI * m * x);

  it('is refused when the mesh is too coarse, or the data is not periodic or jumps', () => {
    using water = new ShallowWater(small);
    expectFailure(
      () => water.project({ eta: ripple(20, 1e-4) }),
      'invalid-argument',
      /mesh cannot resolve eta.*more elements/,
    );
    expectFailure(() => water.project({ v: (x) => x }), 'invalid-argument', /v is not periodic/);
    expectFailure(
      () => water.project({ u: (x) => Math.sign(x - 0.3) }),
      'invalid-argument',
      /u is not periodic|cannot resolve u/,
    );
  });

  it('is refused when it is too fast for the step, by the size of what would be lost', () => {
    using water = new ShallowWater({ ...small, elements: 4, step: 8, bandwidth: 10 });
    expect(water.project({ eta: wave }).unresolved).toBeLessThan(1e-9);
    expectFailure(
      () => water.project({ eta: ripple(4, 1e-5) }),
      'invalid-argument',
      /above 10.0.*error 1.0e-5.*raise bandwidth/,
    );
  });

  it('is found in a state that was changed, or made elsewhere', () => {
    using wide = new ShallowWater({ ...small, elements: 4 });
    using narrow = new ShallowWater({ ...small, elements: 4, step: 8, bandwidth: 10 });
    const fast = wide.project({ eta: ripple(4, 1e-5) });
    expectFailure(() => narrow.advance(fast), 'invalid-argument', /step cannot resolve/);
    const state = narrow.project({ eta: wave });
    state.eta.data.set(fast.eta.data);
    expectFailure(() => narrow.advance(state), 'invalid-argument', /step cannot resolve/);
  });

  it('gets one warning when it is slight, on the console unless the caller listens', () => {
    const onWarning = vi.fn();
    using water = new ShallowWater({ ...small, onWarning });
    water.advance(water.project({ eta: wave }));
    expect(onWarning).not.toHaveBeenCalled();
    const later = water.advance(water.advance(water.project({ eta: ripple(20, 1e-7) })));
    expect(onWarning.mock.calls).toEqual([
      [{ code: 'unresolved', message: expect.stringMatching(/cannot resolve eta/) }],
    ]);
    expect(later.unresolved).toBeGreaterThan(3e-8);

    const printed = vi.spyOn(console, 'warn').mockImplementation(silent);
    using plain = new ShallowWater(small);
    plain.project({ eta: ripple(20, 1e-7) });
    expect(printed).toHaveBeenCalledOnce();
    printed.mockRestore();
  });
});

describe('bad input to ShallowWater', () => {
  it.each([
    [{ elements: 0 }, /elements must be a whole number/],
    [{ elements: 2.5 }, /elements must be a whole number/],
    [{ order: 2 }, /order must be a whole number of at least 3/],
    [{ order: 100 }, /at most 64/],
    [{ step: 0 }, /step must be greater than 0/],
    [{ step: 1e-200 }, /unit of time/],
    [{ coriolis: NaN }, /coriolis must be a finite number/],
    [{ coriolis: -1e100, bandwidth: 10 }, /coriolis is -1e\+100.*unit of time/],
    [{ tolerance: 2 }, /tolerance/],
    [{ bandwidth: -1 }, /bandwidth/],
    [{ maxUnresolved: NaN }, /maxUnresolved/],
    [{ coriols: 1 }, /did you mean "coriolis"/],
  ])('is refused in the options: %o', (change, message) => {
    expectFailure(() => new ShallowWater({ ...small, ...change }), 'invalid-argument', message);
  });

  it('is refused when it is too large', () => {
    for (const elements of [80, 1000, 1e9]) {
      expectFailure(() => new ShallowWater({ ...small, elements }), 'too-large', /GB of memory.*fewer elements/);
    }
    expectFailure(() => new ShallowWater({ ...small, step: 1e9 }), 'too-large', /shorter step/);
    expectFailure(() => new ShallowWater({ ...small, coriolis: 1e200 }), 'too-large', /shorter step/);
  });

  it('is refused in a call', () => {
    const water = new ShallowWater(small);
    const state = water.project({ eta: wave });
    const refuses = (action: () => unknown, message: RegExp) => expectFailure(action, 'invalid-argument', message);
    refuses(() => new ShallowWater(undefined as never), /elements/);
    refuses(() => water.project(undefined as never), /must be an object/);
    refuses(() => water.project({ h: wave } as never), /no option "h"/);
    refuses(() => water.project({ u: 1 as never }), /u must be a function/);
    refuses(() => water.project({ eta: (x) => 1 / x }), /eta\(0, 0\) is Infinity/);
    refuses(() => water.advance(undefined as never), /make a state with project/);
    refuses(
      () => water.advance({ ...state, u: { ...state.u, shape: [1, 1, 32, 32] } }),
      /this mesh needs \[2, 2, 16, 16\]/,
    );
    refuses(
      () => water.advance({ ...state, v: { ...state.v, data: state.v.data.with(3, NaN) } }),
      /state.v\[0, 0, 0, 3\] is NaN/,
    );
    refuses(() => water.sample(state, [0.6]), /times\[0\] is 0.6.*from 0 to 0.5/);
    refuses(() => water.evaluate(state, [[0]]), /points must be \[x, y\]/);
    refuses(() => water.evaluate(state, [[0], [0, 1]]), /must match/);
    refuses(() => water.evaluate(state, [[0], [NaN]]), /y\[0\] is NaN/);
    expectFailure(() => water.sample(state, new Float64Array(1e5)), 'too-large', /at most 1000 in one call/);
    water.dispose();
    expectFailure(() => water.advance(state), 'disposed', /ShallowWater was disposed/);
  });
});
