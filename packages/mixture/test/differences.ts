// Derivatives of mixtures by finite differences, which share nothing with the solvers.
import type { GaussianMixture } from '../src/index.js';

/** ∇·(a ∇u) at a point, to the fourth order in the step. */
export function divergenceAt(u: GaussianMixture, a: (x: number[]) => number, x: number[], step: number) {
  const moved = (k: number, by: number) => x.map((value, i) => (i === k ? value + by : value));
  const secondOrder = (h: number) =>
    x.reduce((sum, _, k) => {
      const [left, middle, right] = u.evaluate([moved(k, -h), x, moved(k, h)]);
      return sum + (a(moved(k, h / 2)) * (right - middle) - a(moved(k, -h / 2)) * (middle - left)) / h ** 2;
    }, 0);
  return (4 * secondOrder(step) - secondOrder(2 * step)) / 3;
}

/** Points in all directions from the origin, at distances spread evenly in the logarithm. */
export function pointsBetween(from: number, to: number, d: number, count: number) {
  return Array.from({ length: count }, (_, i) => {
    const direction = Array.from({ length: d }, (_, k) => Math.sin((i + 1) * (k + 1.7) ** 2));
    const scale = (from * (to / from) ** (i / (count - 1))) / Math.hypot(...direction);
    return direction.map((x) => x * scale);
  });
}
