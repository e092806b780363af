import { OffgridError } from '@offgrid/core-wasm';
import { Scope, clamp, copyMatrix } from '@offgrid/core-wasm/internal';
import { evenDraws } from '../pursuit/draws.js';
import { blankMatrix } from '../pursuit/matrices.js';
import { firstGuess } from './first-guess.js';
import { Integrals, packBalls } from './integrals.js';
import { coulombMetric } from './metrics.js';
import type { Molecule } from './molecule.js';
import { applyGreen, fitCloud, type Search } from './reductions.js';
import { relax, type Relaxed } from './relax.js';

export interface Limits {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly report: (fraction: number) => void;
}

/** An iteration aims this far below the last one's error, and in the end this far below the tolerance. Fitted. */
const [FALL, MARGIN] = [30, 10];
/** The cloud's errors and the descent's are kept this far below the basis's, so that they do not steer its choice. */
const MINOR = 100;
/** The error is estimated from a sample of terms, so it must be small this many times in a row. */
const CONFIRMATIONS = 2;
/** A bound orbital's energy is negative long before this many iterations. An unbound one would spread for ever. */
const PATIENCE = 8;

/** Solves Hartree and Fock's equations, and finds the balls for the orbitals on the way. */
export function iterate(scope: Scope, molecule: Molecule, limits: Limits): Relaxed & { iterations: number } {
  const { tolerance, maxIterations, report } = limits;
  let [fraction, error, confirmed] = [0, 0.1, 0];
  const search = searchFor(scope, molecule, () => report(fraction));
  let orbitals = firstGuess(scope, search, molecule);
  let lastCloud = blankMatrix(scope, 4, 0);
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    using scratch = new Scope();
    const isLast = confirmed >= CONFIRMATIONS;
    const aim = Math.max(Math.min(error / FALL, 0.01), tolerance / MARGIN);
    const cloud = fitCloud(scratch, search, orbitals, lastCloud, aim / MINOR);
    // The orbitals' energies are wrong by the root of what the total energy could still lose.
    const slack = Math.min(aim / MINOR, isLast ? Math.max(1e-17, (tolerance / MARGIN) ** 2) : Infinity);
    const relaxed = relax(scope, search, orbitals, cloud, slack);
    const highest = Math.max(...relaxed.orbitalEnergies);
    if (highest >= 0 && (isLast || iterations >= PATIENCE)) {
      throw new OffgridError(
        'not-converged',
        `the nuclei do not bind ${molecule.electrons} electrons: the highest orbital's energy stays above 0 (${highest.toPrecision(2)} hartree); use fewer electrons`,
      );
    }
    if (isLast) return { ...relaxed, iterations };

    const step = applyGreen(scope, search, relaxed, cloud, aim);
    [orbitals, lastCloud, error] = [step, copyMatrix(scope, cloud.atoms), step.gain];
    confirmed = error < tolerance / 3 ? confirmed + 1 : 0;
    // An iteration's time grows as about the fifth power of the digits.
    const digits = clamp(Math.log(error) / Math.log(tolerance / 3), 0, 1);
    fraction = Math.max(fraction, 0.5 * digits ** 5 + 0.2 * confirmed);
  }
  throw new OffgridError(
    'not-converged',
    `after ${maxIterations} iterations the energy's error is about ${error.toPrecision(2)} hartree, and the tolerance is ${tolerance}; raise that or maxIterations`,
  );
}

function searchFor(scope: Scope, { nuclei }: Molecule, poll: () => void): Search {
  const integrals = new Integrals(scope);
  const balls = packBalls(
    scope,
    nuclei.map(({ position }) => [...position, 0]),
  );
  const charges = scope.copy(
    Float64Array,
    nuclei.map(({ charge }) => -charge),
  );
  return { integrals, nuclei: { balls, charges }, coulomb: coulombMetric(integrals), draws: evenDraws(), poll };
}
