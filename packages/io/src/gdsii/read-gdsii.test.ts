import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectFailure } from '../../../core-wasm/test/support.js';
import { array, boundary, box, gdsii, label, path, rectangle, reference } from '../../test/write-gdsii.js';
import { readGdsii, type LayerOptions } from '../index.js';

type Cells = Parameters<typeof gdsii>[0];

/** In nanometres, rounded to a millionth of one. */
const flat = (cells: Cells, options?: LayerOptions) =>
  readGdsii(gdsii(cells))
    .flatten('1/0', options)
    .map(({ vertices }) => vertices.map((x) => Math.round(x * 1e9) / 1e6 + 0));
const maskOf = (cells: Cells, options?: LayerOptions) => readGdsii(gdsii(cells)).mask('1/0', options);
const areaOf = (...elements: number[][]) => maskOf({ top: elements }).area * 1e6;
const flag = [boundary([0, 0, 30, 0, 0, 10])];

describe('readGdsii', () => {
  it('lists cells, layers and top cells, and skips text', () => {
    const layout = readGdsii(
      gdsii({
        leaf: [rectangle(0, 0, 1, 1, [40000, 7]), label('VDD')],
        topµ: [reference('leaf'), box(0, 0, 5, 5, 3), rectangle(0, 0, 1, 1, [9, 0])],
      }),
    );
    expect(layout).toMatchObject({ name: 'LIB', unit: 0.001, topCells: ['topµ'], layers: ['1/3', '9/0', '40000/7'] });
    expect(layout.cells[0]).toEqual({ name: 'leaf', shapes: { '40000/7': 1 }, references: [] });
    expect(layout.flatten('1/3')).toEqual([{ vertices: [0, 0, 0.005, 0, 0.005, 0.005, 0, 0.005] }]);
  });

  it.each([1e-9, 5e-10, 1e-6, 2.54e-8])('gives micrometres for a unit of %f m', (metres) => {
    const { area } = readGdsii(gdsii({ top: [rectangle(-100, -100, 100, 300)] }, metres)).mask('1/0');
    expect(area / (8e4 * (metres * 1e6) ** 2)).toBeCloseTo(1, 11);
  });

  it('ignores padding, and joins the XY records of a long polygon', () => {
    const points = [0, 0, 9, 0, 9, 5, 4, 8, 0, 5];
    const padded = Uint8Array.from([...gdsii({ top: [boundary(points, [1, 0], 2)] }), ...new Uint8Array(1001)]);
    expect(readGdsii(padded).flatten('1/0')[0].vertices).toEqual(points.map((x) => x / 1000));
  });

  it("passes over KLayout's cell of notes", () => {
    expect(readGdsii(gdsii({ $$$CONTEXT_INFO$$$: [reference('top')], top: flag })).topCells).toEqual(['top']);
  });
});

describe('references', () => {
  it('mirror, then magnify and turn, then shift', () => {
    expect(flat({ flag, top: [reference('flag', [100, 200], { mirrored: true, scale: 2, degrees: 90 })] })).toEqual([
      [100, 200, 100, 260, 120, 200],
    ]);
    expect(flat({ flag, top: [reference('flag', [0, 0], { degrees: -30 })] })).toEqual([
      [0, 0, 25.980762, -15, 5, 8.660254],
    ]);
  });

  it('compose through a mirror', () => {
    const middle = [reference('flag', [5, 7], { degrees: 90 })];
    expect(flat({ flag, middle, top: [reference('middle', [1, 0], { mirrored: true, scale: 3 })] })).toEqual([
      [16, -21, 16, -111, -14, -21],
    ]);
  });

  it('keep an absolute magnification and angle', () => {
    const middle = [reference('flag', [1, 0], { scale: 2, flags: 6 })];
    expect(flat({ flag, middle, top: [reference('middle', [0, 0], { scale: 5, degrees: 90 })] })).toEqual([
      [0, 5, 60, 5, 0, 25],
    ]);
  });

  it.each([
    ['slanted', [10, 20, 210, 120, -80, 320], [10, 20, 110, 70, -20, 120, 80, 170, -50, 220, 50, 270]],
    ['zero', [10, 20, 10, 20, 10, 320], [10, 20, 10, 20, 10, 120, 10, 120, 10, 220, 10, 220]],
  ])(
    'place every copy of an array with a %s lattice vector, which is not turned with the cell',
    (_, points, origins) => {
      const copies = flat({ flag, top: [array('flag', 2, 3, points, { degrees: 90, mirrored: true })] });
      expect(copies.flatMap((copy) => copy.slice(0, 2))).toEqual(origins);
      expect(copies[0]).toEqual([10, 20, 10, 50, 20, 20]);
    },
  );

  it('move a path as they would its polygon', () => {
    const wire = [path([0, 0, 100, 0, 100, 50], 20, 4, [5, 30])];
    const drawn = [boundary(flat({ wire })[0])];
    const top = [reference('cell', [3, 4], { mirrored: true, degrees: 37, scale: 1.5 })];
    expect(flat({ cell: wire, top })).toEqual(flat({ cell: drawn, top }));
  });
});

describe('paths', () => {
  it.each([
    [0, [], [0, -0.01, 0.1, 0.01]],
    [1, [], [-0.01, -0.01, 0.11, 0.01]],
    [2, [], [-0.01, -0.01, 0.11, 0.01]],
    [4, [7, -20], [-0.007, -0.01, 0.08, 0.01]],
    [0, [7, 20], [0, -0.01, 0.1, 0.01]],
  ])('end as type %i says', (ends, extensions, window) => {
    expect(maskOf({ top: [path([0, 0, 0, 0, 40, 0, 100, 0], 20, ends, extensions)] }).window).toEqual(window);
  });

  it('have round ends that are true to a tenth of a unit', () => {
    const missing = 2e6 + Math.PI * 1e6 - areaOf(path([0, 0, 600, 800], 2000, 1));
    expect(missing).toBeGreaterThan(0);
    expect(missing).toBeLessThan(0.1 * 2 * Math.PI * 1000);
  });

  it('are mitred, so that the area is the length times the width', () => {
    expect(areaOf(path([0, 0, 100, 0, 100, 100, 200, 200, 300, 200], 20))).toBeCloseTo(
      20 * (300 + 100 * Math.SQRT2),
      7,
    );
  });

  it('cover themselves once where they cross, double back or jog by less than their width', () => {
    expect(areaOf(path([0, 0, 100, 0, 100, 50, 50, 50, 50, -50], 10))).toBeCloseTo(3000 - 100, 8);
    expect(areaOf(path([0, 0, 100, 0, 40, 0], 10))).toBeCloseTo(1050, 8);
    expect(areaOf(path([0, 0, 100, 0, 100, 2, 200, 2], 20))).toBeCloseTo(2 * 110 * 20 - 20 * 18, 8);
  });

  it('keep a negative width under magnification, and may be one point', () => {
    expect(
      maskOf({ wire: [path([0, 0, 100, 0], -10)], top: [reference('wire', [0, 0], { scale: 4 })] }).window,
    ).toEqual([0, -0.005, 0.4, 0.005]);
    expect(areaOf(path([5, 5], 10, 2), path([0, 0, 90, 0], 0))).toBeCloseTo(100, 10);
  });
});

describe('a mask', () => {
  it('unites shapes of either orientation, and finds holes and the islands in them', () => {
    const frame = [
      rectangle(0, 0, 100, 10),
      rectangle(100, 0, 90, 100),
      rectangle(0, 90, 100, 100),
      rectangle(0, 100, 10, 0),
    ];
    const { polygons, area, shapes } = maskOf({ top: [...frame, rectangle(40, 40, 60, 60)] });
    expect(polygons.map(({ vertices, holes }) => [vertices.length, holes.length])).toEqual([
      [8, 1],
      [8, 0],
    ]);
    expect([area, shapes]).toEqual([0.004, 5]);
  });

  it('opens the hole of a boundary that is cut through to it', () => {
    expect(areaOf(boundary([0, 0, 9, 0, 9, 9, 0, 9, 0, 3, 3, 3, 3, 6, 6, 6, 6, 3, 0, 3]))).toBeCloseTo(72, 10);
  });

  it('does not round crossings to the grid', () => {
    expect(areaOf(boundary([0, 0, 1, 0, 0, 1]), boundary([0, 0, 1, 0, 1, 2]))).toBeCloseTo(1.5 - 1 / 3, 11);
  });

  it('unites a mesh of many shapes in tiles, and a deep pile in halves', () => {
    const knot = [rectangle(0, 0, 11, 2), rectangle(0, 0, 2, 11)];
    const mesh = [array('knot', 40, 40, [0, 0, 400, 0, 0, 400])];
    const { area } = maskOf({ knot, mesh, top: [reference('mesh', [0, 0], { degrees: 17 })] });
    expect(area * 1e6).toBeCloseTo(2 * 40 * 2 * 401 - 80 * 80, 6);
    const tooth = [boundary([0, 0, 1000, 0, 500, 1000])];
    expect(maskOf({ tooth, top: [array('tooth', 500, 1, [0, 0, 500, 0, 0, 0])] }).area * 1e6).toBeCloseTo(
      5e5 + 499 * 999.5,
      5,
    );
  });

  it('has the area of the unit cells that random rectangles cover, inside any window', () => {
    const corners = fc.array(fc.integer({ min: 0, max: 24 }), { minLength: 4, maxLength: 4 });
    const covers = ([x0, y0, x1, y1]: number[], x: number, y: number) =>
      (x0 - x) * (x1 - x) < 0 && (y0 - y) * (y1 - y) < 0;
    fc.assert(
      fc.property(
        fc.array(corners, { minLength: 1, maxLength: 25 }),
        fc.integer({ min: -2, max: 12 }),
        (boxes, left) => {
          const window = [left, 3, left + 15, 30];
          const cells = Array.from({ length: 24 * 24 }, (_, i) => [(i % 24) + 0.5, Math.floor(i / 24) + 0.5]);
          const covered = cells.filter(
            ([x, y]) => covers(window, x, y) && boxes.some((corners) => covers(corners, x, y)),
          );
          const top = boxes.map(([x0, y0, x1, y1]) => rectangle(x0, y0, x1, y1));
          expect(maskOf({ top }, { window: window.map((x) => x / 1000) as never }).area * 1e6).toBeCloseTo(
            covered.length,
            9,
          );
        },
      ),
      { seed: 1, numRuns: 200 },
    );
  });

  it('finds in a window just what the whole layer has there', () => {
    const step = fc.integer({ min: -40, max: 40 });
    fc.assert(
      fc.property(step, step, step, step, fc.constantFrom(0, 90, 200), (a, b, c, d, degrees) => {
        const cells = {
          flag,
          grid: [array('flag', 7, 5, [0, 0, 7 * a, 7 * b, 5 * c, 5 * d], { degrees })],
          top: [reference('grid', [9, 4], { degrees, mirrored: true })],
        };
        const meets = (p: number[], axis: number) =>
          [0, 2, 4].some((i) => p[i + axis] > -30.5) && [0, 2, 4].some((i) => p[i + axis] < 50.5);
        expect(flat(cells, { window: [-0.0305, -0.0305, 0.0505, 0.0505] })).toEqual(
          flat(cells).filter((p) => meets(p, 0) && meets(p, 1)),
        );
      }),
      { seed: 2, numRuns: 100 },
    );
  });
});

describe('a refusal', () => {
  const huge = { dot: [rectangle(0, 0, 5, 5)], top: [array('dot', 32767, 32767, [0, 0, 327670, 0, 0, 327670])] };
  const sample = gdsii({
    flag: [...flag, path([0, 0, 50, 0, 50, 70], 8, 1), path([0, 0, 9, 9], -4, 4, [1, 2]), label('A'), box(0, 0, 9, 9)],
    top: [reference('flag', [5, 5], { degrees: 30, scale: 2 }), array('flag', 2, 3, [0, 0, 2e6, 0, 0, 3e6])],
  });

  it('names a truncated file, wherever it is cut', () => {
    for (let length = 1; length < sample.length; length++)
      expectFailure(() => readGdsii(sample.subarray(0, length)), 'bad-file', /truncated/);
  });

  it('names a missing cell, unless the chosen cell does without it', () => {
    const cells = { flag, top: [reference('flag'), reference('gone')] };
    expectFailure(() => flat(cells), 'bad-file', /"top" refers to the missing cell "gone"/);
    expect(flat(cells, { cell: 'flag' })).toHaveLength(1);
  });

  it('names the cells of a cycle', () => {
    expectFailure(
      () => readGdsii(gdsii({ top: [reference('a')], a: [reference('b')], b: [reference('a')] })),
      'bad-file',
      /cycle: "a" → "b" → "a"/,
    );
    expectFailure(() => readGdsii(gdsii({ a: [reference('a')] })), 'bad-file', /cycle: "a" → "a"/);
  });

  it('names an array that is too large, which a window or another layer can still use', () => {
    expectFailure(() => flat(huge), 'too-large', /limit of 8000000 vertices, through a 32767 × 32767 array of "dot"/);
    expectFailure(() => flat(huge, { window: [1, 1, 200, 200] }), 'too-large', /too much inside the window/);
    expect(maskOf(huge, { window: [100, 100, 100.1, 100.1] })).toMatchObject({ shapes: 100, area: 0.0025 });
    expect(
      readGdsii(gdsii({ ...huge, top: [...huge.top, rectangle(0, 0, 1, 1, [2, 0])] })).flatten('2/0'),
    ).toHaveLength(1);
  });

  it('meets a small file whose strips cross a billion times, which a window can still use', () => {
    const mesh = {
      across: [rectangle(0, 0, 320000, 3)],
      up: [rectangle(0, 0, 3, 320000)],
      top: [array('across', 1, 32000, [0, 0, 0, 0, 0, 320000]), array('up', 32000, 1, [0, 0, 320000, 0, 0, 0])],
    };
    expectFailure(() => maskOf(mesh), 'too-large', /cross each other past the limit of 2000000/);
    expect(maskOf(mesh, { window: [1, 1, 1.1, 1.1] }).area).toBeCloseTo(0.0051, 12);
  });

  it('meets references that double at each level, and a chain that is too deep', () => {
    const chain = (levels: number, copies: number) =>
      Array.from({ length: levels }, (_, i): [string, number[][]] => [
        `c${i}`,
        i ? new Array(copies).fill(reference(`c${i - 1}`)) : flag,
      ]);
    expectFailure(() => flat(chain(200, 2)), 'too-large', /limit of 8000000/);
    for (const cells of [chain(2000, 1), chain(2000, 1).reverse()])
      expectFailure(() => flat(cells), 'too-large', /500 levels/);
    expect(flat(chain(500, 1))).toHaveLength(1);
  });

  it.each([
    [() => readGdsii(new Uint8Array()), 'bad-file', /empty/],
    [() => readGdsii(new TextEncoder().encode('%SEMI-OASIS\r\n')), 'bad-file', /OASIS/],
    [() => readGdsii('chip.gds' as never), 'invalid-argument', /Uint8Array/],
    [
      () =>
        flat([
          ['a', flag],
          ['a', flag],
        ]),
      'bad-file',
      /"a" is defined twice/,
    ],
    [() => flat({ flag, top: [array('flag', 0, 3, [0, 0, 1, 0, 0, 1])] }), 'bad-file', /0 columns/],
    [() => flat({ flag, top: [reference('flag', [0, 0], { scale: 1e30 })] }), 'bad-file', /magnified/],
    [() => flat({ top: [path([0, 0, 1, 1], 2, 3)] }), 'bad-file', /PATHTYPE is 3/],
    [() => flat({ a: flag, b: flag }), 'invalid-argument', /2 top cells; choose a cell from "a", "b"/],
    [() => flat({ a: flag }, { cell: 'A' }), 'invalid-argument', /no cell "A"/],
    [() => flat({ a: [rectangle(0, 0, 1, 1, [1, 5])] }), 'invalid-argument', /nothing on layer "1\/0"; it has 1\/5/],
    [() => flat({ a: flag }, { window: [0, 0, 0, 1] }), 'invalid-argument', /window/],
    [() => maskOf({ a: [rectangle(0, 0, 0, 5)] }), 'invalid-argument', /no area/],
  ])('says what is wrong (%#)', expectFailure);
});
