import { expect, it } from 'vitest';
import { cauchyAsGaussians, greenAsGaussians, type GaussianTerm } from './operator-kernels.js';

const radii = Array.from({ length: 60 }, (_, i) => 0.73 ** i);
const valueAt = (r: number, terms: GaussianTerm[]) =>
  terms.reduce((sum, { weight, exponent }) => sum + weight * Math.exp(-exponent * r * r), 0);

it.each([1e-3, 1e-7, 1e-12])("gives the Green's functions and 1/x to %d", (tolerance) => {
  for (const mu of [0, 1e-12, 0.01, 1, 50]) {
    const terms = greenAsGaussians(3, mu, tolerance);
    for (const r of radii) {
      expect(Math.abs(4 * Math.PI * r * valueAt(r, terms) - Math.exp(-mu * r))).toBeLessThan(tolerance);
    }
  }
  const [line, plane] = [greenAsGaussians(1, 3, tolerance), greenAsGaussians(2, 0, tolerance)];
  const cauchy = cauchyAsGaussians(tolerance / 100, tolerance);
  for (const r of radii) {
    expect(Math.abs(valueAt(r, line) - Math.exp(-3 * r) / 6)).toBeLessThan(tolerance);
    expect(Math.abs(valueAt(r, plane) + Math.log(r) / (2 * Math.PI))).toBeLessThan(tolerance);
    expect(Math.abs(r * r * valueAt(r, cauchy) - 1)).toBeLessThan(1.1 * tolerance);
  }
});
