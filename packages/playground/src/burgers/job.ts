import { solveBurgers } from '@offgrid/evolution';
import type { PeriodicRational } from '@offgrid/rational';
import type { Job } from '../jobs/job.js';
import { burgersCode } from './code.js';
import { GRID, LAST, RATE, type Burgers, type Frame, type Pole } from './kind.js';
import { startFunction } from './starts.js';

/** The solution changes over about a pole's depth, so each pole adds points at these multiples of that. */
const AROUND_POLE = Array.from({ length: 25 }, (_, i) => (i - 12) / 8);
const grid = Float64Array.from({ length: GRID + 1 }, (_, j) => j / GRID);

export const openBurgers: Job<Burgers> = async () => ({
  about: undefined,
  initial: { start: 'two that merge', viscosity: 1e-3, tolerance: 1e-6 },
  run(settings, { onPartial, onProgress }) {
    const { start, viscosity, tolerance } = settings;
    const frames: Frame[] = [];
    const soFar = (): Burgers['result'] => ({
      name: start,
      code: burgersCode(settings, frames.length),
      viscosity,
      frames,
    });
    const times = Array.from({ length: LAST + 1 }, (_, k) => k / RATE);
    const onTime = (time: number, solution: PeriodicRational): void => {
      frames.push(frameOf(time, solution));
      onProgress(frames.length / times.length);
      onPartial(soFar());
    };
    solveBurgers(startFunction(start), { viscosity, times, tolerance, onTime });
    return soFar();
  },
});

function frameOf(time: number, solution: PeriodicRational): Frame {
  const [exponents, residues] = [solution.exponents.data, solution.residues.data];
  const wrapped = (x: number): number => x - Math.floor(x);
  // exp(2πix) = exp(−τ) at x = iτ / 2π.
  const poles = Array.from({ length: solution.size }, (_, j): Pole => ({
    x: wrapped(-exponents[2 * j + 1] / (2 * Math.PI)),
    depth: exponents[2 * j] / (2 * Math.PI),
    residue: [residues[2 * j], residues[2 * j + 1]],
  }));
  const near = poles.filter(({ depth }) => depth < 8 / GRID);
  const x = Float64Array.from([
    ...grid,
    ...near.flatMap((pole) => AROUND_POLE.map((s) => wrapped(pole.x + s * pole.depth))),
  ]).sort();
  return { time, poles, curve: { x, u: solution.evaluate(x) }, onGrid: solution.evaluate(grid) };
}
