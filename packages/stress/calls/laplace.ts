import { GaussPlan, LaplacePlan, complex, gaussTransform, laplace1, laplace2, laplace3 } from '@offgrid/laplace';
import type { Calls, Draw } from './draw.js';

const exponentsOf = (draw: Draw, count: number, damping: number, reach = Math.PI) =>
  complex(draw.vector(count, -damping, damping / 8), draw.vector(count, -reach, reach));

function problem(draw: Draw) {
  const modes = draw.inTurn([draw.size(1, 301)], [draw.size(1, 21), draw.size(1, 21)]);
  const count = draw.size(1, 500);
  const exponents = modes.map((length) => exponentsOf(draw, count, draw.pick(1, 20) / length));
  const first = draw.pick({}, { first: modes.map(() => 0) });
  return { modes, count, exponents, options: { tolerance: draw.tolerance(), ...first, ...draw.progress } };
}

export const laplace: Calls = {
  quick: {
    laplace1(draw) {
      const { modes, count, exponents, options } = problem(draw);
      return laplace1(exponents, draw.array([count]), modes, options);
    },
    laplace2(draw) {
      const { modes, exponents, options } = problem(draw);
      return laplace2(exponents, draw.array(modes), options);
    },
    laplace3(draw) {
      const count = draw.size(1, 500);
      const exponents = draw.pick(exponentsOf(draw, draw.size(1, 500), 2, 30), draw.vector(draw.size(1, 500), -9, 0));
      return laplace3(draw.vector(count, 0, 1), draw.array([count]), exponents, draw.progress);
    },
    gaussTransform(draw) {
      const [dimensions, sources, targets] = [draw.pick(1, 2, 3), draw.size(1, 200), draw.size(1, 200)];
      const method = draw.inTurn('direct', 'neighbours', 'auto');
      const alpha = draw.pick(30, { re: 9, im: -5 }, draw.vector(targets, 5, 50));
      const [from, to] = [sources, targets].map((count) => draw.points(dimensions, count, 1));
      return gaussTransform(from, draw.array([sources]), to, { alpha, method, ...draw.progress });
    },
  },
  slow: {
    'LaplacePlan on a grid'(draw) {
      const modes = draw.inTurn([2001], [47, 61], [3001]);
      const exponents = modes.map((length) => exponentsOf(draw, 3003, draw.inTurn(3, 3, 200) / length));
      using plan = new LaplacePlan({ type: 1, exponents, modes, first: modes.map(() => 0), tolerance: 1e-6 });
      return plan.adjoint(plan.execute(draw.array([3003]), draw.progress), draw.progress);
    },
    'laplace3 on a grid, or by series'(draw) {
      const exponents = draw.inTurn(exponentsOf(draw, 2001, 2, 300), draw.vector(2001, -90, 0));
      using plan = new LaplacePlan({ type: 3, exponents, nodes: draw.vector(1999, 0, 1) });
      return plan.adjoint(plan.execute(draw.array([1999]), draw.progress));
    },
    'GaussPlan on a grid'(draw) {
      const dimensions = draw.inTurn(1, 2, 3);
      const [sources, targets] = [701, 903].map((count) => draw.points(dimensions, count, 1));
      const alpha = draw.real === 'float64' ? { re: 3, im: 1 } : draw.vector(903, 2, 4);
      using plan = new GaussPlan({ sources, targets, alpha, method: 'fourier', tolerance: 1e-4 });
      return plan.execute(draw.array([701]), draw.progress);
    },
  },
};
