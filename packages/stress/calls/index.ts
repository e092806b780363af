import { burgers } from './burgers.js';
import { coreWasm } from './core-wasm.js';
import type { Calls } from './draw.js';
import { laplace } from './laplace.js';
import { mixture } from './mixture.js';
import { molecules } from './molecules.js';
import { multiwavelet } from './multiwavelet.js';
import { nufft } from './nufft.js';
import { rational } from './rational.js';
import { spect } from './spect.js';
import { tomography } from './tomography.js';
import { waves } from './waves.js';

const groups: Calls[] = [
  coreWasm,
  nufft,
  laplace,
  rational,
  tomography,
  spect,
  burgers,
  waves,
  mixture,
  molecules,
  multiwavelet,
];

export const calls = groups.flatMap(({ quick, slow = {} }) =>
  Object.entries({ ...quick, ...slow }).map(([name, call]) => ({ name, call, isSlow: name in slow })),
);

/** Every number in a result, however it is nested. */
export function numbersIn(result: unknown): Float64Array {
  const parts: ArrayLike<number>[] = [];
  const visit = (value: unknown) => {
    if (typeof value === 'number') parts.push([value]);
    else if (ArrayBuffer.isView(value)) parts.push(value as Float64Array);
    else if (typeof value === 'object' && value) Object.values(value).forEach(visit);
  };
  visit(result);
  const numbers = new Float64Array(parts.reduce((count, part) => count + part.length, 0));
  parts.reduce((at, part) => (numbers.set(part, at), at + part.length), 0);
  return numbers;
}
