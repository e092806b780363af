import {
  Scope,
  copyMatrix,
  hermitianEigenvalues,
  solveTriangular,
  submatrix,
  type Matrix,
} from '@offgrid/core-wasm/internal';
import { evenDraws } from '../pursuit/draws.js';
import { blankMatrix, productOf } from '../pursuit/matrices.js';
import { factorGram } from '../pursuit/skeleton.js';
import type { System } from './fock.js';
import { packBalls, type Ball, type Orbitals } from './integrals.js';
import type { Molecule } from './molecule.js';

/** The ratio of one seed's spread to the next. */
const RUNG = 4;
/** How far the lobes of a p or d orbital lie from their nucleus, in widths. */
const LOBE = 0.3;
const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const DIAGONALS = [
  [1, 1, 0],
  [0, 1, 1],
  [1, 0, 1],
];

/**
 * Rough orthogonal orbitals to start from. The iteration keeps its balls in the line or plane of these, so an atom that
 * may fill a p or d orbital gets balls around its nucleus too.
 */
export function firstGuess(scope: Scope, system: System, molecule: Molecule): Orbitals {
  using scratch = new Scope();
  const basis = packBalls(scope, seedsFor(molecule));
  const [size, count] = [basis.columns, molecule.electrons / 2];
  const { integrals } = system;
  const overlap = factorGram(
    scratch,
    { gram: (into, rows, columns) => integrals.oneElectron(into, rows, columns, { overlap: 1 }), ridge: 1e-8 },
    basis,
  );
  const sources = screenedNuclei(molecule);
  const potential = {
    balls: packBalls(
      scratch,
      sources.map(({ ball }) => ball),
    ),
    charges: scratch.copy(
      Float64Array,
      sources.map(({ charge }) => charge),
    ),
  };
  const half = integrals.oneElectron(scratch, basis, basis, { kinetic: 1, potential });
  solveTriangular(overlap, 'lower', half);
  const states = copyMatrix(scratch, half, 'transpose');
  solveTriangular(overlap, 'lower', states);
  hermitianEigenvalues(scratch, states, true);
  solveTriangular(overlap, 'lower', states, 'transpose');

  const low = submatrix(states, 0, 0, size, Math.min(size, count + molecule.nuclei.length + 2));
  const mix = count === 1 ? nodeless(scratch, system, basis, low, molecule) : stirred(scratch, low.columns, count);
  return { basis, coefficients: productOf(scope, low, mix) };
}

/** The lowest states with a little of the next ones, since a descent never leaves a symmetry that it starts with. */
function stirred(scope: Scope, states: number, count: number): Matrix {
  const mix = blankMatrix(scope, states, count);
  const draws = evenDraws();
  for (let i = 0; i < mix.data.length; i++) {
    mix.data[i] = i % (states + 1) === 0 ? 1 : 0.2 * (draws.next().value(0) - 0.5);
  }
  return mix;
}

/** A lone orbital has one sign at every nucleus. The lowest state need not, where far nuclei have equal energies. */
function nodeless(scope: Scope, { integrals }: System, basis: Matrix, states: Matrix, { nuclei }: Molecule): Matrix {
  const bumps = nuclei.map(({ charge, position }): Ball => [...position, 4 / Math.max(1, charge) ** 2]);
  const overlaps = integrals.oneElectron(scope, basis, packBalls(scope, bumps), { overlap: 1 });
  const charges = blankMatrix(scope, nuclei.length, 1);
  charges.data.set(nuclei.map(({ charge }) => charge ** 2));
  return productOf(scope, states, productOf(scope, overlaps, charges), { left: 'transpose' });
}

function seedsFor({ nuclei, electrons }: Molecule): Ball[] {
  const orbitals = electrons / 2;
  const roundShells = nuclei.reduce((sum, { charge }) => sum + (charge > 2 ? 2 : 1), 0);
  return nuclei.flatMap(({ charge, position: [x, y, z] }) => {
    const hasP = orbitals > 2 && (charge > 4 || orbitals > roundShells);
    const hasD = orbitals > 9 && charge > 20;
    const tightest = 0.1 / Math.max(1, charge) ** 2;
    const balls: Ball[] = [];
    for (let spread = tightest; spread < (orbitals > 1 ? 60 : 300 * tightest); spread *= RUNG) {
      balls.push([x, y, z, spread]);
      if (!hasP || spread < 10 * tightest || spread > 15) continue;
      const reach = LOBE * Math.sqrt(spread);
      for (const [a, b, c] of hasD ? [...AXES, ...DIAGONALS] : AXES) {
        for (const side of [reach, -reach]) balls.push([x + side * a, y + side * b, z + side * c, spread]);
      }
    }
    return balls;
  });
}

/** Each nucleus, and its share of the other electrons in three shells of Thomas and Fermi's scale. */
function screenedNuclei({ nuclei, electrons }: Molecule): { ball: Ball; charge: number }[] {
  const total = nuclei.reduce((sum, { charge }) => sum + charge, 0);
  const screened = Math.min(0.9, (electrons - 1) / total);
  return nuclei.flatMap(({ charge, position }) => [
    { ball: [...position, 0], charge: -charge },
    ...[0.3, 3, 12].map((spread) => ({
      ball: [...position, spread / charge ** (2 / 3)] as const,
      charge: (screened * charge) / 3,
    })),
  ]);
}
