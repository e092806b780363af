import {
  checkOptions,
  invalidArgument,
  quote,
  readNumber,
  readRealVector,
  requireFiniteVector,
} from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { guessAngleUnit, unitNamedBy } from './angle-unit.js';
import type { Contents } from './contents.js';
import type { AngleRange, AngleUnit, Assumption, ScanOptions } from './scan.js';

const radiansPer = { degrees: Math.PI / 180, radians: 1 };

/** The angles in radians, from the options or else the file: a list, or a range that waits for the count of views. */
export function chooseAngles(
  contents: Contents,
  options: ScanOptions,
  assumptions: Assumption[],
): Float64Array | AngleRange {
  const { angles, angleUnit } = options;
  const scale = radiansPer[angleUnit ?? 'radians'];
  if (typeof angles === 'object' && angles !== null && 'from' in angles) {
    checkOptions(angles, ['from', 'to', 'inclusive'], 'angles');
    const [from, to] = [readNumber(angles.from, 'angles.from'), readNumber(angles.to, 'angles.to')];
    if (from === to) throw invalidArgument(`angles run from ${from} to ${to}; give a range that is not empty`);
    return { from: from * scale, to: to * scale, inclusive: angles.inclusive };
  }
  if (angles !== undefined) {
    const data = Float64Array.from(readRealVector(angles, 'angles'), (angle) => angle * scale);
    requireFiniteVector(data, 'angles');
    return ofViews(data, contents);
  }
  if (!contents.angles) {
    assumptions.push({ option: 'angles', message: 'the views are evenly spaced from 0° up to 180°' });
    return { from: 0, to: Math.PI };
  }

  const { values, unit: stated, name } = contents.angles;
  const listed = ofViews(values, contents);
  const bad = listed.findIndex((angle) => !Number.isFinite(angle));
  if (bad >= 0) throw badFile(`the angle of view ${bad} in ${name} is ${listed[bad]}; give the angles yourself`);
  let unit: AngleUnit | undefined = angleUnit ?? unitNamedBy(stated);
  if (!unit) {
    unit = guessAngleUnit(listed);
    const why = stated ? `has the unknown unit ${quote(stated)}` : 'names no unit';
    assumptions.push({ option: 'angleUnit', message: `the angles are in ${unit}, though ${name} ${why}` });
  }
  return listed.map((angle) => angle * radiansPer[unit]);
}

/** NeXus has an angle for every frame, flats and darks among them. */
function ofViews(angles: Float64Array, { views: { stack, pages } }: Contents): Float64Array {
  return pages && angles.length === stack.shape[0] ? Float64Array.from(pages, (page) => angles[page]) : angles;
}

export function spreadRange({ from, to, inclusive }: AngleRange, views: number): Float64Array {
  const steps = Math.max(1, inclusive ? views - 1 : views);
  return Float64Array.from({ length: views }, (_, view) => from + ((to - from) * view) / steps);
}
