import { hartreeFock, type HartreeFockResult, type Nucleus } from '@offgrid/mixture';
import { errorFigure, figure, table } from '../format.js';
import type { Peer } from '../peer.js';
import type { Context, Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

interface Case {
  readonly nuclei: readonly Nucleus[];
  readonly electrons: number;
  readonly tolerance?: number;
  /** PySCF's. */
  readonly basis?: string;
  /** Published limits of the method. */
  readonly total?: number;
  readonly orbitals?: readonly number[];
  readonly thesis?: { terms: number; total?: number; orbitals: readonly number[]; seconds: number };
}

const at = (charge: number, x: number = 0, y: number = 0): Nucleus => ({ charge, position: [x, y, 0] });

const cases: Record<string, Case> = {
  'HeH⁺': {
    nuclei: [at(1, -0.7), at(2, 0.7)],
    electrons: 2,
    orbitals: [-1.6605437],
    thesis: { terms: 1738, orbitals: [3.4e-6], seconds: 384 },
  },
  LiH: {
    nuclei: [at(3, -1.575), at(1, 1.575)],
    electrons: 4,
    total: -7.9869364,
    orbitals: [-2.451763, -0.297823],
    thesis: { terms: 3981, total: 1.2e-6, orbitals: [1.9e-5, 8.9e-6], seconds: 1704 },
  },
  He: { nuclei: [at(2)], electrons: 2, total: -2.861679996 },
  'H⁻': { nuclei: [at(1)], electrons: 2, basis: 'aug-cc-pV5Z', total: -0.487929734 },
  'Li⁺': { nuclei: [at(3)], electrons: 2, total: -7.236415201 },
  'H₂': { nuclei: [at(1), at(1, 1.4)], electrons: 2, total: -1.133629571 },
  'H₃⁺': { nuclei: [at(1), at(1, 1.65), at(1, 0.825, 0.825 * Math.sqrt(3))], electrons: 2, total: -1.300372 },
  Be: { nuclei: [at(4)], electrons: 4, total: -14.573023168 },
  'Li₂': { nuclei: [at(3), at(3, 5.051)], electrons: 6, total: -14.871562 },
  Ne: { nuclei: [at(10)], electrons: 10, tolerance: 1e-4, total: -128.547098109 },
  HF: { nuclei: [at(9), at(1, 1.7328)], electrons: 10, tolerance: 1e-4, total: -100.070802 },
  'N₂': { nuclei: [at(7), at(7, 2.068)], electrons: 14, tolerance: 1e-3, total: -108.993826 },
  Ar: { nuclei: [at(18)], electrons: 18, tolerance: 1e-3, total: -526.817513 },
};

interface Measured {
  readonly seconds: number;
  readonly terms: number;
  readonly totalEnergy: number;
  readonly orbitalEnergies: readonly number[];
  readonly pyscf: { seconds: number; totalEnergy: number };
}

async function measure(peer: Peer, molecule: Case): Promise<Measured> {
  const { nuclei, electrons, tolerance, basis = 'cc-pV5Z' } = molecule;
  let solved!: HartreeFockResult;
  let theirEnergy = NaN;
  const ours = (): number => time(() => (solved = hartreeFock({ nuclei, electrons, tolerance })));
  const theirs = async (): Promise<number> => {
    const [milliseconds, energy] = await peer.call<number[]>('run', { nuclei, electrons, basis });
    theirEnergy = energy;
    return milliseconds;
  };
  const times = await bestInTurn({ ours, theirs }, electrons < 6 ? 2 : 1);
  return {
    seconds: times.ours / 1000,
    terms: solved.orbitals[0].size,
    totalEnergy: solved.totalEnergy,
    orbitalEnergies: [...solved.orbitalEnergies],
    pyscf: { seconds: times.theirs / 1000, totalEnergy: theirEnergy },
  };
}

function limitsTable(data: Record<string, Measured>): string {
  const rows = Object.entries(data).map(([name, { totalEnergy, terms, seconds, pyscf }]) => {
    const { tolerance = 1e-6, total } = cases[name];
    return [
      name,
      tolerance.toExponential(0),
      totalEnergy.toFixed(8),
      total ? errorFigure(Math.abs(totalEnergy - total)) : '',
      String(terms),
      figure(seconds),
      errorFigure(pyscf.totalEnergy - totalEnergy),
      figure(pyscf.seconds / seconds),
    ];
  });
  const ours = ['Molecule', 'Tolerance', 'Total energy', 'From the published limit', 'Terms', 'Seconds'];
  return table([...ours, "PySCF's energy − ours", "PySCF's time ÷ ours"], rows);
}

function thesisTable(data: Record<string, Measured>): string {
  const rows = Object.entries(data).flatMap(([name, { totalEnergy, orbitalEnergies, terms, seconds }]) => {
    const { total, orbitals = [], thesis } = cases[name];
    if (!thesis) return [];
    const misses = orbitals.map((energy, i) => Math.abs(orbitalEnergies[i] - energy));
    const row = [
      name,
      `${misses.map(errorFigure).join(', ')} (${thesis.orbitals.map(errorFigure).join(', ')})`,
      total && thesis.total ? `${errorFigure(Math.abs(totalEnergy - total))} (${errorFigure(thesis.total)})` : '',
      `${terms} (${thesis.terms})`,
      `${figure(seconds)} (${thesis.seconds})`,
    ];
    return [row];
  });
  return table(['Molecule', "Errors in the orbitals' energies", 'In the total', 'Terms', 'Seconds'], rows);
}

export const moleculesSuite: Suite = {
  name: 'molecules',
  title: 'Hartree–Fock',
  peers: ['pyscf'],

  async run({ startPeer, wants, log }: Context) {
    const peer = startPeer('molecule_peers');
    const data: Record<string, Measured> = {};
    for (const name of Object.keys(cases).filter(wants)) {
      log(name);
      data[name] = await measure(peer, cases[name]);
    }
    const markdown = `Energies in hartree, on one thread. A difference in a published limit's last digit may be its own rounding. PySCF has
the basis set cc-pV5Z, with diffuse functions for H⁻; its energy lies above the limit by that set's error.

${limitsTable(data)}

The two molecules of Yang (2018), against its references. Its figures are in brackets; its times are of Fortran on an
i7-6700.

${thesisTable(data)}`;
    const { LiH } = data;
    const headline =
      LiH &&
      `Hartree–Fock for LiH, with no basis set, takes ${figure(LiH.seconds)} s at a tolerance of 1e-6 hartree; the thesis that it follows took 28 minutes.`;
    return { markdown, headline, data };
  },
};
