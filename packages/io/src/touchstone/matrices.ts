import type { NDArray } from '@offgrid/core-wasm';
import { badFile } from '../bad-file.js';
import { placesOf, type Layout } from './layout.js';
import type { OptionLine } from './option-line.js';
import type { FrequencyRecord } from './records.js';

export function toComplex(first: number, second: number, format: OptionLine['format']): [number, number] {
  if (format === 'RI') return [first, second];
  const magnitude = format === 'DB' ? 10 ** (first / 20) : first;
  const angle = (second * Math.PI) / 180;
  return [magnitude * Math.cos(angle), magnitude * Math.sin(angle)];
}

export function readMatrices(
  records: readonly FrequencyRecord[],
  layout: Layout,
  { parameter, format }: OptionLine,
  reference: Float64Array,
): NDArray<'complex128'> {
  const { ports, version } = layout;
  if (/[HG]/.test(parameter) && ports !== 2)
    throw badFile(`${parameter}-parameters need 2 ports, but there are ${ports}`);
  // Version 1 divides impedances by the reference, and multiplies admittances by it.
  const powers = { S: [0, 0], Z: [1, 1], Y: [-1, -1], H: [1, -1], G: [-1, 1] }[version === 1 ? parameter : 'S'];
  const scales = reference.map((ohms, port) => ohms ** powers[Math.min(port, 1)]);
  const places = placesOf(layout);
  const factors = places.map(([place]) => Math.sqrt(scales[Math.floor(place / ports)] * scales[place % ports]));

  const data = new Float64Array(2 * records.length * ports ** 2);
  records.forEach(({ line, numbers }, at) => {
    places.forEach((targets, entry) => {
      const value = toComplex(numbers[1 + 2 * entry], numbers[2 + 2 * entry], format).map((x) => x * factors[entry]);
      if (!value.every(Number.isFinite))
        throw badFile(`line ${line}: value ${entry + 1} of this frequency is infinite`);
      for (const place of targets) data.set(value, 2 * (at * ports ** 2 + place));
    });
  });
  return { data, shape: [records.length, ports, ports], dtype: 'complex128' };
}
