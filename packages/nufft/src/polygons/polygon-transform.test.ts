import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, relativeError, seededRandom } from '../../../core-wasm/test/support.js';
import { beylkinCase, rectangle, soretsCase } from '../../test/shape-cases.js';
import { blockOf, closedForm, largestError } from '../../test/shape-sums.js';
import { polygonTransform, useThreads, type Polygon, type Shape } from '../index.js';

checkForLeaks();

const finest = { tolerance: 1e-14 };
const triangle = { vertices: [0.1, 0.1, 0.9, 0.2, 0.4, 0.8] };

/** The largest error at the corners, on the axes, beside zero and at random modes. */
function sampledError(shapes: Shape[], size: number, samples: number) {
  const { data } = polygonTransform(shapes, [size, size], finest);
  const random = seededRandom(size);
  const half = size / 2;
  const any = () => Math.floor(size * random()) - half;
  const modes = [
    [0, 0],
    [0, 1],
    [-1, 0],
    [1, 1],
    [-half, -half],
    [half - 1, -half],
    [0, any()],
    [any(), 0],
  ];
  while (modes.length < samples) modes.push([any(), any()]);
  const picked = modes.flatMap(([m, n]) => [0, 1].map((part) => data[2 * ((m + half) * size + n + half) + part]));
  return largestError(
    picked,
    closedForm(
      shapes,
      [0, 1].map((axis) => modes.map((mode) => mode[axis])),
    ),
  );
}

/** Star-shaped polygons of about this size, in both orientations. */
function randomPolygons(seed: number, count: number, size: number, squash = 1): Polygon[] {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => {
    const [x, y] = [0, 1].map(() => size + (1 - 2 * size) * random());
    const [corners, turn, sign] = [3 + Math.floor(6 * random()), 7 * random(), random() < 0.5 ? 1 : -1];
    const vertices = Array.from({ length: corners }, (_, i) => {
      const [angle, radius] = [(sign * 2 * Math.PI * (i + 0.4 * random())) / corners, size * (0.3 + 0.7 * random())];
      const [u, v] = [radius * Math.cos(angle), squash * radius * Math.sin(angle)];
      return [x + u * Math.cos(turn) - v * Math.sin(turn), y + u * Math.sin(turn) + v * Math.cos(turn)];
    }).flat();
    return { vertices, value: seed % 2 ? 2 * random() - 1 : { re: random(), im: random() - 0.5 } };
  });
}

describe('at tolerance 1e-14, the absolute error is below 1e-13', () => {
  it.each([
    [1, 1024, 2000],
    [35, 128, 200],
    [35, 1024, 200],
    [200, 512, 16],
    [400, 128, 8],
    [400, 512, 10],
  ])("for Beylkin's %i² rectangles at %i² modes", (side, size, samples) => {
    expect(sampledError(beylkinCase(side, seededRandom(1)), size, samples)).toBeLessThan(1e-13);
  });

  it.each([64, 512])("for Sorets's rectangles and triangles at %i² modes", (size) => {
    expect(sampledError(soretsCase(seededRandom(3)), size, 150)).toBeLessThan(1e-13);
  });

  it('for a grating of slanted lines that fills the window', () => {
    const lines = Array.from({ length: 300 }, (_, i) => ({
      vertices: [i / 600, 0, (i + 0.9) / 600, 0, (i + 300.9) / 600, 1, (i + 300) / 600, 1],
    }));
    expect(sampledError(lines, 512, 100)).toBeLessThan(1e-13);
  });

  it('for thousands of long, thin rectangles', () => {
    const wires = Array.from({ length: 4000 }, (_, i) => ({
      vertices: rectangle(i / 4000, 0.01, (i + 0.5) / 4000, 0.99 - i / 1e4),
    }));
    expect(sampledError(wires, 256, 60)).toBeLessThan(1e-13);
  });

  it('for an array of discs', () => {
    const discs = Array.from({ length: 400 }, (_, i): Shape => ({
      center: [((i % 20) + 0.5) / 20, (Math.floor(i / 20) + 0.5) / 20],
      radius: 0.02,
    }));
    expect(sampledError(discs, 256, 40)).toBeLessThan(1e-13);
  });
});

describe('polygonTransform', () => {
  it('keeps the relative tolerance for large, tiny and thin shapes, in any band', () => {
    const modes = fc.tuple(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 30 }));
    const center = fc.constantFrom<[number, number]>([0, 0], [0, 0], [9, -20], [0, 300], [-5000, 7000]);
    fc.assert(
      fc.property(
        fc.nat(999),
        fc.constantFrom(0.3, 0.02, 1e-4),
        fc.constantFrom(1, 1e-3),
        modes,
        center,
        fc.integer({ min: 2, max: 9 }),
        (seed, size, squash, modes, center, digits) => {
          const shapes = randomPolygons(seed, 40, size, squash);
          const { data } = polygonTransform(shapes, modes, { tolerance: 10 ** -digits, center });
          expect(relativeError(data, closedForm(shapes, blockOf(modes, center)))).toBeLessThan(10 ** -digits);
        },
      ),
      { seed: 6, numRuns: 60 },
    );
  });

  it.each([0, 1e4])('takes a list of frequencies around %i', (middle) => {
    const random = seededRandom(2);
    const list = [0, 1].map(() => Float64Array.from({ length: 1500 }, () => middle + 30 * random() - 15));
    const shapes = randomPolygons(4, 120, 0.03);
    const result = polygonTransform(shapes, [list[0], list[1]]);
    expect(result).toMatchObject({ shape: [1500], dtype: 'complex128' });
    expect(relativeError(result.data, closedForm(shapes, list))).toBeLessThan(1e-9);
  });

  it.each([1e-200, 1e200])('scales with a value of %f', (value) => {
    const shapes = randomPolygons(1, 30, 0.2).map(({ vertices }) => ({ vertices }));
    const { data } = polygonTransform(
      shapes.map((shape) => ({ ...shape, value })),
      [24, 24],
    );
    expect(
      relativeError(
        data.map((part) => part / value),
        closedForm(shapes, blockOf([24, 24])),
      ),
    ).toBeLessThan(1e-9);
  });

  it.each([
    [3, 9001],
    [9000, 2],
  ])('takes %i by %i modes, whose lines are too long for the cache', (rows, columns) => {
    const shapes = [...beylkinCase(4, seededRandom(1)), triangle];
    const { data } = polygonTransform(shapes, [rows, columns], finest);
    expect(largestError(data, closedForm(shapes, blockOf([rows, columns])))).toBeLessThan(1e-13);
  });

  it('gives the area at frequency zero, whatever the tolerance', () => {
    const { data } = polygonTransform(beylkinCase(20, seededRandom(1)), [65, 64], { tolerance: 1e-2 });
    expect(data[2 * (32 * 64 + 32)]).toBeCloseTo(closedForm(beylkinCase(20, seededRandom(1)), [[0], [0]])[0], 15);
  });

  it('maps the window to the unit square', () => {
    const moved = { vertices: triangle.vertices.map((x, i) => (i % 2 ? 3 + x / 4 : 200 * x - 50)) };
    const disc: Shape = { center: [50, 3.125], radius: [40, 0.05] };
    const { data } = polygonTransform([moved, disc], [9, 8], { window: [-50, 3, 150, 3.25], ...finest });
    expect(
      largestError(data, closedForm([triangle, { center: [0.5, 0.5], radius: 0.2 }], blockOf([9, 8]))),
    ).toBeLessThan(1e-13);
  });

  it('clips, so that the windows of a tiling add up to the whole', () => {
    fc.assert(
      fc.property(fc.nat(999), fc.constantFrom(1, 30), (seed, count) => {
        const shapes = randomPolygons(seed, count, 0.45).map(({ vertices, value }) => ({
          vertices: (vertices as number[]).map((x) => 3 * x - 1),
          value,
        }));
        shapes.push({ vertices: rectangle(-0.5, 0.3, 1.2, 1.9), value: 1 });
        const sum = new Float64Array(2 * 12 * 11);
        for (const x of [-1, 0, 1]) {
          for (const y of [-1, 0, 1]) {
            polygonTransform(shapes, [12, 11], { window: [x, y, x + 1, y + 1], ...finest }).data.forEach(
              (part, i) => (sum[i] += part),
            );
          }
        }
        expect(largestError(sum, closedForm(shapes, blockOf([12, 11])))).toBeLessThan(1e-13);
      }),
      { seed: 2, numRuns: 12 },
    );
  });

  it('takes a shape that covers the window as the window, and one outside as nothing', () => {
    const constant = blockOf([6, 6])[0].flatMap((_, i) => [i === 21 ? 1 : 0, 0]);
    const covers: Shape[] = [
      { vertices: [-1e9, -1e9, 1e9, -1e9, 0, 1e9] },
      { center: [0.3, 0.2], radius: 50 },
      { center: [0.5, 0.5], radius: Math.SQRT1_2 },
    ];
    for (const shape of covers)
      expect(largestError(polygonTransform([shape], [6, 6], finest).data, constant)).toBeLessThan(1e-14);
    const outside: Shape[] = [
      { vertices: [-1, 0.5, -1, -1, 0.5, -1] },
      { center: [1.5, 1.5], radius: 0.7 },
      { center: [1.5, 0.5], radius: 0.5 },
      { vertices: rectangle(1, 0, 2, 1) },
    ];
    for (const shape of outside)
      expect(largestError(polygonTransform([shape], [6, 6]).data, new Float64Array(72))).toBeLessThan(1e-15);
  });

  it('is not harmed by repeated and collinear vertices, or by shapes with no area', () => {
    const padded = { vertices: [0.1, 0.1, 0.1, 0.1, 0.5, 0.15, 0.9, 0.2, 0.4, 0.8, 0.4, 0.8, 0.1, 0.1] };
    const empty: Shape[] = [
      [],
      [0.5, 0.5],
      [0, 0, 1, 1],
      [0.1, 0.1, 0.2, 0.3, 0.4, 0.7],
      rectangle(0.2, 0.2, 0.2, 0.9),
      rectangle(0.3, 0.3, 0.3, 0.3),
    ].map((vertices) => ({ vertices }));
    empty.push({ center: [0.5, 0.5], radius: 0 }, { ...triangle, value: 0 });
    expect(
      largestError(
        polygonTransform([padded, ...empty], [40, 40], finest).data,
        closedForm([triangle], blockOf([40, 40])),
      ),
    ).toBeLessThan(1e-14);
    expect(polygonTransform([], [2, 3]).data).toEqual(new Float64Array(12));
    expect(polygonTransform([triangle], [[], []]).shape).toEqual([0]);
  });

  it('takes typed arrays and arrays of shape [count, 2]', () => {
    const vertices = [0.125, 0.25, 0.75, 0.5, 0.5, 1];
    const expected = polygonTransform([{ vertices }], [4, 4]);
    expect(polygonTransform([{ vertices: Float32Array.from(vertices) }], [4, 4])).toEqual(expected);
    expect(
      polygonTransform([{ vertices: { data: Float64Array.from(vertices), shape: [3, 2], dtype: 'float64' } }], [4, 4]),
    ).toEqual(expected);
  });

  it('gives the same bits on any number of threads', async () => {
    const shapes = [...soretsCase(seededRandom(3)), ...randomPolygons(1, 20, 0.3)];
    const alone = polygonTransform(shapes, [200, 200]).data;
    await useThreads(3);
    const together = polygonTransform(shapes, [200, 200]).data;
    await useThreads(1);
    expect(largestError(together, alone)).toBe(0);
  });

  it('reports progress that never goes back, and stops at its signal', () => {
    const seen: number[] = [];
    polygonTransform(randomPolygons(1, 200, 0.2, 1e-4), [64, 64], { onProgress: (fraction) => seen.push(fraction) });
    expect(seen).toEqual([...seen].sort((a, b) => a - b));
    expect(seen.at(-1)).toBe(1);
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expectFailure(() => polygonTransform(soretsCase(seededRandom(3)), [64, 64], options), 'aborted', /signal/);
  });

  it.each([
    [[triangle, { vertices: [0, 0, 1, NaN, 1, 1] }], {}, /polygons\[1\]\.vertices\[3\] is NaN/],
    [[{ vertices: [0, 0, 1, 0, 1] }], {}, /an x and a y for each vertex/],
    [
      [
        {
          vertices: [
            [0, 0],
            [1, 0],
            [1, 1],
          ],
        },
      ],
      {},
      /\.flat\(\)/,
    ],
    [[{ vertices: [0, 0, 1, '0', 1, 1] }], {}, /vertices\[3\] must be a number/],
    [[{ ...triangle, holes: [[0, 0, Infinity, 0, 1, 1]] }], {}, /holes\[0\]\[2\] is Infinity/],
    [[{ ...triangle, holes: [0, 0, 1, 0, 1, 1] }], {}, /holes\[0\] must be a list/],
    [[{ ...triangle, values: 2 }], {}, /did you mean "value"/],
    [[{ ...triangle, value: { re: 1 } }], {}, /polygons\[0\]\.value must be a finite number or \{ re, im \}/],
    [[{ ...triangle, value: null }], {}, /value must be/],
    [[{ vertices: [0, 0, 1e300, 0, 1, 1] }], {}, /windows away/],
    [[{ center: [0, 0], radius: -1 }], {}, /must not be negative/],
    [[triangle.vertices], {}, /polygons\[0\] must be \{ vertices \}/],
    [triangle, {}, /polygons must be an array/],
    [[triangle], { window: [0, 1, 0, 1] }, /\[left, bottom, right, top\]/],
    [[triangle], { center: [0.5, 0] }, /must be whole/],
    [[triangle], { tol: 1e-3 }, /did you mean "tolerance"/],
  ])('refuses bad input by name (%#)', (shapes, options, message) => {
    expectFailure(() => polygonTransform(shapes as never, [8, 8], options as never), 'invalid-argument', message);
  });

  it('refuses what cannot fit', () => {
    expectFailure(() => polygonTransform([triangle], [1e5, 1e5]), 'too-large', /modes/);
    expectFailure(
      () => polygonTransform([{ center: [0.5, 0.5], radius: 0.4 }], [8, 8], { center: [1e14, 0] }),
      'too-large',
      /cycles per window/,
    );
  });
});
