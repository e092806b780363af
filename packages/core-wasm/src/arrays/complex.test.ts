import { expect, it } from 'vitest';
import { expectFailure, randomArray } from '../../test/support.js';
import { complex } from './complex.js';

it('interleaves the parts, and keeps their shape', () => {
  expect(complex([1, 2], [3, 4])).toEqual({ data: new Float64Array([1, 3, 2, 4]), shape: [2], dtype: 'complex128' });
  expect(complex(randomArray([2, 3], 'float64')).shape).toEqual([2, 3]);
});

it('is single precision only if every part is', () => {
  expect(complex(new Float32Array([5]))).toEqual({ data: new Float32Array([5, 0]), shape: [1], dtype: 'complex64' });
  expect(complex(new Float32Array(1), [1]).dtype).toBe('complex128');
});

it('refuses parts that do not match, or are complex already', () => {
  expectFailure(() => complex([1, 2], [1]), 'invalid-argument', /re has shape \[2\] and im \[1\]/);
  expectFailure(() => complex(complex([1])), 'invalid-argument', /re must be real/);
});
