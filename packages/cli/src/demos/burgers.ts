import { solveBurgers } from '@offgrid/evolution';
import { writeOutput } from '../files/pending-files.js';
import { rounded, secondsSince } from '../frame/format.js';
import { plotShocks } from '../plot/plot-shocks.js';
import type { Demo } from './demo.js';

const VISCOSITY = 1e-5;
const TITLE = 'Burgers, ν = 1e-5, from sin 2πx + ½ sin 4πx';
/** The poles are drawn at every time, and the solution at every tenth. */
const [FRAMES, EVERY, END] = [50, 10, 0.5];

/** Two shocks form, meet and merge, as in Haut, Beylkin and Monzón (2013). */
export const demo: Demo = {
  takes: ['tolerance'],
  extensions: ['.svg'],
  run({ tolerance = 1e-9 }, output, terminal) {
    const initial = (x: number): number => Math.sin(2 * Math.PI * x) + Math.sin(4 * Math.PI * x) / 2;
    const times = Array.from({ length: FRAMES + 1 }, (_, k) => (END * k) / FRAMES);
    const onProgress = terminal.progress('solving');
    const start = performance.now();
    const solutions = solveBurgers(initial, { viscosity: VISCOSITY, times, tolerance, onProgress });
    const seconds = secondsSince(start);
    const frames = solutions.map((u, k) => ({ time: times[k], u }));
    const shown = frames.filter((_, k) => k % EVERY === 0);
    writeOutput(output, plotShocks(TITLE, frames, shown, VISCOSITY));
    return {
      json: { output, viscosity: VISCOSITY, tolerance, times, poles: solutions.map(({ size }) => size), seconds },
      lines: [
        `${TITLE}, at the tolerance ${tolerance}`,
        `poles ${shown.map(({ u }) => u.size).join(', ')} at t = ${shown.map(({ time }) => time).join(', ')}`,
        `time ${rounded(seconds, 3)} s for ${times.length} solutions`,
        `wrote ${output}`,
      ],
    };
  },
};
