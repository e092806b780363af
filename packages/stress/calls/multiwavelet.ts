import { cotangentOperator, greenOperator, groundState, project, radialOperator } from '@offgrid/multiwavelet';
import type { Box } from '@offgrid/multiwavelet';
import type { Calls, Draw } from './draw.js';

const boxOf = (draw: Draw, dimensions: number) => Array.from({ length: dimensions }, () => [-1, draw.number(1, 4)]);

function bump(draw: Draw, box: Box, order: number, tolerance: number) {
  const [a, b, c] = draw.vector(3, -0.3, 0.3);
  const f = (x: number, y = b, z = c) => Math.exp(-9 * ((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2));
  return project(draw.watched(f), { box, order, tolerance, ...draw.progress });
}

function algebra(draw: Draw, dimensions: number, leastOrder: number, mostOrder: number) {
  const box = boxOf(draw, dimensions);
  using f = bump(draw, box, draw.size(leastOrder, mostOrder), 1e-2);
  using g = bump(draw, box, draw.size(leastOrder, mostOrder), 1e-3);
  using sum = f.add(g);
  using product = sum.multiply(f);
  using slope = product.derivative(dimensions - 1);
  using coarse = slope.truncate({ tolerance: 0.1 });
  return [
    f.innerProduct(g),
    product.integral(),
    coarse.norm(),
    coarse.evaluate(draw.vector(dimensions * draw.size(1, 99))),
  ];
}

function convolution(draw: Draw, dimensions: number, tolerance: number) {
  const box = boxOf(draw, dimensions);
  using f = bump(draw, box, draw.size(5, 20), tolerance);
  using operator = draw.inTurn(
    () => greenOperator({ box, tolerance, mu: draw.pick(0, 3) }),
    () => radialOperator({ box, tolerance, kernel: { weights: draw.vector(3), exponents: [1, 50, 1e6] } }),
    () => (dimensions === 1 ? cotangentOperator : greenOperator)({ box, tolerance }),
  )();
  using result = operator.apply(f, draw.progress);
  return result.evaluate(draw.vector(7 * dimensions));
}

export const multiwavelet: Calls = {
  quick: {
    'AdaptiveFunction on a line': (draw) => algebra(draw, 1, 3, 20),
  },
  slow: {
    'AdaptiveFunction of the lowest and highest orders'(draw) {
      const [dimensions, order] = draw.inTurn([1, 1], [3, 19], [2, 2]);
      using f = bump(draw, boxOf(draw, dimensions), order, 0.1);
      using square = f.multiply(f);
      using slope = square.derivative(dimensions - 1);
      return [square.integral(), slope.evaluate(draw.vector(7 * dimensions))];
    },
    'AdaptiveFunction in a plane': (draw) => algebra(draw, 2, 5, 20),
    'AdaptiveFunction in a volume': (draw) => algebra(draw, 3, 7, 11),
    'operators on a line': (draw) => convolution(draw, 1, 1e-8),
    'operators in a plane': (draw) => convolution(draw, 2, 1e-4),
    'operators in a volume': (draw) => convolution(draw, 3, 1e-2),
    groundState(draw) {
      const [depth] = draw.vector(1, 1, 3);
      const well = (x: number) => -depth * Math.exp(-x * x);
      const { energy, wavefunction } = groundState(draw.watched(well), {
        box: [[-15, 15]],
        tolerance: 1e-3,
        ...draw.progress,
      });
      wavefunction.dispose();
      return energy;
    },
  },
};
