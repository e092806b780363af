import { gaussRule, largestMagnitude, tabulate } from '@offgrid/core-wasm/internal';
import { expect, it } from 'vitest';
import { checkForLeaks } from '../../../core-wasm/test/support.js';
import { complex } from '../index.js';
import { expand } from './expansion.js';
import { PeriodicRational } from './periodic-rational.js';
import { truncate } from './truncate.js';

checkForLeaks();

const [PANELS, ORDER] = [64, 24];

/** With no guesses, from spare poles on a ring. */
function fit(f: (x: number) => number, tolerance: number) {
  const { nodes, weights } = gaussRule(ORDER);
  const offsets = tabulate(PANELS * ORDER, (i) => nodes[i % ORDER] / PANELS);
  const origins = tabulate(PANELS, (panel) => panel / PANELS);
  const values = offsets.map((offset, i) => f(origins[Math.floor(i / ORDER)] + offset));
  const rule = { origins, offsets, values, weights: offsets.map((_, i) => weights[i % ORDER] / PANELS) };
  const spares = tabulate(2 * PANELS, (i) => (i % 2 ? (Math.PI * i) / PANELS : 0.25));
  const expansion = expand(rule, { guesses: new Float64Array(), spares }, tolerance, () => undefined);
  expect(expansion.error).toBeLessThan(tolerance);
  const terms = truncate(expansion, tolerance, largestMagnitude(values));
  const [residues, exponents] = [terms.residues, terms.exponents].map((data) =>
    complex(
      data.filter((_, i) => i % 2 === 0),
      data.filter((_, i) => i % 2 === 1),
    ),
  );
  const u = new PeriodicRational({ residues, exponents });
  const points = tabulate(500, (i) => i / 500);
  return { u, error: largestMagnitude(u.evaluate(points).map((value, i) => value - f(points[i]))) };
}

it('finds the poles of a rational function', () => {
  const f = new PeriodicRational({ residues: complex([0.1, 0.3], [0.2, 0]), exponents: complex([0.2, 0.7], [1, -2]) });
  const { u, error } = fit((x) => f.evaluate([x])[0], 1e-11);
  expect(error).toBeLessThan(1e-11);
  const parts = [...u.exponents.data].sort((a, b) => a - b);
  expect(parts).toEqual([-2, 0.2, 0.7, 1].map((part) => expect.closeTo(part, 10)));
});

it('spreads the multiple pole of a trigonometric polynomial until its digits are safe', () => {
  const { error } = fit((x) => Math.sin(2 * Math.PI * x) + Math.cos(8 * Math.PI * x), 1e-12);
  expect(error).toBeLessThan(4e-12);
});
