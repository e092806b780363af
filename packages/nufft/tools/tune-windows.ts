// Searches for the best correction of each width and oversampling, and prints src/window/tuned-windows.ts.
// Run it with `pnpm --filter @offgrid/nufft tune`.
import type { WindowShape } from '../src/window/window.js';
import { measureWindow } from './measure-window.js';

const oversamplings = [1.2, 1.25, 1.33, 1.4, 1.5, 1.6, 1.7, 1.85, 2, 2.1, 2.25, 2.5, 2.75, 3, 4, 6];

/** The error, with a little of the peak, so that the edge of the band is not given away. */
function badness(shape: WindowShape): number {
  const { error, peak } = measureWindow(shape, 64, 4);
  return error * Math.hypot(1, peak / 10) || Infinity;
}

/** The landscape has narrow valleys: try many starts, and follow the best few down. */
function tune(width: number, oversampling: number): WindowShape {
  const at = (stretch: number, power: number): { shape: WindowShape; value: number } => {
    const shape = { width, oversampling, stretch: Number(stretch.toFixed(4)), power: Number(power.toFixed(3)) };
    return { shape, value: badness(shape) };
  };
  const starts = [-0.5, 0, 0.5, 1].flatMap((power) =>
    Array.from({ length: 25 }, (_, i) => at(1 + (i - 16) / (12 * width), power)),
  );
  const ends = starts
    .sort((a, b) => a.value - b.value)
    .slice(0, 3)
    .map((best) => {
      for (let step = 0.25, moves = 0; step > 0.01 && moves < 40; moves++) {
        const { stretch, power } = best.shape;
        const around = [-1, 0, 1].flatMap((i) =>
          [-1, 0, 1].map((j) => at(stretch + (i * step) / width ** 1.5, power + j * step)),
        );
        const next = around.reduce((a, b) => (b.value < a.value ? b : a));
        if (next.value < 0.995 * best.value) best = next;
        else step /= 2;
      }
      return best;
    });
  return ends.reduce((a, b) => (b.value < a.value ? b : a)).shape;
}

const roundUp = (value: number): number => Number((value * 1.005).toPrecision(3));

console.log(
  '// Fitted, and printed by tools/tune-windows.ts. The columns are those of `WindowShape` and `WindowQuality`.',
);
console.log(
  'type Row = [oversampling: number, width: number, stretch: number, power: number, error: number, peak: number, gain: number];',
);
console.log('\nexport const tunedWindows: readonly Row[] = [');
for (const oversampling of oversamplings) {
  for (let width = 2, error = 1; width <= 16 && error > 3e-15; width++) {
    const shape = tune(width, oversampling);
    const quality = measureWindow(shape);
    error = roundUp(quality.error);
    const row = [
      oversampling,
      width,
      shape.stretch,
      shape.power,
      error.toExponential(),
      roundUp(quality.peak),
      roundUp(quality.gain),
    ];
    console.log(`  [${row.join(', ')}],`);
  }
}
console.log('];');
