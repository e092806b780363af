import { rangeOf } from '@offgrid/core-wasm/internal';
import { hartreeFock } from '@offgrid/mixture';
import { writeOutput } from '../files/pending-files.js';
import { rounded, secondsSince } from '../frame/format.js';
import { curve, paddedRange } from '../plot/marks.js';
import { panel, svg, text } from '../plot/panel.js';
import type { Demo } from './demo.js';

const NUCLEI = [
  { name: 'H', charge: 1, position: [0, 0, -0.7] },
  { name: 'He', charge: 2, position: [0, 0, 0.7] },
];
/** The orbital's energy by the multiwavelet code MADNESS, as Yang (2018) quotes it. */
const REFERENCE = -1.6605437;

/** The helium hydride ion, and its orbital along the bond. */
export const demo: Demo = {
  takes: ['tolerance'],
  extensions: ['.svg'],
  run({ tolerance }, output, terminal) {
    const start = performance.now();
    const solved = hartreeFock({ nuclei: NUCLEI, electrons: 2, tolerance, onProgress: terminal.progress('HeH+') });
    const seconds = secondsSince(start);
    const { totalEnergy, iterations } = solved;
    const [[orbital], [energy]] = [solved.orbitals, solved.orbitalEnergies];
    const error = Math.abs(energy - REFERENCE);

    const places = Float64Array.from({ length: 801 }, (_, i) => (i - 400) / 100);
    const values = orbital.evaluate(Array.from(places, (z) => [0, 0, z]));
    const frame = panel(
      { left: 100, top: 40, width: 760, height: 400 },
      { label: 'along the bond, in bohr', range: rangeOf(places) },
      { label: 'orbital', range: [0, paddedRange(values, 0.1)[1]] },
    );
    const labels = NUCLEI.map(({ name, position }) =>
      text(name, frame.x(position[2]), frame.y(orbital.evaluate([position])[0]) - 10),
    );
    const plot = frame.draw(`HeH⁺ as ${orbital.size} Gaussians`, [curve(frame, places, values, '#1f5fa8')]);
    writeOutput(output, svg(900, 500, [plot, ...labels]));
    return {
      json: { output, totalEnergy, orbitalEnergies: [energy], error, terms: orbital.size, iterations, seconds },
      lines: [
        'HeH+ with its nuclei 1.4 bohr apart, by Hartree–Fock with no basis set',
        `total energy ${rounded(totalEnergy, 8)} hartree`,
        `orbital energy ${rounded(energy, 8)} hartree, ${error.toExponential(0)} from the published ${REFERENCE}`,
        `${orbital.size} Gaussians after ${iterations} iterations, in ${rounded(seconds, 2)} s`,
        `wrote ${output}`,
      ],
    };
  },
};
