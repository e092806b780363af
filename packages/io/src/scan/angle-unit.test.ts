import { expect, it } from 'vitest';
import { guessAngleUnit, unitNamedBy } from './angle-unit.js';

const steps = (count: number, step: number, first = 0) =>
  Float64Array.from({ length: count }, (_, i) => first + i * step);
const golden = (Math.PI * (Math.sqrt(5) - 1)) / 2;

it.each([
  ['half a turn', 'degrees', steps(180, 1)],
  ['a tilt series', 'degrees', steps(41, 3, -60)],
  ['a turn in steps that look like a golden angle', 'degrees', steps(150, 2.4)],
  ['unwrapped golden angles', 'degrees', steps(400, (golden * 180) / Math.PI)],
  ['half a turn', 'radians', steps(180, Math.PI / 180)],
  ['two turns backward', 'radians', steps(720, -Math.PI / 180)],
  ['unwrapped golden angles', 'radians', steps(400, golden)],
  ['golden angles of a whole turn', 'radians', steps(400, 2 * Math.PI - 2 * golden)],
])('takes %s for %s', (_, unit, angles) => {
  expect(guessAngleUnit(angles)).toBe(unit);
});

it('finds a unit in a label, but not inside another word', () => {
  const labels = ['deg', 'Degrees', 'angle_deg', 'θ (°)', 'rad', 'theta [radians]', 'mrad', 'gradient', ''];
  expect(labels.map(unitNamedBy).join()).toBe('degrees,degrees,degrees,degrees,radians,radians,,,');
});
