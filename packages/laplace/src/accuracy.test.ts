import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, interleaved, randomArray } from '../../core-wasm/test/support.js';
import {
  decades,
  directFree,
  directModes,
  errorOf,
  impulse,
  largestError,
  realArray,
  strip,
  uniform,
} from '../test/direct-sums.js';
import { LaplacePlan, complex, laplace1, laplace2, laplace3, type NDArray } from './index.js';

checkForLeaks();

const LN1000 = Math.log(1000);
const TOLERANCES = [1e-3, 1e-10, 1e-12];
const turn = (count: number, seed = 7) => uniform(count, -Math.PI, Math.PI, seed);
const sizeOf = (shape: number[]) => shape.reduce((a, b) => a * b);

/** Random data on a few terms, which keeps the reference quick, and single terms at the extremes. */
function inputsFor(shape: number[], places: number[]) {
  const sparse = randomArray(shape);
  const step = Math.ceil(sizeOf(shape) / 16);
  sparse.data.forEach((_, i) => (i >> 1) % step && (sparse.data[i] = 0));
  return [sparse, ...places.map((index) => impulse(shape, index))];
}

/** The points with the least, the greatest and the smallest value of each part. */
function extremesOf(vector: NDArray) {
  const values = interleaved(vector);
  const best = (score: (index: number) => number) =>
    Array.from({ length: values.length / 2 }, (_, i) => i).reduce((a, b) => (score(b) > score(a) ? b : a));
  return [0, 1].flatMap((part) =>
    [(x: number) => x, (x: number) => -x, (x: number) => -Math.abs(x)].map((score) =>
      best((i) => score(values[2 * i + part])),
    ),
  );
}

function checkModes(exponents: NDArray[], modes: number[], first: number[] | undefined, tolerances = TOLERANCES) {
  const size = sizeOf(modes);
  const ends = [0, modes[modes.length - 1] - 1, size >> 1, (size >> 1) + (modes[1] >> 1), size - 1].map((at) =>
    Math.min(at, size - 1),
  );
  for (const type of [1, 2] as const) {
    const inputs =
      type === 1 ? inputsFor([exponents[0].shape[0]], exponents.flatMap(extremesOf)) : inputsFor(modes, ends);
    const references = inputs.map((data) => directModes(type, exponents, data, modes, first));
    for (const tolerance of tolerances) {
      using plan = new LaplacePlan({ type, exponents, modes, first, tolerance });
      inputs.forEach((data, i) =>
        expect(errorOf(plan.execute(data), references[i]), `type ${type}, input ${i}`).toBeLessThanOrEqual(tolerance),
      );
    }
  }
}

function checkFree(nodes: NDArray, exponents: NDArray, tolerances = TOLERANCES) {
  const inputs = inputsFor([nodes.shape[0]], extremesOf(nodes));
  const references = inputs.map((data) => directFree(nodes, data, exponents));
  for (const tolerance of tolerances) {
    using plan = new LaplacePlan({ type: 3, nodes, exponents, tolerance });
    inputs.forEach((data, i) =>
      expect(errorOf(plan.execute(data), references[i]), `input ${i}`).toBeLessThanOrEqual(tolerance),
    );
  }
}

describe('types 1 and 2 keep the tolerance, on single terms too,', () => {
  it('at |Re s|·N = ln 1000', () =>
    checkModes([strip(3000, LN1000 / 2001, 1)], [2001], undefined, [...TOLERANCES, 1e-13]));
  it('at |Re s|·N = ln 1000 along both of two axes', () =>
    checkModes([strip(3000, LN1000 / 48, 1), strip(3000, LN1000 / 37, 2)], [48, 37], undefined));
  it('with no decay at all', () => checkModes([strip(2000, 0, 1)], [1000], undefined));
  it('with one rate for all', () => checkModes([complex(new Float64Array(2000).fill(-0.03), turn(2000))], [1000], [5]));
  it('for Re s from −1e-6 to −10', () => checkModes([complex(decades(2500, -1e-6, -10, 1), turn(2500))], [3000], [0]));
  it('for real decays over many decades', () => checkModes([realArray(decades(1500, -1e-6, -10, 1))], [3000], [0]));
  it('for decays over decades along two axes', () =>
    checkModes(
      [1, 2].map((seed) => complex(decades(5000, -1e-6, -10, seed), turn(5000, seed + 5))),
      [70, 64],
      [0, 0],
    ));
  it('when every exponent decays fast', () =>
    checkModes([complex(uniform(3000, -0.6, -0.5, 1), turn(3000))], [3000], [0]));
  it('for growth to exp(600)', () => checkModes([strip(4000, 0.3, 1)], [4000], undefined, [1e-6, 1e-10]));
  it('for rates on a circle, as in SPECT', () => {
    const angles = turn(4000, 3);
    checkModes(
      [Math.cos, Math.sin].map((part, axis) =>
        complex(
          angles.map((angle) => (part(angle) * LN1000) / 50),
          turn(4000, axis),
        ),
      ),
      [50, 50],
      undefined,
    );
  });
  it('for rates that cancel between the axes', () => {
    const rates = uniform(3000, -0.2, 0.2, 1);
    checkModes(
      [
        complex(rates, turn(3000, 2)),
        complex(
          rates.map((rate) => -rate),
          turn(3000, 3),
        ),
      ],
      [40, 40],
      undefined,
    );
  });
  it('for modes far from zero and frequencies far from one turn', () =>
    checkModes([complex(uniform(2000, -1e-5, 0, 1), uniform(2000, -40, 40, 2))], [3000], [1e6]));
  it('on a grid too large to spread unsorted', () =>
    checkModes([strip(2500, LN1000 / 96, 1), strip(2500, LN1000 / 90, 2)], [96, 90], undefined, [1e-10]));

  it('for any sizes, rates and first modes', () => {
    const axis = fc.record({
      modes: fc.integer({ min: 1, max: 40 }),
      first: fc.integer({ min: -30, max: 10 }),
      low: fc.integer({ min: -20, max: 5 }),
      spread: fc.constantFrom(0, 0.1, 3, 30),
    });
    const problem = fc.tuple(
      fc.array(axis, { minLength: 1, maxLength: 2 }),
      fc.integer({ min: 1, max: 900 }),
      fc.integer({ min: 2, max: 11 }),
    );
    fc.assert(
      fc.property(problem, ([axes, count, digits]) => {
        const stretch = axes.length === 1 ? 20 : 1;
        const exponents = axes.map(({ low, spread }, seed) =>
          complex(uniform(count, low / 40 / stretch, (low + spread) / 40 / stretch, seed), turn(count, seed + 2)),
        );
        checkModes(
          exponents,
          axes.map(({ modes }) => modes * stretch),
          axes.map(({ first }) => first * stretch),
          [10 ** -digits],
        );
      }),
      { seed: 1, numRuns: 40 },
    );
  });
});

describe('type 3 keeps the tolerance, on single terms too,', () => {
  const n = 3000;
  const line = realArray(uniform(n, -n / 2, n / 2, 5));
  const square = (radius: number, seed: number) =>
    complex(uniform(n, -radius, radius, seed), uniform(n, -radius, radius, seed + 1));
  it('from reals to complex exponents', () => checkFree(line, strip(n, LN1000 / n, 1)));
  it('from complex nodes to reals', () => checkFree(strip(n, LN1000 / n, 1), line));
  it('from complex to complex, along two strips', () =>
    checkFree(complex(line.data, uniform(n, -1, 1, 6)), strip(n, LN1000 / n, 1)));
  it('from complex to complex, over two squares', () => checkFree(square(3, 1), square(4, 3)));
  it('from complex to complex, away from the origin', () =>
    checkFree(
      complex(uniform(n, 10, 300, 1), uniform(n, 0.5, 1, 2)),
      complex(uniform(n, -0.1, -0.05, 3), uniform(n, 5, 9, 4)),
    ));
  it('for real decays over many decades', () =>
    checkFree(realArray(decades(n, 1e-3, 1e6, 1)), realArray(decades(n, -1e-6, -10, 2))));
  it('for damped waves with Re s from −1e-6 to −10', () =>
    checkFree(realArray(uniform(n, 0, 5000, 1)), complex(decades(n, -1e-6, -10, 2), turn(n))));
  it('for a short band', () =>
    checkFree(realArray(uniform(n, -3, 3, 1)), complex(uniform(n, -0.7, 0.7, 2), uniform(n, -8, 8, 3))));
  it('when all the nodes coincide', () => checkFree(realArray(new Float64Array(n).fill(2.5)), square(30, 1)));

  it('for any two rectangles', () => {
    const side = fc.tuple(fc.constantFrom(0, 0, -1, 0.3), fc.constantFrom(0, 0.01, 0.3, 1, 4));
    fc.assert(
      fc.property(
        fc.array(side, { minLength: 4, maxLength: 4 }),
        fc.constantFrom(1, 10),
        fc.integer({ min: 2, max: 11 }),
        (sides, long, digits) => {
          const [a, b, u, v] = sides.map(([centre, radius], i) =>
            uniform(900, centre - radius, centre + radius, i).map((x) => x * (i === 1 || i === 2 ? long : 1 / long)),
          );
          checkFree(complex(u, v), complex(a, b), [10 ** -digits]);
        },
      ),
      { seed: 2, numRuns: 40 },
    );
  });
});

describe("Andersson's experiments, at ε = 1e-10 and N = 1024,", () => {
  const n = 1024;
  const options = { tolerance: 1e-10 };
  it('give one exponential that grows a thousandfold', () => {
    // The others have no strength, and are there so that the sum is not done directly.
    const exponents = strip(n, LN1000 / n, 1);
    exponents.data[0] = LN1000 / n;
    const data = impulse([n], 0);
    expect(
      largestError(laplace1([exponents], data, [n], options), directModes(1, [exponents], data, [n])),
    ).toBeLessThan(1e-10);
  });

  it('give sums of 1024 of them in all four cases', () => {
    const [exponents, nodes, data] = [
      strip(n, LN1000 / n, 1),
      realArray(uniform(n, -n / 2, n / 2, 2)),
      randomArray([n]),
    ];
    expect(errorOf(laplace1([exponents], data, [n], options), directModes(1, [exponents], data, [n]))).toBeLessThan(
      1e-12,
    );
    expect(errorOf(laplace2([exponents], data, options), directModes(2, [exponents], data, [n]))).toBeLessThan(1e-12);
    expect(errorOf(laplace3(nodes, data, exponents, options), directFree(nodes, data, exponents))).toBeLessThan(1e-12);
    expect(errorOf(laplace3(exponents, data, nodes, options), directFree(exponents, data, nodes))).toBeLessThan(1e-12);
  });
});

it('sums a geometric series of a million terms anywhere in the unit disc', () => {
  const [n, count] = [2 ** 20, 20000];
  const [rates, angles] = [decades(count, -1e-7, -10, 1), turn(count)];
  const { data } = laplace2([complex(rates, angles)], new Float64Array(n).fill(1), { first: [0], tolerance: 1e-10 });
  const lessOne = (a: number, b: number) => [
    Math.expm1(a) * Math.cos(b) - 2 * Math.sin(b / 2) ** 2,
    Math.exp(a) * Math.sin(b),
  ];
  const errors = rates.map((rate, j) => {
    const [[p, q], [u, v]] = [lessOne(n * rate, n * angles[j]), lessOne(rate, angles[j])];
    return Math.hypot(
      data[2 * j] - (p * u + q * v) / (u * u + v * v),
      data[2 * j + 1] - (q * u - p * v) / (u * u + v * v),
    );
  });
  expect(Math.max(...errors) / n).toBeLessThan(1e-12);
});
