import { describe, expect, it } from 'vitest';
import { relativeError } from '../../../core-wasm/test/support.js';
import { evenAngles, radon, sheppLogan, sheppLoganSinogram } from '../index.js';

describe('the Shepp–Logan phantom', () => {
  it('has six grey levels, with its large bright spot above the middle', () => {
    const { data } = sheppLogan(200);
    expect([...new Set(data)].sort()).toEqual([0, 0.1, 0.2, 0.3, 0.4, 1]);
    expect([data[65 * 200 + 100], data[135 * 200 + 100]]).toEqual([0.3, 0.2]);
  });

  it('has exact projections that those of its samples approach', () => {
    const angles = evenAngles(17);
    const [coarse, fine] = [129, 512].map((size) => {
      const options = { angles, center: size / 2 - 1.3, pixelSize: 2 };
      return relativeError(radon(sheppLogan(size), options).data, sheppLoganSinogram(size, options).data);
    });
    expect(fine).toBeLessThan(Math.min(0.015, coarse / 2.5));
  });
});
