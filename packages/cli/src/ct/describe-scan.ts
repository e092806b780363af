import { flagOf } from '@offgrid/cluster/internal';
import type { Scan } from '@offgrid/io';
import { counted, rounded } from '../frame/format.js';

/** The least and the greatest angle, in degrees. */
export function angleRangeOf({ angles }: Scan): [number, number] {
  const sorted = angles.slice().sort();
  return [(sorted[0] * 180) / Math.PI, (sorted[sorted.length - 1] * 180) / Math.PI];
}

export function describeScan(scan: Scan): string {
  const { format, views, rows, detectors, flats, darks, values } = scan;
  const [from, to] = angleRangeOf(scan).map((angle) => `${Number(angle.toFixed(3))}°`);
  const references = values === 'counts' ? `, with ${counted(flats, 'flat')} and ${counted(darks, 'dark')}` : '';
  const held = `${counted(views, 'view')} of ${rows} × ${detectors} from ${from} to ${to}`;
  return `${format}: ${held}, as ${values.replace('-', ' ')}${references}`;
}

/** A line for each, with the flag that overrides it. */
export function describeAssumptions({ assumptions }: Scan): string[] {
  return assumptions.map(({ option, message }) => `assumed ${message} (${flagOf(option)})`);
}

/** Signs that the scan has been misread. */
export function doubtsAbout(scan: Scan): string[] {
  const { rows, views, assumptions } = scan;
  const [from, to] = angleRangeOf(scan);
  const doubts: [holds: boolean, message: string][] = [
    [
      assumptions.some(({ option }) => option === 'layout') && rows > 4 * views,
      `${rows} slices of only ${views} views is unusual; if it is the other way round, give --layout`,
    ],
    [
      views > 1 && to - from < 7,
      `the angles cover only ${rounded(to - from, 3)}°; if they are radians, give --angle-unit radians`,
    ],
  ];
  return doubts.filter(([holds]) => holds).map(([, message]) => message);
}
