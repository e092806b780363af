// The exact solution of Burgers' equation, for tests and benchmarks.

/** A periodic start. The antiderivative and the bounds on the magnitude and the slope are without its mean. */
export interface Start {
  readonly value: (x: number) => number;
  readonly mean: number;
  readonly integral: (x: number) => number;
  readonly size: number;
  readonly slope: number;
}

/** mean + Σ amplitude sin(2πkx + phase), from the triples [k, amplitude, phase]. */
export function sines(terms: readonly (readonly number[])[], mean: number = 0): Start {
  const sum = (term: (frequency: number, amplitude: number, phase: number) => number): number =>
    terms.reduce((total, [k, amplitude, phase = 0]) => total + term(2 * Math.PI * k, amplitude, phase), 0);
  return {
    value: (x) => mean + sum((w, a, phase) => a * Math.sin(w * x + phase)),
    mean,
    integral: (x) => -sum((w, a, phase) => (a / w) * Math.cos(w * x + phase)),
    size: sum((_, a) => Math.abs(a)),
    slope: sum((w, a) => Math.abs(a * w)),
  };
}

export const papersStart: Start = sines([
  [1, 1],
  [2, 0.5],
]);

/** u(x, t) = the mean of u₀(y) under the weight exp(−(∫u₀ + (x − y)² / 2t) / 2ν), by the trapezoidal rule. */
export function coleHopf(start: Start, viscosity: number, time: number, x: number): number {
  if (time === 0) return start.value(x);
  if (viscosity * time > 2) return start.mean;
  x -= start.mean * time;
  x -= Math.round(x);
  const reach = Math.min(0.5, start.size * time) + 13 * Math.sqrt(viscosity * time);
  const width = Math.sqrt((2 * viscosity) / (1 / time + start.slope));
  const spacing = Math.min(width / 2, (0.1 * start.size) / start.slope);
  const count = Math.ceil(reach / spacing);
  const exponents = Array.from({ length: 2 * count + 1 }, (_, i) => {
    const offset = (i - count) * spacing;
    return (start.integral(x + offset) + (offset * offset) / (2 * time)) / (2 * viscosity);
  });
  const least = exponents.reduce((a, b) => Math.min(a, b));
  let [sum, mass] = [0, 0];
  exponents.forEach((exponent, i) => {
    if (exponent > least + 45) return;
    const weight = Math.exp(least - exponent);
    sum += weight * start.value(x + (i - count) * spacing);
    mass += weight;
  });
  return sum / mass;
}

/** A solution as the checks need it. */
export interface Solution {
  readonly exponents: { readonly data: ArrayLike<number> };
  evaluate(x: number[]): Float64Array;
}

/**
 * The largest error, on an even grid and on all scales around the poles. `shifted` is what is left of it when the
 * solution may be moved by `shift`.
 */
export function errorOf(
  u: Solution,
  exact: (x: number) => number,
  shift: number = 0,
): { plain: number; shifted: number } {
  const { data } = u.exponents;
  const points = Array.from({ length: 60 }, (_, i) => (i + 0.3) / 60);
  for (let i = 0; i < data.length; i += 2) {
    if (data[i] > 0.3) continue;
    for (const aside of [-0.5, 0, 1]) points.push((aside * data[i] - data[i + 1]) / (2 * Math.PI));
  }
  const [left, values, right] = [-shift, 0, shift].map((by) => u.evaluate(points.map((x) => x + by)));
  const errors = points.map((x, i) => Math.abs(values[i] - exact(x)));
  const shifted = errors.map((error, i) => error - Math.abs(right[i] - left[i]) / 2);
  return { plain: Math.max(...errors), shifted: Math.max(0, ...shifted) };
}

/** The number of places where the solution falls with a slope above 100. */
export function shocksOf(u: Solution): number {
  const cells = 5000;
  const values = u.evaluate(Array.from({ length: cells + 2 }, (_, j) => (j + 0.3) / cells));
  const isSteep = (j: number): boolean => (values[j] - values[j + 1]) * cells > 100;
  return Array.from({ length: cells }, (_, j) => isSteep(j + 1) && !isSteep(j)).filter(Boolean).length;
}
