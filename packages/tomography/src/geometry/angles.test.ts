import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectFailure, seededRandom } from '../../../core-wasm/test/support.js';
import { goldenAngles, inclusiveAngles } from '../../test/gaussians.js';
import { arcsOf, isFullTurn } from './arcs.js';
import { evenAngles } from './even-angles.js';
import { readAngles } from './read-angles.js';

const DEGREE = Math.PI / 180;
const random = seededRandom(1);

describe('readAngles', () => {
  it.each([
    ['a half turn', evenAngles(181, 180)],
    ['a full turn in steps of 2.4, which is nearly a golden angle', evenAngles(150, 360)],
    ['three views', [0, 45, 90]],
    ['a tilt series', evenAngles(41, 123).map((angle) => angle - 60)],
    ['an encoder’s readings', evenAngles(3001, 180).map((angle) => 89.995 + angle + 0.01 * random())],
    ['golden angles', goldenAngles(400, 111.2461)],
    ['golden angles within a half turn', goldenAngles(400, 111.2461).map((angle) => angle % 180)],
    ['single precision', Float32Array.from(evenAngles(1000, 137))],
  ])('knows degrees in %s', (_, angles) => {
    expectFailure(() => readAngles(angles), 'invalid-argument', /look like degrees/);
  });

  it('takes any number of unwrapped golden angles, and many whole turns, for radians', () => {
    const phi = (1 + Math.sqrt(5)) / 2;
    for (let count = 1; count <= 1000; count++) {
      for (const step of [Math.PI / phi, (2 * Math.PI) / phi ** 2, Math.PI / (phi + 6)]) {
        expect(readAngles(goldenAngles(count, step))).toHaveLength(count);
      }
    }
    for (let turns = 1; turns < 70; turns++) expect(readAngles(evenAngles(700, 2 * Math.PI * turns))).toHaveLength(700);
  });
});

describe('arcsOf', () => {
  it('shares one weight between 0° and 180°', () => {
    const { weights } = arcsOf(inclusiveAngles(181, 180), Math.PI);
    weights.forEach((weight, view) => expect(weight / DEGREE).toBeCloseTo(view % 180 ? 1 : 0.5, 9));
  });

  it.each([136, 28, 10])(
    'finds the wedge after %i views from 0° to 135°, and gives none of it to the end views',
    (views) => {
      const { weights, wedges } = arcsOf(inclusiveAngles(views, 135), Math.PI);
      expect(wedges).toEqual([{ from: expect.closeTo(135 * DEGREE), width: expect.closeTo(45 * DEGREE) }]);
      for (const weight of weights) expect(weight / DEGREE).toBeCloseTo(135 / (views - 1), 9);
    },
  );

  it('shares out the whole half turn among golden or random angles', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 500 }), (count) => {
        for (const angles of [
          goldenAngles(count),
          Float64Array.from({ length: count + 50 }, () => 9 * Math.PI * random()),
        ]) {
          expect(arcsOf(angles, Math.PI).weights.reduce((a, b) => a + b)).toBeCloseTo(Math.PI, 9);
        }
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it('tells a full turn from less', () => {
    const scans = [evenAngles(100, 2 * Math.PI), goldenAngles(100), evenAngles(100), inclusiveAngles(100, 270)];
    expect(scans.map(isFullTurn)).toEqual([true, true, false, false]);
  });
});
