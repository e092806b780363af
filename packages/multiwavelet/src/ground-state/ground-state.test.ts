import { expect, it } from 'vitest';
import { checkForLeaks, expectFailure } from '../../../core-wasm/test/support.js';
import { groundState } from '../index.js';
import { cube, errorsOf, radial } from '../internal.js';

checkForLeaks();

it("gives hydrogen's energy and wavefunction", () => {
  const { energy, wavefunction, history } = groundState((x, y, z) => -1 / Math.hypot(x, y, z), {
    box: cube(3, -20, 20),
  });
  using psi = wavefunction;
  expect(Math.abs(energy + 0.5)).toBeLessThan(1e-6);
  expect(history.at(-1)?.energy).toBe(energy);
  expect(
    errorsOf(
      psi,
      radial([0, 0, 0], (s) => Math.exp(-Math.sqrt(s)) / Math.sqrt(Math.PI)),
    ).mean,
  ).toBeLessThan(2e-6);
});

// The well −λ(λ + 1)/2 sech²x has λ bound states, and the lowest is at −λ²/2.
it.each([0.5, 1, 4, 12])('finds the lowest state of a Pöschl–Teller well with λ = %d', (lambda) => {
  const well = (x: number) => (-lambda * (lambda + 1)) / 2 / Math.cosh(x - 1.3) ** 2;
  const { energy, wavefunction } = groundState(well, { box: [[-50, 50]], tolerance: 1e-9 });
  using psi = wavefunction;
  expect(Math.abs(energy / (-(lambda ** 2) / 2) - 1)).toBeLessThan(1e-9);
  expect(psi.norm()).toBeCloseTo(1, 12);
  expect(psi.integral()).toBeGreaterThan(0);
});

it.each([1, 2])('takes a potential that confines, in %i dimensions', (dimensions) => {
  const spring = radial([0.3, -0.2].slice(0, dimensions), (s) => s / 2);
  const { energy, wavefunction } = groundState(spring, { box: cube(dimensions, -6, 6), tolerance: 1e-5 });
  wavefunction.dispose();
  expect(Math.abs(energy - dimensions / 2)).toBeLessThan(1e-5);
});

it.each([-5, 1000])('moves with a constant of %d in the potential', (constant) => {
  const { energy, wavefunction } = groundState((x) => constant - 1 / Math.cosh(x) ** 2, { box: [[-30, 30]] });
  wavefunction.dispose();
  expect(Math.abs(energy - (constant - 0.5))).toBeLessThan(1e-6);
});

it('finds the deeper of two wells that are nearly alike', () => {
  const wells = (x: number) => -3 / Math.cosh(x - 6) ** 2 - 3.1 / Math.cosh(x + 6) ** 2;
  const { energy, wavefunction } = groundState(wells, { box: [[-25, 25]] });
  wavefunction.dispose();
  expect(energy).toBeCloseTo(-((Math.sqrt(1 + 8 * 3.1) - 1) ** 2) / 8, 6);
});

it('crosses a barrier that is higher than the faces', () => {
  // The potential ψ″/2ψ has the state ψ at energy 0. This ψ has a deep notch in its middle.
  const slope = (x: number) => -Math.tanh(x) + 18 * x * Math.exp(-3 * x * x);
  const bend = (x: number) => -1 / Math.cosh(x) ** 2 + 18 * (1 - 6 * x * x) * Math.exp(-3 * x * x);
  const potential = (x: number) => (bend(x) + slope(x) ** 2) / 2;
  const { energy, wavefunction } = groundState(potential, { box: [[-18, 18]], tolerance: 1e-5 });
  wavefunction.dispose();
  expect(Math.abs(energy)).toBeLessThan(1e-5);
});

it('does not pass an excited state off as the lowest', () => {
  const options = { box: [[-20, 20]], guess: (x: number) => Math.tanh(x) / Math.cosh(x), tolerance: 1e-4 };
  expectFailure(() => groundState((x) => -3 / Math.cosh(x) ** 2, options), 'not-converged', /excited state/);
});

it('says why it finds no state', () => {
  const box = [[-20, 20]];
  const well = (x: number) => -Math.exp(-x * x);
  expectFailure(() => groundState((x) => -well(x), { box }), 'not-converged', /binds no state/);
  expectFailure(() => groundState(() => 0, { box }), 'not-converged', /binds no state/);
  expectFailure(() => groundState(well, { box, maxIterations: 2 }), 'not-converged', /after 2 iterations/);
  expectFailure(() => groundState(well, { box, guess: () => 0 }), 'invalid-argument', /guess is 0/);
  expectFailure(() => groundState(Math.sqrt, { box }), 'invalid-argument', /^potential\(-.*NaN/);
});
