import { GaussianMixture, hartreeFock, solveElliptic, solvePoisson } from '@offgrid/mixture';
import type { Calls, Draw } from './draw.js';
import { drawMixture } from './mixture.js';

const bump = (draw: Draw, d: number) =>
  new GaussianMixture({ weights: [0.5], means: [[...draw.vector(d)]], covariances: 1 });

export const molecules: Calls = {
  quick: {},
  slow: {
    solvePoisson(draw) {
      const source = drawMixture(draw, draw.size(1, 5), draw.inTurn(3, 4, 5));
      return solvePoisson(source, { tolerance: 1e-3, ...draw.progress }).toJSON();
    },
    solveElliptic(draw) {
      const d = draw.inTurn(1, 2, 3);
      const options = { variation: bump(draw, d), mu: 1, tolerance: 3e-2, ...draw.progress };
      return solveElliptic(drawMixture(draw, 1, d), options).toJSON();
    },
    hartreeFock(draw) {
      const [charges, electrons] = draw.inTurn<[number[], number]>([[1, 1], 2], [[2], 2], [[4], 4]);
      const nuclei = charges.map((charge, i) => ({ charge, position: [...draw.vector(3, i, i + 0.1)] }));
      const { orbitals, ...energies } = hartreeFock({ nuclei, electrons, tolerance: 1e-2, ...draw.progress });
      return [energies, orbitals.map((orbital) => orbital.toJSON())];
    },
  },
};
