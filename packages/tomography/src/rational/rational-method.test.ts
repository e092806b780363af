import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, relativeError } from '../../../core-wasm/test/support.js';
import { compareWithHann } from '../../test/rational-comparison.js';
import { evenAngles, reconstruct, sheppLoganSinogram } from '../index.js';
import { radialRule } from './radial-rule.js';

checkForLeaks();

/** An off-centre Gaussian of width 3, in detector columns. */
function blob(angles: Float64Array, detectors: number, center: number) {
  const data = new Float64Array(angles.length * detectors).map((_, i) => {
    const angle = angles[Math.floor(i / detectors)];
    const t = (i % detectors) - center - 5 * Math.cos(angle) + 2 * Math.sin(angle);
    return Math.sqrt(18 * Math.PI) * Math.exp((-t * t) / 18);
  });
  return { data, shape: [angles.length, detectors], dtype: 'float64' as const };
}

describe('the radial rule', () => {
  it.each([1, 30, 63.5 * Math.PI, 3200])(
    'integrates every wave up to %d with little more than two nodes each',
    (limit) => {
      for (const tolerance of [1e-3, 1.68e-7, 1e-13]) {
        const { nodes, weights } = radialRule(limit, tolerance);
        for (let b = limit; b > 0; b -= limit / 397) {
          const sum = weights.reduce((total, weight, q) => total + weight * Math.cos(b * nodes[q]), 0);
          expect(Math.abs(sum - Math.sin(b) / b + (2 * Math.sin(b / 2) ** 2) / b ** 2)).toBeLessThan(tolerance);
        }
        expect(2 * nodes.length).toBeLessThan(limit / Math.PI + 6 + Math.cbrt(limit * Math.log(tolerance) ** 2));
      }
    },
  );
});

describe("reconstruct with 'rational'", () => {
  it.each([0, 2.5e-4])(
    'beats Hann-filtered backprojection of Shepp–Logan at 512 × 512, with noise of %d',
    (noise) => {
      const { rational, hann } = compareWithHann(512, noise);
      expect(rational.error).toBeLessThan(0.9 * hann.error);
      expect(rational.edgeWidth).toBeLessThan(0.7 * hann.edgeWidth);
    },
    120_000,
  );

  it.each([
    [64, 32],
    [61, 28.3],
  ])('puts a smooth object on the half-pixel grid, from %i columns centred at %d', (detectors, center) => {
    const angles = evenAngles(60);
    const { data, shape } = reconstruct(blob(angles, detectors, center), {
      angles,
      center,
      method: 'rational',
      pixelSize: 2,
    });
    const size = 2 * detectors;
    expect(shape).toEqual([size, size]);
    // The window averages each view over ±½ column, which adds 1/8 to the variance.
    const expected = data.map((_, i) => {
      const [x, y] = [((i % size) - detectors) / 2, (detectors - Math.floor(i / size)) / 2];
      return (4.5 / 9.125) * Math.exp(-((x - 5) ** 2 + (y + 2) ** 2) / 18.25);
    });
    expect(relativeError(data, expected)).toBeLessThan(1e-3);
  });

  it('keeps the measured samples, and sums the doubled views as filtered backprojection would', () => {
    const angles = evenAngles(60);
    const fine = blob(angles, 64, 32).data;
    const doubled = new Float64Array(60 * 127).map((_, i) => {
      const angle = angles[Math.floor(i / 127)];
      return (
        Math.sqrt(18 * Math.PI) *
        Math.exp(-(((i % 127) / 2 - 32 - 5 * Math.cos(angle) + 2 * Math.sin(angle)) ** 2) / 18)
      );
    });
    const options = { angles, size: 80, circle: false };
    const rational = reconstruct({ data: fine, shape: [60, 64], dtype: 'float64' }, { ...options, method: 'rational' });
    const plain = reconstruct(
      { data: doubled, shape: [60, 127], dtype: 'float64' },
      { ...options, center: 64, pixelSize: 0.5, filter: 'hann' },
    );
    expect(relativeError(rational.data, plain.data)).toBeLessThan(1e-5);
  });

  it('gives much the same image with either norm and in single precision', () => {
    const angles = evenAngles(48);
    const image = (dtype: 'float32' | 'float64', norm: 'l1' | 'l2') =>
      reconstruct(sheppLoganSinogram(96, { angles, dtype }), { angles, method: 'rational', norm }).data;
    const [plain, robust, single] = [image('float64', 'l2'), image('float64', 'l1'), image('float32', 'l2')];
    expect(relativeError(robust, plain)).toBeGreaterThan(1e-4);
    expect(relativeError(robust, plain)).toBeLessThan(0.1);
    expect(single).toBeInstanceOf(Float32Array);
    expect(relativeError(single, plain)).toBeLessThan(1e-3);
  });

  it('takes empty views and tiny detectors, and refuses what does not apply', () => {
    const angles = evenAngles(4);
    for (const detectors of [1, 2, 5, 40]) {
      const sinogram = { data: new Float64Array(4 * detectors), shape: [4, detectors], dtype: 'float64' as const };
      expect(reconstruct(sinogram, { angles, method: 'rational' }).data.every((value) => value === 0)).toBe(true);
      expectFailure(
        () => reconstruct(sinogram, { angles, threshold: 1e-3 }),
        'invalid-argument',
        /threshold does not apply/,
      );
    }
  });
});
