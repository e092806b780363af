// The exact solutions of the shallow water equations, for tests and benchmarks only.

/** The real part of amplitudes × exp(2πi(m x + n y)). Each amplitude is [re, im], for u, v and eta. */
export interface Mode {
  m: number;
  n: number;
  amplitudes: number[][];
}

/** For a skew 3 × 3 matrix with eigenvalues 0 and ±iω, exp(tL) = 1 + L sin(ωt) / ω + L² (1 − cos ωt) / ω². */
function evolveMode({ m, n, amplitudes }: Mode, f: number, t: number): Mode {
  const [k, l] = [2 * Math.PI * m, 2 * Math.PI * n];
  const rate = ([u, v, eta]: number[][]) => [
    [-f * v[0] - k * eta[1], -f * v[1] + k * eta[0]],
    [f * u[0] - l * eta[1], f * u[1] + l * eta[0]],
    [-k * u[1] - l * v[1], k * u[0] + l * v[0]],
  ];
  const omega = Math.hypot(k, l, f) || 1;
  const [first, second] = [rate(amplitudes), rate(rate(amplitudes))];
  const [a, b] = [Math.sin(omega * t) / omega, (1 - Math.cos(omega * t)) / omega ** 2];
  return { m, n, amplitudes: amplitudes.map((z, i) => z.map((part, j) => part + a * first[i][j] + b * second[i][j])) };
}

export function exactFields(modes: readonly Mode[], coriolis: number, time: number) {
  const evolved = modes.map((mode) => evolveMode(mode, coriolis, time));
  const [u, v, eta] = [0, 1, 2].map((field) => (x: number, y: number) => {
    let sum = 0;
    for (const { m, n, amplitudes } of evolved) {
      const phase = 2 * Math.PI * (m * x + n * y);
      sum += amplitudes[field][0] * Math.cos(phase) - amplitudes[field][1] * Math.sin(phase);
    }
    return sum;
  });
  return { u, v, eta };
}

/** Points that fill the square evenly, and fit no mesh. */
export function scatteredPoints(count: number): [Float64Array, Float64Array] {
  const along = (step: number) => new Float64Array(count).map((_, i) => (i * step) % 1);
  return [along(0.7548776662466927), along(0.5698402909980532)];
}

/** The largest error of any field at the points. */
export function largestError<Name extends string>(
  values: Record<Name, Float64Array>,
  exact: Record<Name, (x: number, y: number) => number>,
  [x, y]: Float64Array[],
): number {
  const errorOf = (name: Name) =>
    values[name].reduce((most, value, i) => Math.max(most, Math.abs(value - exact[name](x[i], y[i]))), 0);
  return Math.max(...(Object.keys(values) as Name[]).map(errorOf));
}
