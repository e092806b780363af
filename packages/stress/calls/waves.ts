import { Scope } from '@offgrid/core-wasm/internal';
import { EvolutionOperator, ShallowWater, WaveEquation, complex, type Complex, type NDArray } from '@offgrid/evolution';
import { rationalExp } from '@offgrid/rational';
import { Explicit } from '../../bench/src/waves/explicit.js';
import type { Calls, Draw } from './draw.js';

/** The meshes are far too coarse for the data, which does not matter here. */
const heedless = { maxUnresolved: Infinity, onWarning() {} };

function settings(draw: Draw, mostElements: number, mostOrder: number) {
  const mesh = { elements: draw.size(1, mostElements), order: draw.size(3, mostOrder) };
  return { ...mesh, step: 0.1, bandwidth: 20, tolerance: 1e-2, ...heedless, ...draw.progress };
}

function ripple(draw: Draw) {
  const [phase] = draw.vector(1);
  return draw.watched((x: number, y: number) => 1 + 0.1 * Math.cos(2 * Math.PI * (x + y) + phase));
}

function water(draw: Draw, options: ReturnType<typeof settings>) {
  using solver = new ShallowWater({ ...options, coriolis: draw.pick(0, 1) });
  const later = solver.advance(solver.project({ eta: ripple(draw), u: ripple(draw) }), draw.progress);
  const [inside] = solver.sample(later, [0.03], draw.progress);
  return [solver.energy(later), solver.evaluate(inside, draw.points(2, draw.size(1, 99)))];
}

/** Solves (iω − shift) x = b. */
const turning = (omegas: Float64Array) => (shift: Complex) => (b: NDArray<'complex128'>) => {
  const parts = [0, 1].map((part) =>
    omegas.map((omega, k) => {
      const [re, im, x, y] = [-shift.re, omega - shift.im, b.data[2 * k], b.data[2 * k + 1]];
      return (part ? y * re - x * im : x * re + y * im) / (re * re + im * im);
    }),
  );
  return complex(parts[0], parts[1]);
};

export const waves: Calls = {
  quick: {
    rationalExp: (draw) => rationalExp({ range: draw.number(1, 30), tolerance: draw.tolerance(), phi: 1 }),
    EvolutionOperator(draw) {
      const omegas = draw.vector(draw.size(1, 9), -5, 5);
      const operator = new EvolutionOperator({ solver: turning(omegas), bandwidth: 5, step: 1, tolerance: 1e-3 });
      return operator.advance(draw.array([omegas.length]), draw.progress);
    },
    'ShallowWater on a few nodes': (draw) => water(draw, settings(draw, 2, 5)),
  },
  slow: {
    ShallowWater: (draw) => water(draw, { ...settings(draw, 1, 11), elements: draw.inTurn(3, 5, 2) }),
    "the benchmark's explicit steps"(draw) {
      using scope = new Scope();
      const surface = ripple(draw);
      const method = new Explicit(scope, draw.inTurn(1, 5, 2), 1, surface, [surface, surface, surface]);
      method.rungeKutta(1e-3, 1);
      return method.evaluate([Float64Array.of(0.1, 0.7), Float64Array.of(0.3, 0.9)]);
    },
    WaveEquation(draw) {
      using solver = new WaveEquation({
        ...settings(draw, 5, 9),
        speed: draw.inTurn<number | ReturnType<typeof ripple>>(ripple(draw), 2),
      });
      const later = solver.advance(solver.project({ u: ripple(draw) }), draw.progress);
      return [solver.energy(later), solver.evaluate(later, draw.points(2, draw.size(1, 99)))];
    },
  },
};
