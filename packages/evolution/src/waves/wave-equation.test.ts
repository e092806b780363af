import { describe, expect, it } from 'vitest';
import { useThreads } from '@offgrid/core-wasm';
import { checkForLeaks, expectFailure, relativeError } from '../../../core-wasm/test/support.js';
import { largestError, scatteredPoints } from '../../test/fourier-modes.js';
import { fourierWaves } from '../../test/fourier-waves.js';
import { WaveEquation } from './wave-equation.js';

checkForLeaks();

const [sin, cos] = [Math.sin, Math.cos].map((f) => (turns: number) => f(2 * Math.PI * turns));
// Neither symmetric nor a product.
const speed = (x: number, y: number) => 1 + 0.06 * sin(x) + 0.04 * cos(x + y + 0.1);
const start = {
  u: (x: number, y: number) => 2 + sin(x) * cos(y + 0.2),
  ut: (x: number, y: number) => 0.5 + 3 * cos(y),
};

describe('WaveEquation', () => {
  it.each([0.01, 1, 340])('moves a plane wave at the speed %d, on a level that rises', (c) => {
    const at = (t: number) => ({
      u: (x: number, y: number) => 1 + c * t + sin(x - 2 * y - Math.sqrt(5) * c * t),
      ut: (x: number, y: number) => c - 2 * Math.PI * Math.sqrt(5) * c * cos(x - 2 * y - Math.sqrt(5) * c * t),
    });
    using waves = new WaveEquation({ elements: 3, order: 16, speed: c === 1 ? () => c : c, step: 1.3 / c });
    const points = scatteredPoints(200);
    const { u, ut } = waves.evaluate(waves.advance(waves.project(at(0))), points);
    expect(largestError({ u }, at(waves.step), points)).toBeLessThan(3e-9);
    expect(largestError({ ut }, at(waves.step), points)).toBeLessThan(14 * c * 1e-9);
  });

  it('matches Fourier collocation where the speed varies, and keeps the energy', () => {
    const exact = [0.25, 0.6].map((time) => fourierWaves(speed, start, time, 32));
    for (const [elements, order] of [
      [5, 15],
      [4, 16],
    ]) {
      using waves = new WaveEquation({ elements, order, speed, step: 0.6 });
      const initial = waves.project(start);
      const states = [waves.sample(initial, [0.25])[0], waves.advance(initial)];
      states.forEach((state, k) => {
        const { u, ut } = waves.evaluate(state, exact[k].points);
        expect(relativeError(u, exact[k].u)).toBeLessThan(1e-9);
        expect(relativeError(ut, exact[k].ut)).toBeLessThan(1e-9);
        expect(waves.energy(state) / waves.energy(initial)).toBeCloseTo(1, 8);
      });
    }
  });

  it('works on one element, and gives the same bits on any number of threads', async () => {
    const run = (elements: number, order: number) => {
      using waves = new WaveEquation({ elements, order, speed, step: 0.5, tolerance: 1e-3 });
      return waves.evaluate(waves.advance(waves.project(start)), exact.points).u;
    };
    const exact = fourierWaves(speed, start, 0.5, 16);
    expect(relativeError(run(1, 20), exact.u)).toBeLessThan(1e-3);
    const alone = run(3, 9);
    await useThreads(2);
    try {
      expect(run(3, 9)).toEqual(alone);
    } finally {
      await useThreads(1);
    }
  });

  it('stays stable for 300 steps', () => {
    using waves = new WaveEquation({ elements: 3, order: 12, speed, step: 1, tolerance: 1e-6 });
    let state = waves.project(start);
    const energy = waves.energy(state);
    for (let step = 0; step < 300; step++) state = waves.advance(state);
    expect(Math.abs(waves.energy(state) / energy - 1)).toBeLessThan(300 * 2e-6);
  });

  it('takes a level surface, which has no energy, as resolved', () => {
    using waves = new WaveEquation({ elements: 2, order: 12, speed: 1, step: 1 });
    const later = waves.advance(waves.project({ u: () => 5 }));
    expect(later.unresolved).toBeLessThan(1e-9);
    expect(waves.evaluate(later, [0.3, 0.4]).u[0]).toBeCloseTo(5, 8);
  });

  it('reports waves that grow too short for the mesh, even with a bandwidth that lets them through', () => {
    const slowing = (x: number) => (1 + 0.9 * cos(x)) ** -0.5;
    using waves = new WaveEquation({
      elements: 3,
      order: 12,
      speed: slowing,
      step: 0.5,
      bandwidth: 300,
      onWarning() {},
    });
    const state = waves.project({ u: (x, y) => cos(y) });
    expectFailure(() => waves.advance(state), 'invalid-argument', /mesh cannot resolve the waves that the step made/);
  });

  it.each([
    [0, /speed must be greater than 0/],
    [-1, /speed must be greater than 0/],
    [undefined, /speed must be a positive number or a function/],
    [(x: number) => cos(x), /speed\(0.2\d+, 0\) is -.*positive everywhere/],
    [() => NaN, /is NaN; it must be positive/],
    [() => Infinity, /must be a finite number/],
    [(x: number) => 1 + x, /mesh cannot resolve speed.*periodic/],
    [(x: number) => (Math.abs(x - 0.4) < 0.2 ? 1 : 2), /mesh cannot resolve speed/],
  ])('refuses the speed %s', (bad, message) => {
    expectFailure(
      () => new WaveEquation({ elements: 2, order: 16, speed: bad as never, step: 1 }),
      'invalid-argument',
      message,
    );
  });

  it('refuses a mesh whose solvers cannot fit, and too high an order', () => {
    expectFailure(() => new WaveEquation({ elements: 32, order: 16, speed, step: 1 }), 'too-large', /32 × 32.*GB/);
    expectFailure(() => new WaveEquation({ elements: 1, order: 40, speed, step: 1 }), 'invalid-argument', /at most 32/);
  });
});
