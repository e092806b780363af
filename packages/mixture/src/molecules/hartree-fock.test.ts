import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure } from '../../../core-wasm/test/support.js';
import { hartreeFock, solvePoisson, useThreads, type HartreeFockOptions } from '../index.js';

checkForLeaks();

const at = (charge: number, ...position: number[]) => ({ charge, position });
const atom = (charge: number) => [at(charge, 0, 0, 0)];
const pair = (a: number, b: number, distance: number) => [at(a, 0, 0, -distance / 2), at(b, 0, 0, distance / 2)];
const helium = { nuclei: atom(2), electrons: 2 };
const expectWithin = (actual: number, expected: number, bound: number) =>
  expect(Math.abs(actual - expected)).toBeLessThan(bound);

describe('hartreeFock', () => {
  // The published limits of the method.
  it.each([
    ['He', atom(2), 2, -2.8616799956],
    ['H⁻', atom(1), 2, -0.4879297344],
    ['Li⁺', atom(3), 2, -7.2364152015],
    ['Be²⁺', atom(4), 2, -13.6112994306],
    ['Li⁻', atom(3), 4, -7.4282320606],
    ['Be', atom(4), 4, -14.573023168],
    ['H₂', pair(1, 1, 1.4), 2, -1.1336295715],
    ['H₃⁺', [at(1, 0, 0, 0), at(1, 1.65, 0, 0), at(1, 0.825, 0, 0.825 * Math.sqrt(3))], 2, -1.300372],
  ])('gives the energy of %s to the default tolerance', (_, nuclei, electrons, energy) => {
    expectWithin(hartreeFock({ nuclei, electrons }).totalEnergy, energy, 1e-6);
  });

  // By PySCF 2.15, in even-tempered sets of 130 to 174 functions up to f. A basis set can only raise the energy.
  it.each([
    ['H₂ at 0.5', pair(1, 1, 0.5), -0.4866787, 1e-6],
    ['H₂ at 5', pair(1, 1, 5), -0.85940107, 1e-6],
    ['H₂ at 10', pair(1, 1, 10), -0.76810175, 1e-6],
    ['HeH⁺ at 3', pair(1, 2, 3), -2.87544771, 1e-5],
    ['a scalene H₃⁺', [at(1, 0.1, -0.2, 0.3), at(1, 1.2, 0.7, -0.4), at(1, -0.9, 1.5, 1.1)], -1.24864517, 1e-5],
  ])('lies just below the energy in a large basis set, for %s', (_, nuclei, energy, gap) => {
    const { totalEnergy } = hartreeFock({ nuclei, electrons: 2 });
    expect(totalEnergy).toBeLessThan(energy);
    expect(totalEnergy).toBeGreaterThan(energy - gap);
  });

  it('is closer than the thesis to its references for HeH⁺ and LiH', () => {
    expectWithin(hartreeFock({ nuclei: pair(1, 2, 1.4), electrons: 2 }).orbitalEnergies[0], -1.6605437, 1e-6);
    const { orbitalEnergies, totalEnergy } = hartreeFock({ nuclei: pair(3, 1, 3.15), electrons: 4 });
    expectWithin(orbitalEnergies[0], -2.451763, 1e-6);
    expectWithin(orbitalEnergies[1], -0.297823, 1e-6);
    expectWithin(totalEnergy, -7.9869364, 1e-6);
  });

  it.each([0.5, 1e-2, 1e-4, 1e-9])('meets a tolerance of %f', (tolerance) => {
    expectWithin(hartreeFock({ ...helium, tolerance }).totalEnergy, -2.8616799956, tolerance);
  });

  it('follows the series in 1 / Z for two electrons on a heavy nucleus', () => {
    const z = 92;
    const series = -z * z + (5 * z) / 8 - 0.11100317 - 0.00105525 / z;
    expectWithin(hartreeFock({ nuclei: atom(z), electrons: 2 }).totalEnergy, series, 1e-6);
  });

  it('fills the p orbitals of neon', () => {
    const { totalEnergy, orbitalEnergies } = hartreeFock({ nuclei: atom(10), electrons: 10, tolerance: 1e-2 });
    expectWithin(totalEnergy, -128.547098, 1e-2);
    for (const energy of orbitalEnergies.slice(2)) expectWithin(energy, -0.85041, 1e-2);
  });

  it('gives the same energy however a molecule is turned and however far it is moved', () => {
    const vector = (most: number) => fc.array(fc.integer({ min: -most, max: most }), { minLength: 3, maxLength: 3 });
    const property = fc.property(
      vector(9).filter((v) => v.some(Boolean)),
      vector(1e7),
      (axis, place) => {
        const other = place.map((x, k) => x + (1.4 * axis[k]) / Math.hypot(...axis));
        const { totalEnergy, orbitals } = hartreeFock({
          nuclei: [at(1, ...place), at(1, ...other)],
          electrons: 2,
          tolerance: 1e-5,
        });
        expectWithin(totalEnergy, -1.1336295715, 1e-5);
        const [first, second] = orbitals[0].evaluate([place, other]);
        expectWithin(first / second, 1, 0.02);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 4 });
  });

  it('shares the pair between far protons, so that the energy follows −1 / 2R', () => {
    const [near, far] = [100, 1e5].map(
      (r) => hartreeFock({ nuclei: pair(1, 1, r), electrons: 2 }).totalEnergy + 0.5 / r,
    );
    expectWithin(near, far, 1e-6);
    expect(far).toBeLessThan(-0.7);
  });

  it('tends to helium when two protons meet, and to helium in a field when HeH⁺ parts', () => {
    expectWithin(hartreeFock({ nuclei: pair(1, 1, 1e-4), electrons: 2 }).totalEnergy - 1e4, -2.86168, 1e-6);
    const polarized = -2.8616799956 - 1.3222 / (2 * 15 ** 4);
    expectWithin(hartreeFock({ nuclei: pair(1, 2, 15), electrons: 2 }).totalEnergy, polarized, 1e-6);
  });

  it('gives orthonormal orbitals', () => {
    const { orbitals } = hartreeFock({ nuclei: pair(3, 1, 3), electrons: 4, tolerance: 1e-3 });
    orbitals.forEach((a, i) => orbitals.forEach((b, j) => expectWithin(a.innerProduct(b), +(i === j), 1e-10)));
  });

  it("gives an orbital whose own repulsion, by Poisson's equation, is 2ε − E", () => {
    const { orbitals, orbitalEnergies, totalEnergy } = hartreeFock(helium);
    const density = orbitals[0].multiply(orbitals[0]);
    const repulsion = 4 * Math.PI * solvePoisson(density, { tolerance: 1e-8 }).innerProduct(density);
    expectWithin(repulsion, 2 * orbitalEnergies[0] - totalEnergy, 1e-7);
    expectWithin(orbitals[0].evaluate([[0, 0, 0]])[0], Math.sqrt(3.59592 / 2), 3e-3);
  });

  it('gives the same digits on two threads', async () => {
    const solve = () => hartreeFock({ nuclei: pair(3, 1, 3), electrons: 4, tolerance: 1e-3 }).totalEnergy;
    const alone = solve();
    await useThreads(2);
    const together = solve();
    await useThreads(1);
    expect(together).toBe(alone);
  });

  it('reports progress, and stops on a signal', () => {
    const fractions: number[] = [];
    hartreeFock({ ...helium, onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
    const controller = new AbortController();
    const onProgress = (fraction: number) => fraction > 0.1 && controller.abort();
    expectFailure(() => hartreeFock({ ...helium, onProgress, signal: controller.signal }), 'aborted', /signal/);
  });

  it('says so when the electrons are not bound, or the iterations run out', () => {
    expectFailure(() => hartreeFock({ nuclei: atom(2), electrons: 4 }), 'not-converged', /do not bind 4 electrons/);
    expectFailure(() => hartreeFock({ nuclei: atom(0.7), electrons: 2 }), 'not-converged', /do not bind 2 electrons/);
    expectFailure(
      () => hartreeFock({ ...helium, maxIterations: 2 }),
      'not-converged',
      /after 2 iterations.*maxIterations/,
    );
  });

  it.each([
    [{ electrons: 3 }, /electrons is 3, which is odd/],
    [{ electrons: 0 }, /electrons must be a whole number/],
    [{ electrons: 30 }, /charge of 2.*do not bind 30 electrons/],
    [{ nuclei: [] }, /at least one/],
    [{ nuclei: pair(1, 1, 0) }, /nuclei\[0\] and nuclei\[1\] coincide/],
    [{ nuclei: pair(1, 1, 1e9) }, /solve each part alone/],
    [{ nuclei: atom(-2) }, /nuclei\[0\].charge must be greater than 0/],
    [{ nuclei: [at(2, 0, 0)] }, /position must be \[x, y, z\]/],
    [{ nuclei: [at(2, 0, NaN, 0)] }, /position\[1\] must be a finite number/],
    [{ nuclei: [null] }, /nuclei\[0\]/],
    [{ tolerance: 1e-12 }, /below the floor of 1e-9/],
    [{ electron: 2 }, /did you mean .electrons/],
  ])('refuses %j', (change, message) => {
    expectFailure(() => hartreeFock({ ...helium, ...change } as HartreeFockOptions), 'invalid-argument', message);
  });

  it('refuses a large molecule at once', () => {
    expectFailure(() => hartreeFock({ nuclei: atom(54), electrons: 54 }), 'too-large', /at most 32 and 36/);
  });
});
