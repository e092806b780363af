import { gaussRule } from '@offgrid/core-wasm/internal';
import { expect, it } from 'vitest';
import { CLEARANCE, TIME_NODES, heatKernels, shifts } from './heat-kernels.js';

it('has the symbols of diffusion and of a steady source, as far as a pole at the clearance can tell', () => {
  const times = [...gaussRule(TIME_NODES).nodes, 1];
  heatKernels().forEach(({ heat, advection }, stage) => {
    for (let k = 0.013; k < 20; k += 0.07) {
      const symbolOf = (weights: Float64Array, wave: typeof Math.sin): number =>
        weights.reduce((sum, weight, p) => sum + weight * wave(k * shifts[p]), 0);
      const change = Math.expm1((-k * k * times[stage]) / 2);
      // The Lagrange polynomials in time add up to 1, for which Duhamel's integral has a closed form.
      const source = advection.reduce((sum, weights) => sum + symbolOf(weights, Math.sin), 0);
      const allowed = 5e-12 * Math.exp(CLEARANCE * k);
      expect(Math.abs(symbolOf(heat, Math.cos) - 1 - change)).toBeLessThan(allowed);
      expect(Math.abs(source + (2 * change) / k)).toBeLessThan(allowed);
    }
  });
});
