import { solveBurgers } from '@offgrid/evolution';
import type { Calls } from './draw.js';

export const burgers: Calls = {
  quick: {},
  slow: {
    solveBurgers(draw) {
      const [mean, second] = draw.vector(2, -0.3, 0.3);
      const start = draw.watched((x: number) => mean + Math.sin(2 * Math.PI * x) + second * Math.cos(4 * Math.PI * x));
      const options = { viscosity: draw.inTurn(0.1, 0.01, 0.003), tolerance: draw.pick(1e-2, 1e-4), ...draw.progress };
      return solveBurgers(start, { times: draw.vector(2, 0.05, 0.25), ...options }).map((u) => u.toJSON());
    },
    'solveBurgers by the semigroup'(draw) {
      const [height] = draw.vector(1, 0.5, 1);
      const options = { viscosity: 0.1, times: [0.01], tolerance: 1e-2, ...draw.progress };
      return solveBurgers((x) => height * Math.sin(2 * Math.PI * x), { method: 'semigroup', ...options })[0].toJSON();
    },
  },
};
