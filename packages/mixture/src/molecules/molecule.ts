import { OffgridError } from '@offgrid/core-wasm';
import { invalidArgument, quote, readInteger, readNumber, readPositive } from '@offgrid/core-wasm/internal';

export interface Nucleus {
  /** In units of the proton's. */
  charge: number;
  /** x, y and z, in bohr. */
  position: ArrayLike<number>;
}

type Point = readonly [number, number, number];

/** Checked, and with positions measured from `origin`, so that a far molecule loses no digits. */
export interface Molecule {
  readonly nuclei: readonly { readonly charge: number; readonly position: Point }[];
  readonly electrons: number;
  readonly origin: Point;
  readonly nuclearRepulsion: number;
}

const MOST_CHARGE = 120;
const MOST_NUCLEI = 32;
const MOST_ELECTRONS = 36;
const [LEAST_DISTANCE, MOST_DISTANCE] = [1e-8, 1e6];

export function readMolecule(given: readonly Nucleus[], electronCount: number): Molecule {
  if (!Array.isArray(given) || given.length === 0) {
    throw invalidArgument(`nuclei must be a list of at least one { charge, position }, but is ${quote(given)}`);
  }
  const electrons = readInteger(electronCount, 'electrons');
  if (electrons % 2) {
    throw invalidArgument(
      `electrons is ${electrons}, which is odd; hartreeFock solves closed shells, with two electrons in each orbital, so give an even number`,
    );
  }
  if (given.length > MOST_NUCLEI || electrons > MOST_ELECTRONS) {
    throw new OffgridError(
      'too-large',
      `there are ${given.length} nuclei and ${electrons} electrons; hartreeFock takes at most ${MOST_NUCLEI} and ${MOST_ELECTRONS}`,
    );
  }
  const placed = Array.from(given, readNucleus);
  const total = placed.reduce((sum, { charge }) => sum + charge, 0);
  // Lieb's bound (1984), which holds for Hartree and Fock's equations too.
  if (electrons >= 2 * total + placed.length) {
    throw invalidArgument(`nuclei with a charge of ${total} in all do not bind ${electrons} electrons; use fewer`);
  }
  const origin = placed.reduce((a, b) => (b.charge > a.charge ? b : a)).position;
  const fromOrigin = ([x, y, z]: Point): Point => [x - origin[0], y - origin[1], z - origin[2]];
  const nuclei = placed.map(({ charge, position }) => ({ charge, position: fromOrigin(position) }));
  return { nuclei, electrons, origin, nuclearRepulsion: repulsionOf(nuclei) };
}

function readNucleus(nucleus: Nucleus, index: number): Molecule['nuclei'][number] {
  const name = `nuclei[${index}]`;
  const charge = readPositive(nucleus?.charge, `${name}.charge`);
  if (charge > MOST_CHARGE) throw invalidArgument(`${name}.charge is ${charge}; use at most ${MOST_CHARGE}`);
  const { position } = nucleus;
  if (position?.length !== 3) throw invalidArgument(`${name}.position must be [x, y, z], but is ${quote(position)}`);
  const [x, y, z] = [0, 1, 2].map((k) => readNumber(position[k], `${name}.position[${k}]`));
  return { charge, position: [x, y, z] };
}

function repulsionOf(nuclei: Molecule['nuclei']): number {
  let energy = 0;
  nuclei.forEach((a, j) =>
    nuclei.slice(0, j).forEach((b, i) => {
      const distance = Math.hypot(...a.position.map((x, k) => x - b.position[k]));
      const pair = `nuclei[${i}] and nuclei[${j}]`;
      if (distance < LEAST_DISTANCE) {
        throw invalidArgument(
          `${pair} coincide, so their repulsion is infinite; move them apart, or give one nucleus with both charges (positions are in bohr)`,
        );
      }
      if (distance > MOST_DISTANCE) {
        throw invalidArgument(
          `${pair} are ${distance} bohr apart; use at most ${MOST_DISTANCE}, or solve each part alone`,
        );
      }
      energy += (a.charge * b.charge) / distance;
    }),
  );
  return energy;
}
