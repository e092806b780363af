import { expect, it } from 'vitest';
import { measureWindow } from '../../tools/measure-window.js';
import { suitableWindows } from './choose-window.js';
import { tunedWindows } from './tuned-windows.js';

it('lists for every window an error that it keeps on a finer mesh of frequencies and offsets', () => {
  for (const [oversampling, width, stretch, power, error, , gain] of tunedWindows) {
    const measured = measureWindow({ oversampling, width, stretch, power }, 251, 15);
    const rounding = 2e-16 * gain;
    expect(measured.error, `width ${width} at ${oversampling}`).toBeLessThan(1.03 * error + rounding);
  }
});

it('has a window for the hardest demands', () => {
  for (const precision of ['single', 'double'] as const) {
    const demand = { precision, tolerance: 1e-300, margin: 100, edgeShares: [1, 1, 1], isOuter: true };
    expect(suitableWindows(demand).length).toBeGreaterThan(0);
  }
});
