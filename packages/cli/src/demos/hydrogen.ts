import { groundState } from '@offgrid/multiwavelet';
import { cube } from '@offgrid/multiwavelet/internal';
import { rounded, secondsSince } from '../frame/format.js';
import type { Demo } from './demo.js';

const EXACT_ENERGY = -0.5;

/** The ground state of the hydrogen atom, from a constant first guess. */
export const demo: Demo = {
  takes: ['tolerance'],
  extensions: [],
  run({ tolerance = 1e-6 }, _, terminal) {
    // The wavefunction exp(−r) must have fallen well below the tolerance at the faces.
    const reach = Math.ceil(6 - Math.log(tolerance));
    const start = performance.now();
    const { energy, wavefunction, history } = groundState((x, y, z) => -1 / Math.sqrt(x * x + y * y + z * z), {
      box: cube(3, -reach, reach),
      tolerance,
      onProgress: terminal.progress('iterating'),
    });
    const seconds = secondsSince(start);
    wavefunction.dispose();

    const error = Math.abs(energy - EXACT_ENERGY);
    const rows = history.map((step, i) => [
      String(i + 1),
      step.energy.toFixed(12),
      Math.abs(step.energy - EXACT_ENERGY).toExponential(1),
      step.residual.toExponential(1),
      String(step.boxes),
    ]);
    return {
      json: { energy, error, tolerance, iterations: history.length, history, seconds },
      lines: [
        `The hydrogen atom in a cube of side ${2 * reach} bohr, by ψ ← −2 (−Δ + μ²)⁻¹ Vψ`,
        ...[['step', 'energy', 'error', 'residual', 'boxes'], ...rows].map(aligned),
        `energy ${energy.toFixed(12)} hartree, which is −1/2 to ${error.toExponential(1)}`,
        `time ${rounded(seconds, 3)} s`,
      ],
    };
  },
};

function aligned(cells: readonly string[]): string {
  const widths = [4, 17, 9, 10, 7];
  return cells.map((cell, i) => cell.padStart(widths[i])).join('');
}
