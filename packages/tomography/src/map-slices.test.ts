import { describe, expect, it } from 'vitest';
import { checkForLeaks, randomArray } from '../../core-wasm/test/support.js';
import { attenuatedBackproject, backproject, evenAngles, type NDArray } from './index.js';

checkForLeaks();

const [angles, size] = [evenAngles(8), 8];
const map = randomArray([size, size], 'float64');
const calls = {
  'slice by slice': (stack: NDArray, out?: NDArray) => backproject(stack, { angles, size, out }),
  'in groups': (stack: NDArray, out?: NDArray) =>
    attenuatedBackproject(stack, map, { angles, size, out, interpolation: 'linear' }),
};

describe.each(Object.entries(calls))('a stack that passes through %s', (_, call) => {
  it.each([4, 8])('gives the same result when out overlaps it, with %i detectors', (detectors) => {
    const out = randomArray([9, size, size], 'float64');
    const stack = { ...out, shape: [9, 8, detectors], data: out.data.subarray(0, 9 * 8 * detectors) };
    const expected = call(stack);
    expect(call(stack, out).data).toEqual(expected.data);
  });
});
