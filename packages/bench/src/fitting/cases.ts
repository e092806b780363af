import { existsSync, readFileSync } from 'node:fs';
import { complex, type Input, type NDArray } from '@offgrid/core-wasm';
import { readTouchstone } from '@offgrid/io';
import { seededRandom } from '../random.js';

export interface Samples {
  points: Input;
  values: Input;
}

export interface Network {
  frequencies: Float64Array;
  values: NDArray;
  /** Absent where each program finds its own. */
  poles?: number;
}

function spaced(from: number, to: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
}

function onLine(points: Float64Array, f: (x: number) => number): Samples {
  return { points, values: points.map(f) };
}

/** tan(kz) on the unit circle. */
function tangentOnCircle(k: number, count: number): Samples {
  const angles = spaced(0, 2 * Math.PI, count + 1).subarray(1);
  const [x, y] = [angles.map(Math.cos), angles.map(Math.sin)];
  const below = x.map((_, i) => Math.cos(2 * k * x[i]) + Math.cosh(2 * k * y[i]));
  const re = below.map((d, i) => Math.sin(2 * k * x[i]) / d);
  const im = below.map((d, i) => Math.sinh(2 * k * y[i]) / d);
  return { points: complex(x, y), values: complex(re, im) };
}

export const aaaCases: Record<string, () => Samples> = {
  'exp x, 100 points': () => onLine(spaced(-1, 1, 100), Math.exp),
  'tan x, 1000 points': () => onLine(spaced(-1.5, 1.5, 1000), Math.tan),
  'tan 16z on the circle, 1000 points': () => tangentOnCircle(16, 1000),
  'abs x, 10,000 points': () => onLine(spaced(-1, 1, 10_000), Math.abs),
  'tanh 50x, 100,000 points': () => onLine(spaced(-1, 1, 100_000), (x) => Math.tanh(50 * x)),
};

/** A reciprocal network with resonances at random frequencies, and noise of 1e-4. */
function resonators(ports: number, poles: number, count: number): Network {
  const random = seededRandom(ports);
  const frequencies = spaced(1e7, 1e10, count);
  const data = new Float64Array(2 * count * ports ** 2).map(() => 2.45e-4 * (random() - 0.5));
  for (let pair = 0; pair < poles / 2; pair++) {
    const centre = (2e10 * (pair + 0.1 + 0.8 * random())) / poles;
    const width = (2e10 / poles) * (0.05 + 0.3 * random());
    const coupling = Array.from({ length: ports }, () => random() - 0.5);
    for (let at = 0; at < count * ports ** 2; at++) {
      const strength = width * coupling[at % ports] * coupling[Math.floor(at / ports) % ports];
      for (const side of [centre, -centre]) {
        const detuning = frequencies[Math.floor(at / ports ** 2)] - side;
        data[2 * at] += (strength * width) / (width ** 2 + detuning ** 2);
        data[2 * at + 1] -= (strength * detuning) / (width ** 2 + detuning ** 2);
      }
    }
  }
  return { frequencies, values: { data, shape: [count, ports, ports], dtype: 'complex128' }, poles };
}

/** One of scikit-rf's example files, if it lies beside the repository. */
function measured(name: string, poles?: number): Network | undefined {
  const path = new URL(`../../../../shared/data/${name}`, import.meta.url);
  return existsSync(path) ? { ...readTouchstone(readFileSync(path)), poles } : undefined;
}

export const networkCases: Record<string, () => Network | undefined> = {
  'ring slot.s2p': () => measured('ring slot.s2p', 7),
  'Agilent_E5071B.s4p': () => measured('Agilent_E5071B.s4p', 57),
  'Agilent_E5071B.s4p, order found': () => measured('Agilent_E5071B.s4p'),
  '2 ports, 2000 frequencies': () => resonators(2, 40, 2000),
  '8 ports, 500 frequencies': () => resonators(8, 30, 500),
  '16 ports, 400 frequencies': () => resonators(16, 20, 400),
};
