// Searches for the best correction of each width, oversampling and growth, and prints src/cores/tuned-windows.ts.
// Run it with `pnpm --filter @offgrid/laplace tune`. The NUFFT's corrections will not do: off the real axis they are
// up to a hundred times less accurate than these, which lie between them and a Gaussian.
import { designLifted, termsFor, type LiftedShape } from '../src/cores/design-window.js';
import { measureWindow } from './measure-window.js';

/** The reciprocal of the stretch, and the correction's curvature over a Kaiser–Bessel window's. They hardly interact. */
type Place = readonly [number, number];
type Trial = { place: Place; shape: LiftedShape; error: number; gain: number };

const MOVES = [
  [2, -1],
  [-2, 1],
  [0, 1],
  [0, -1],
  [2, 0],
  [-2, 0],
];

function tryOut(base: Omit<LiftedShape, 'stretch' | 'power'>, place: Place): Trial {
  const stretch = Number((1 / Math.max(0.1, place[0])).toFixed(4));
  const beta = Math.PI * base.width * (1 - 0.5 / base.oversampling) * stretch;
  const shape = { ...base, stretch, power: Number((beta * (1 - place[1] * stretch)).toFixed(3)) };
  const { error, gain } = measureWindow(shape, designLifted(shape, termsFor(shape, shape.growth ? 1e-14 : 1e-15)));
  return { place, shape, error: error || Infinity, gain };
}

function descend(start: Trial): Trial {
  let best = start;
  for (let step = 0.02; step > 0.004;) {
    const before = best;
    for (const [u, v] of MOVES) {
      const trial = tryOut(best.shape, [best.place[0] + u * step, best.place[1] + v * step]);
      if (trial.error < 0.98 * best.error) best = trial;
    }
    if (best === before) step /= 2;
  }
  return best;
}

console.log(
  '// Fitted, and printed by tools/tune-windows.ts: a `LiftedShape`, its largest error, and its largest gain.',
);
console.log(
  'type Row = [oversampling: number, growth: number, width: number, stretch: number, power: number, error: number, gain: number];',
);
console.log('\nexport const tunedWindows: readonly Row[] = [');
for (const oversampling of [1.5, 2, 2.5]) {
  for (const growth of [0, 0.4, 1, 1.8, 2.6, 3.6]) {
    let last: Trial | undefined;
    for (let width = 4 + Math.floor(growth); width <= (growth ? 20 : 16); width++) {
      const best = descend(tryOut({ oversampling, growth, width }, last?.place ?? [1 - growth / 5, 1 + growth / 10]));
      // From here on there is only rounding.
      if (last && best.error > 0.5 * last.error) break;
      last = best;
      const figures = [(1.1 * best.error).toExponential(1), Number(best.gain.toPrecision(2))];
      console.log(`  [${[oversampling, growth, width, best.shape.stretch, best.shape.power, ...figures].join(', ')}],`);
    }
  }
}
console.log('];');
