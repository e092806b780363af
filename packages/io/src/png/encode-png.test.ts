import fc from 'fast-check';
import { decode } from 'fast-png';
import { expect, it } from 'vitest';
import { expectFailure, randomArray } from '../../../core-wasm/test/support.js';
import { encodePng } from '../index.js';
import { greyRange } from './grey-range.js';

const image = (...values: number[]) => ({ data: Float64Array.from(values), shape: [2, 3], dtype: 'float64' });

it('runs from the least value to the greatest, with NaN black', () => {
  const { width, height, data } = decode(encodePng(image(-1, 0, 4, NaN, Infinity, 3)));
  expect([width, height, [...data]]).toEqual([3, 2, [0, 51, 255, 0, 255, 204]]);
});

it('keeps the order of any values, from black to white', () => {
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 6, maxLength: 6 }),
      (values) => {
        const greys = [...decode(encodePng(image(...values.sort((a, b) => a - b)))).data];
        expect([greys[0], greys[5], greys]).toEqual([0, 255, greys.toSorted((a, b) => a - b)]);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

it('clips to a range that is given', () => {
  expect([...decode(encodePng(image(-1, 0, 0.2, 1, 2, 0.6), { range: [0, 1] })).data]).toEqual([
    0, 0, 51, 255, 255, 153,
  ]);
});

it('keeps one hot pixel from setting the scale', () => {
  const { data } = randomArray([1024, 1024], 'float32');
  data[0] = 1e6;
  const [black, white] = greyRange(data, 0.01);
  expect(black).toBeCloseTo(-0.98, 2);
  expect(white).toBeCloseTo(0.98, 2);
});

it('refuses a volume', () => {
  expectFailure(() => encodePng(randomArray([2, 2, 2], 'float32')), 'invalid-argument', /\[2, 2, 2\]/);
});
