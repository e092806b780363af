import { Scope } from '@offgrid/core-wasm/internal';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, seededRandom } from '../../../core-wasm/test/support.js';
import { rectangle } from '../../test/shape-cases.js';
import { besselJ, blockOf, closedForm, largestError } from '../../test/shape-sums.js';
import type { Shape } from '../index.js';
import { directRoute } from './direct-route.js';
import { farRoute } from './far-route.js';
import { gridRoute } from './grid-route.js';
import { readShapes } from './read-shapes.js';
import { readTargets } from './targets.js';

// The cost model would send most small cases one way, so each way is tried here by name.

checkForLeaks();

const random = seededRandom(5);
const listIn = (low: number, high: number) => Array.from({ length: 60 }, () => low + (high - low) * random());
const star = Array.from({ length: 14 }, (_, i) =>
  [Math.cos, Math.sin].map((wave) => 0.5 + (i % 2 ? 0.1 : 0.45) * wave((-i * Math.PI) / 7)),
).flat();

const shapes: Record<string, Shape[]> = {
  'a small rectangle': [{ vertices: rectangle(0.1, 0.2, 0.15, 0.3) }],
  'long rectangles': [
    { vertices: rectangle(0.1, 0.2, 0.9, 0.23) },
    { vertices: rectangle(0.9, 0.95, 0.88, 0.02), value: -2 },
  ],
  'the whole window': [{ vertices: rectangle(0, 0, 1, 1), value: { re: 0.6, im: -0.8 } }],
  'half the window, cut along its diagonal': [{ vertices: [0, 0, 1, 1, 0, 1], value: { re: 0.3, im: -1 } }],
  'an L with a hole': [
    { vertices: [0, 0, 1, 0, 1, 0.1, 0.4, 0.1, 0.4, 1, 0, 1], holes: [[0.1, 0.2, 0.3, 0.2, 0.2, 0.9]] },
  ],
  'a clockwise star': [{ vertices: star }],
  'a slanted sliver': [{ vertices: [0.02, 0.1, 0.97, 0.8, 0.97, 0.8 + 1e-9] }],
  'an edge that is almost upright': [{ vertices: [0.1, 0.1, 0.7, 0.1 + 1e-15, 0.7 + 1e-13, 0.9, 0.1, 0.9] }],
  'a disc and an ellipse': [
    { center: [0.5, 0.5], radius: 0.5 },
    { center: [0.4, 0.5], radius: [0.3, 0.1], angle: 1, value: -1 },
  ],
};

function run(route: typeof gridRoute, list: Shape[], modes: unknown, center?: number[], window?: number[]) {
  using scope = new Scope();
  const targets = readTargets(scope, modes, center);
  const result = scope.allocate(Float64Array, 2 * targets.count).fill(NaN);
  route({ outline: readShapes(scope, list, window), targets, tolerance: 5e-15, report() {} })?.run(result);
  return result.slice();
}

describe.each([
  ['the closed form', directRoute, [17, 12], undefined],
  [
    'the closed form',
    directRoute,
    [
      [0, 1e-300, 1e-9, 0.3, 0, ...listIn(-40, 40)],
      [0, 0, -1e-8, 0, 7.5, ...listIn(-9, 9)],
    ],
    undefined,
  ],
  ['the grid', gridRoute, [48, 37], undefined],
  ['the grid', gridRoute, [1, 2], undefined],
  ['the grid', gridRoute, [5, 1], undefined],
  ['the grid', gridRoute, [20, 21], [30, -3]],
  ['the grid', gridRoute, [listIn(-40, 40), listIn(-3, 30)], undefined],
  ["Filon's rule", farRoute, [20, 13], [70, -3]],
  ["Filon's rule", farRoute, [7, 16], [0, -900]],
  ["Filon's rule", farRoute, [listIn(500, 560), listIn(-20, 20)], undefined],
] as const)('%s (%#)', (_, route, modes, center) => {
  it.each(Object.keys(shapes))('transforms %s to 1e-14', (name) => {
    const frequencies =
      typeof modes[0] === 'number' ? blockOf(modes as readonly number[], center) : (modes as readonly number[][]);
    const result = run(route, shapes[name], modes, center && [...center]);
    expect(largestError(result, closedForm(shapes[name], frequencies))).toBeLessThan(1e-14);
  });
});

describe.each([
  ['the closed form', directRoute, [0, 0]],
  ['the grid', gridRoute, [0, 0]],
  ["Filon's rule", farRoute, [3, 60]],
] as const)('a clipped ellipse, by %s', (_, route, center) => {
  it.each([4, 24, 90])('makes a whole one with its other parts, at %i modes', (count) => {
    // At whole frequencies, the four windows that meet inside the ellipse fold onto one.
    const ellipse: Shape[] = [{ center: [0.1, -0.2], radius: [0.8, 0.5], angle: 0.4 }];
    const modes = [count, 5];
    const parts = [0, 1, 2, 3].map((i) =>
      run(route, ellipse, modes, [...center], [-(i & 1), -(i >> 1), 1 - (i & 1), 1 - (i >> 1)]),
    );
    const sum = parts[0].map((_, i) => parts.reduce((total, part) => total + part[i], 0));
    expect(largestError(sum, closedForm(ellipse, blockOf(modes, center)))).toBeLessThan(1e-14);
  });
});

it('has a Bessel function to compare with', () => {
  expect(besselJ(1, 10)).toBeCloseTo(0.04347274616886144, 15);
});
