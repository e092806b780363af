import type { AngleUnit } from './scan.js';

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** The golden angle of a half turn, the tiny golden angles below it, and the two of a whole turn. */
const GOLDEN_STEPS = [
  ...Array.from({ length: 12 }, (_, n) => Math.PI / (GOLDEN_RATIO + n)),
  (2 * Math.PI) / GOLDEN_RATIO,
  (2 * Math.PI) / GOLDEN_RATIO ** 2,
];

/** The unit that a text such as "deg" or "theta (rad)" names, if any. */
export function unitNamedBy(text: string | undefined): AngleUnit | undefined {
  if (/(^|[^a-z])deg(s|rees?)?($|[^a-z])|°/i.test(text ?? '')) return 'degrees';
  return /(^|[^a-z])rad(s|ians?)?($|[^a-z])/i.test(text ?? '') ? 'radians' : undefined;
}

/** The likelier unit of bare angles. A large span alone does not decide, as unwrapped golden angles have one too. */
export function guessAngleUnit(angles: Float64Array): AngleUnit {
  const sorted = angles.slice().sort();
  const span = sorted[sorted.length - 1] - sorted[0];
  // No scan covers so few degrees; in radians it is three turns.
  if (!(span > 20)) return 'radians';
  const step = span / (angles.length - 1);
  // 150 views of 2.4° make a turn, and 2.4 is also a golden angle in radians.
  const isWholeTurns = [span, span + step].some((arc) => Math.abs(arc - 180 * Math.round(arc / 180)) < 1e-3);
  const isEven = sorted.every((angle, i) => Math.abs(angle - sorted[0] - i * step) < 0.02 * step);
  const isGolden = isEven && GOLDEN_STEPS.some((golden) => Math.abs(step / golden - 1) < 1e-4);
  return isGolden && !isWholeTurns ? 'radians' : 'degrees';
}
