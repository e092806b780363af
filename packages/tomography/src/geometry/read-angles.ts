import { invalidArgument, readRealVector, requireFiniteVector } from '@offgrid/core-wasm/internal';
import { quantile } from '../statistics.js';

const PHI = (1 + Math.sqrt(5)) / 2;
/** In half turns: the golden angles of a half and of a full turn, their complements, and the tiny golden angles. */
const GOLDEN_STEPS = [1 / PHI, 2 / PHI, 2 / PHI ** 2, ...Array.from({ length: 14 }, (_, n) => 1 / (PHI + 1 + n))];

/** A private copy of the caller's angles, which must be radians. */
export function readAngles(input: unknown): Float64Array {
  if (input === undefined) throw invalidArgument('the option angles is needed: one for each view, in radians');
  const angles = Float64Array.from(readRealVector(input, 'angles'));
  if (angles.length === 0) throw invalidArgument('angles is empty; give one for each view, in radians');
  requireFiniteVector(angles, 'angles');
  refuseDegrees(angles.slice().sort());
  return angles;
}

function refuseDegrees(sorted: Float64Array): void {
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  if (high - low <= 4 * Math.PI + 0.1) return;
  const gaps = sorted.subarray(1).map((angle, i) => angle - sorted[i]);
  const step = quantile(
    gaps.filter((gap) => gap > 0),
    0.5,
  );
  if (!looksLikeDegrees(high - low, step)) return;
  const [from, to, by] = [low, high, step].map((value) => Number(value.toPrecision(6)));
  throw invalidArgument(
    `angles run from ${from} to ${to} in steps of ${by}, so they look like degrees; multiply by Math.PI / 180 ` +
      '(or, if they are radians, take them modulo 2π)',
  );
}

/** A long span alone proves nothing, since a scan in radians may turn many times. The strongest signs come first. */
function looksLikeDegrees(span: number, step: number): boolean {
  const isMultiple = (value: number, unit: number, slack: number): boolean =>
    value > unit / 2 && Math.abs(value - unit * Math.round(value / unit)) <= slack;
  const covers = (unit: number, slack: number): boolean =>
    isMultiple(span, unit, slack) || isMultiple(span + step, unit, slack);
  const isGolden = (halfTurn: number): boolean =>
    GOLDEN_STEPS.some((golden) => Math.abs(step / (golden * halfTurn) - 1) < 2e-4);

  if (covers(180, 1e-3) || isGolden(180)) return true;
  if (isGolden(Math.PI) || covers(Math.PI, 1e-4)) return false;
  if (span > 725) return isMultiple(step, 0.25, 1e-6);
  return covers(180, 4) || covers(1, 1e-3) || isMultiple(step, 0.05, 2e-5);
}
