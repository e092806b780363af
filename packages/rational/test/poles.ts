// Rational functions for tests, and their values by the definition.
import { complex, PeriodicRational } from '../src/index.js';
import { seededRandom } from '../../core-wasm/test/support.js';

/** Poles at random angles, between `nearest` and 1 from the circle, with terms that peak at up to `height(j)`. */
export function randomFunction(
  count: number,
  nearest: number,
  seed: number,
  height: (j: number) => number = () => 1,
  arc = 2 * Math.PI,
) {
  const random = seededRandom(seed);
  const list = (item: (j: number) => number) => Array.from({ length: count }, (_, j) => item(j));
  const decays = list(() => nearest ** random());
  const part = (j: number) => (2 * random() - 1) * decays[j] * height(j);
  const exponents = complex(
    decays,
    list(() => arc * random()),
  );
  return new PeriodicRational({ constant: random(), residues: complex(list(part), list(part)), exponents });
}

/** Even points, and more around every pole at its own scale. */
export function pointsFor(...functions: PeriodicRational[]) {
  const points = Array.from({ length: 2000 }, (_, j) => (j + 0.3) / 2000);
  for (const {
    exponents: { data },
  } of functions) {
    for (let i = 0; i < data.length; i += 2) {
      for (const k of [-9, -3, -1.5, -0.7, -0.3, 0, 0.2, 0.5, 1, 2, 5])
        points.push((k * data[i] - data[i + 1]) / (2 * Math.PI));
    }
  }
  return points;
}

export function largestGap(a: ArrayLike<number>, b: ArrayLike<number>) {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

export function distance(f: PeriodicRational, g: PeriodicRational) {
  const points = pointsFor(f, g);
  return largestGap(f.evaluate(points), g.evaluate(points));
}

export const kinked = (x: number) => (x <= 0.75 ? Math.sin((4 * Math.PI * x) / 3) : 0);

/**
 * The function of Haut and Beylkin's section 3.1, on their nodes exp(hm). Its Fourier coefficients are
 * ω (1 + exp(2πik · 3/4)) / (ω² − (2πk)²) with ω = 4π/3, and a / (k² − a²) = ∫ sinh(at) exp(−kt) dt.
 */
export function papersExample() {
  const [h, a] = [0.316707, 2 / 3];
  const rows = [0, 0.75].flatMap((x) =>
    Array.from({ length: 213 }, (_, m) => {
      const t = Math.exp(h * (m - 196));
      const weight = (-h * t * (Math.exp((a - 1) * t) * -Math.expm1(-2 * a * t))) / (4 * Math.PI);
      return [x ? 0 : weight, x ? -weight : 0, t, x ? Math.PI / 2 : 0];
    }),
  );
  const column = (k: number) => rows.map((row) => row[k]);
  const parts = { residues: complex(column(0), column(1)), exponents: complex(column(2), column(3)) };
  return new PeriodicRational({ constant: 3 / (2 * Math.PI), ...parts });
}

/** tanh(sin(2π(x − centre)) / width), a pair of shocks, to 1e-12. */
export function shocks(width: number, centre = 0) {
  return (x: number) => Math.tanh(Math.sin(2 * Math.PI * (x - centre)) / width);
}
