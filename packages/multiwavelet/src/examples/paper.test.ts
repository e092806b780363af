import { expect, it } from 'vitest';
import { checkForLeaks } from '../../../core-wasm/test/support.js';
import { cotangentOperator, greenOperator, project } from '../index.js';
import { cotangentExample, cotangentRows, errorsOf, poissonExample, poissonRows } from '../internal.js';

checkForLeaks();

it("has the cotangent example's values as a direct quadrature gives them", () => {
  const { source, solution } = cotangentExample;
  // The midpoint rule about y takes the principal value, and converges as fast as the function's series.
  const offsets = Array.from({ length: 200 }, (_, i) => (i + 0.5) / 200);
  for (const y of [0.1, 0.37, 0.55]) {
    const direct = offsets.reduce((sum, t) => sum + source((y - t + 1) % 1) / Math.tan(Math.PI * t) / 200, 0);
    expect(solution(y)).toBeCloseTo(direct, 13);
  }
});

it.each(cotangentRows)('meets Table 1 at order $order', ({ order, tolerance, error }) => {
  const { box, source, solution } = cotangentExample;
  using f = project(source, { box, order, tolerance });
  using hilbert = cotangentOperator({ order, tolerance });
  using g = hilbert.apply(f);
  expect(errorsOf(g, solution).mean).toBeLessThan(error);
});

// The benchmark has every row. These have the least error for their tolerance.
it.each(poissonRows.filter(({ order, tolerance }) => tolerance === 1e-3 || order === 14 || order === 18))(
  'meets Table 2 at order $order and tolerance $tolerance',
  ({ order, tolerance, error, worst }) => {
    const { box, source, solution } = poissonExample;
    using charge = project(source, { box, order, tolerance });
    using poisson = greenOperator({ box, mu: 0, order, tolerance });
    using potential = poisson.apply(charge);
    const errors = errorsOf(potential, solution);
    expect(errors.mean).toBeLessThan(Math.min(error, tolerance));
    expect(errors.worst).toBeLessThan(worst);
  },
);
