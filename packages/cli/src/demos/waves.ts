import { ShallowWater } from '@offgrid/evolution';
import { requireMemory } from '@offgrid/core-wasm/internal';
import { writeArray } from '../files/write-array.js';
import { rounded, secondsSince } from '../frame/format.js';
import type { Demo } from './demo.js';

const MESH = { elements: 8, order: 16, coriolis: 3, step: 1.5 };
const TIMES = [0.05, 0.2, 0.4, 0.7, 1.1, 1.5];
const COLUMNS = 3;
/** The pixels between two pictures. */
const GAP = 6;

/** A smooth, periodic heap of water. */
function heapAt(x0: number, y0: number): (x: number, y: number) => number {
  return (x, y) => Math.exp(5 * (Math.cos(2 * Math.PI * (x - x0)) + Math.cos(2 * Math.PI * (y - y0)) - 2));
}

/** Two heaps of water collapse on a rotating plane. One step's solves give every picture. */
export const demo: Demo = {
  takes: ['size', 'tolerance'],
  extensions: ['.png'],
  run({ size = 320, tolerance = 1e-9 }, output, terminal) {
    requireMemory(100 * size ** 2, `a picture with --size ${size}`);
    let start = performance.now();
    using water = new ShallowWater({
      ...MESH,
      tolerance,
      onProgress: terminal.progress('building the solvers'),
      onWarning: ({ message }) => terminal.warn(message),
    });
    const setUpSeconds = secondsSince(start);
    const [first, second] = [heapAt(0.35, 0.4), heapAt(0.7, 0.72)];
    const initial = water.project({ eta: (x, y) => first(x, y) + 0.6 * second(x, y) });
    start = performance.now();
    const states = water.sample(initial, TIMES);
    const seconds = secondsSince(start);
    const energyChange = water.energy(states[TIMES.length - 1]) / water.energy(initial) - 1;

    const pixels = new Float64Array(size * size);
    const points = [pixels.map((_, i) => (i % size) / size), pixels.map((_, i) => 1 - Math.floor(i / size) / size)];
    const shape = [TIMES.length / COLUMNS, COLUMNS].map((count) => count * (size + GAP) - GAP);
    const data = new Float64Array(shape[0] * shape[1]).fill(1);
    states.forEach((state, k) => {
      const relief = reliefOf(water.evaluate(state, points).eta, size);
      const corner = (size + GAP) * (Math.floor(k / COLUMNS) * shape[1] + (k % COLUMNS));
      for (let row = 0; row < size; row++)
        data.set(relief.subarray(row * size, (row + 1) * size), corner + row * shape[1]);
    });
    writeArray(output, { data, shape, dtype: 'float64' }, { range: [0, 1] });

    const { elements, order, step } = MESH;
    return {
      json: { output, shape, times: TIMES, solvers: water.solvers, energyChange, setUpSeconds, seconds },
      lines: [
        `rotating shallow water on ${elements} × ${elements} elements of order ${order}, in one step of ${step}`,
        `set-up ${rounded(setUpSeconds, 3)} s for ${water.solvers} direct solvers`,
        `time ${rounded(1000 * seconds, 3)} ms for the surface at t = ${TIMES.join(', ')}`,
        `relative change of energy ${energyChange.toExponential(1)}`,
        `wrote ${output}`,
      ],
    };
  },
};

/** Greys from 0 to 1 for a periodic surface: lighter where it is high, and lit from the upper left. */
function reliefOf(heights: Float64Array, size: number): Float64Array {
  const at = (row: number, column: number): number => heights[((row + size) % size) * size + ((column + size) % size)];
  return heights.map((height, i) => {
    const [row, column] = [Math.floor(i / size), i % size];
    const slope = ((at(row + 1, column + 1) - at(row - 1, column - 1)) * size) / 2;
    return 0.5 + 0.5 * Math.tanh(2 * (height - 0.05) + 0.15 * slope);
  });
}
