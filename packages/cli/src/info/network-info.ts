import type { Touchstone } from '@offgrid/io';
import type { Report } from '../frame/command.js';
import { counted, rounded } from '../frame/format.js';

export function networkInfo({ version, ports, parameter, frequencies, reference }: Touchstone): Report {
  const band = [frequencies[0], frequencies[frequencies.length - 1]];
  return {
    json: {
      kind: 'network',
      format: 'Touchstone',
      version,
      ports,
      parameter,
      points: frequencies.length,
      band,
      reference: [...reference],
    },
    lines: [
      `Touchstone ${version}: ${parameter} parameters of ${counted(ports, 'port')}, referred to ${[...new Set(reference)].join(', ')} Ω`,
      `${counted(frequencies.length, 'point')} from ${rounded(band[0] / 1e9)} to ${rounded(band[1] / 1e9)} GHz`,
    ],
  };
}
