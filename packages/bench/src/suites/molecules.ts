import { hartreeFock, type HartreeFockResult, type Nucleus } from '@offgrid/mixture';
import { errorFigure, figure, table } from '../format.js';
import type { Context, Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

interface Case {
  readonly nuclei: readonly Nucleus[];
  readonly electrons: number;
  readonly tolerance?: number;
  /** Published limits of the method. */
  readonly total?: string;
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
    total: '-7.9869364',
    orbitals: [-2.451763, -0.297823],
    thesis: { terms: 3981, total: 1.2e-6, orbitals: [1.9e-5, 8.9e-6], seconds: 1704 },
  },
  He: { nuclei: [at(2)], electrons: 2, total: '-2.861679996' },
  'H⁻': { nuclei: [at(1)], electrons: 2, total: '-0.487929734' },
  'H₂': { nuclei: [at(1), at(1, 1.4)], electrons: 2, total: '-1.133629571' },
  'H₃⁺': { nuclei: [at(1), at(1, 1.65), at(1, 0.825, 0.825 * Math.sqrt(3))], electrons: 2, total: '-1.300372' },
  Be: { nuclei: [at(4)], electrons: 4, total: '-14.573023168' },
  'Li₂': { nuclei: [at(3), at(3, 5.051)], electrons: 6, total: '-14.871562' },
  Ne: { nuclei: [at(10)], electrons: 10, total: '-128.547098109' },
  HF: { nuclei: [at(9), at(1, 1.7328)], electrons: 10, tolerance: 1e-4, total: '-100.070802' },
  'N₂': { nuclei: [at(7), at(7, 2.068)], electrons: 14, tolerance: 1e-4, total: '-108.993826' },
  Ar: { nuclei: [at(18)], electrons: 18, tolerance: 1e-4, total: '-526.817513' },
};

export const moleculesSuite: Suite = {
  name: 'molecules',
  title: 'Hartree–Fock',
  peers: [],

  async run({ wants, log }: Context) {
    const data: Record<string, { seconds: number; terms: number; totalEnergy: number; orbitalEnergies: number[] }> = {};
    const rows: string[][] = [];
    const beside = (ours: string, theirs: string | undefined): string => (theirs ? `${ours} (${theirs})` : ours);
    for (const [name, molecule] of Object.entries(cases).filter(([name]) => wants(name))) {
      log(name);
      const { nuclei, electrons, tolerance = 1e-6, total, orbitals = [], thesis } = molecule;
      let solved!: HartreeFockResult;
      const solve = (): number => time(() => (solved = hartreeFock({ nuclei, electrons, tolerance })));
      const seconds = (await bestInTurn({ solve }, electrons < 10 ? 3 : 1)).solve / 1000;
      const { totalEnergy, orbitalEnergies } = solved;
      const terms = solved.orbitals[0].size;
      data[name] = { seconds, terms, totalEnergy, orbitalEnergies: [...orbitalEnergies] };
      const misses = orbitals.map((energy, i) => errorFigure(Math.abs(orbitalEnergies[i] - energy)));
      rows.push([
        name,
        tolerance.toExponential(0),
        totalEnergy.toFixed(8),
        total ?? '',
        total ? beside(errorFigure(Math.abs(totalEnergy - Number(total))), thesis?.total?.toExponential(1)) : '',
        beside(misses.join(', '), thesis?.orbitals.map(errorFigure).join(', ')),
        beside(String(terms), thesis?.terms.toString()),
        beside(figure(seconds), thesis?.seconds.toString()),
      ]);
    }
    const header = [
      'Molecule',
      'Tolerance',
      'Total energy',
      'Reference',
      'Difference',
      "In the orbitals' energies",
      'Terms',
      'Seconds',
    ];
    const markdown = `Energies in hartree, on one thread. The references are published limits of the method, so a difference in their last
digit may be their own rounding. The figures of Yang (2018) are in brackets; its times are of Fortran on an i7-6700.

${table(header, rows)}`;
    const { LiH } = data;
    const headline =
      LiH &&
      `Hartree–Fock for LiH, with no basis set, takes ${figure(LiH.seconds)} s at a tolerance of 1e-6 hartree; the thesis that it follows took 28 minutes.`;
    return { markdown, headline, data };
  },
};
