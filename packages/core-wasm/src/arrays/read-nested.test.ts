import { expect, it } from 'vitest';
import { readNested } from './read-nested.js';

it('reads lists of lists or of typed arrays, row by row', () => {
  const expected = { data: Float64Array.of(1, 2, 3, 4, 5, 6), shape: [2, 3], dtype: 'float64' };
  expect(readNested([[1, 2, 3], Float32Array.of(4, 5, 6)], 'rows')).toEqual(expected);
  expect(readNested([[Int8Array.of(1, 2, 3)], [[4, 5, 6]]], 'rows')).toEqual({ ...expected, shape: [2, 1, 3] });
  expect(readNested(expected, 'rows')).toEqual(expected);
});

it.each([
  [[[1, 2], [3]], 'rows[1] must be a list of 2'],
  [[[1, 2], 3], 'rows[1] must be a list of 2'],
  [[[1], ['2']], 'rows[1][0] must be a number'],
  [[[[[1]]]], 'rows[0][0][0] must be a number'],
])('names the fault in %j', (rows, message) => {
  expect(() => readNested(rows, 'rows')).toThrow(message);
});
