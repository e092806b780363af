// The periodogram as it is defined, by the normal equations: in doubles, and in 600-bit fixed point for where those fail.

export interface Curve {
  times: ArrayLike<number>;
  values: ArrayLike<number>;
  errors: ArrayLike<number>;
}

/** The closed form for one harmonic. It needs a frequency at which the phases are spread out. */
export function directPower({ times, values, errors }: Curve, frequency: number) {
  let [w, y, yy, c, s, cc, cs, yc, ys] = Array<number>(9).fill(0);
  for (let j = 0; j < times.length; j++) {
    const [weight, value] = [errors[j] ** -2, values[j] - values[0]];
    const phase = 2 * Math.PI * frequency * (times[j] - times[0]);
    const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
    w += weight;
    y += weight * value;
    yy += weight * value * value;
    c += weight * cos;
    s += weight * sin;
    cc += weight * cos * cos;
    cs += weight * cos * sin;
    yc += weight * value * cos;
    ys += weight * value * sin;
  }
  const [CC, SS, CS] = [cc - (c * c) / w, w - cc - (s * s) / w, cs - (c * s) / w];
  const [YY, YC, YS] = [yy - (y * y) / w, yc - (y * c) / w, ys - (y * s) / w];
  return (SS * YC * YC + CC * YS * YS - 2 * CS * YC * YS) / (YY * (CC * SS - CS * CS));
}

const BITS = 600n;
const ONE = 1n << BITS;
const fixed = (x: number) => BigInt(Math.round(x * 2 ** 200)) << (BITS - 200n);
const times = (a: bigint, b: bigint) => (a * b) >> BITS;

function arctanOfInverse(n: bigint) {
  let sum = 0n;
  for (let k = 1n, power = ONE / n; power !== 0n; k += 2n, power /= -n * n) sum += power / k;
  return sum;
}
const TWO_PI = 32n * arctanOfInverse(5n) - 8n * arctanOfInverse(239n);

function cosAndSin(turns: bigint) {
  const x = times(turns % ONE, TWO_PI);
  const parts = [0n, 0n, 0n, 0n];
  for (let k = 0, term = ONE; term !== 0n; term = times(term, x) / BigInt(++k)) parts[k % 4] += term;
  return [parts[0] - parts[2], parts[1] - parts[3]];
}

/** Eliminates the model's columns from the Gram matrix of [1, cos, sin, …, y]; what is left of y·y is χ². */
export function exactPower(curve: Curve, frequency: number, harmonics = 1) {
  const size = 2 * harmonics + 2;
  const gram = Array.from({ length: size }, () => Array<bigint>(size).fill(0n));
  for (let j = 0; j < curve.times.length; j++) {
    const [cos, sin] = cosAndSin(times(fixed(frequency), fixed(curve.times[j])));
    const row = [ONE, cos, sin];
    while (row.length < size - 1) {
      const [c, s] = row.slice(-2);
      row.push(times(c, cos) - times(s, sin), times(s, cos) + times(c, sin));
    }
    row.push(fixed(curve.values[j]));
    const weight = fixed(curve.errors[j] ** -2);
    row.forEach((a, m) => row.forEach((b, n) => (gram[m][n] += times(times(a, weight), b))));
  }
  const left = [];
  for (let k = 0; k < size - 1; k++) {
    const isIndependent = gram[k][k] > 1n << 60n;
    for (let m = k + 1; isIndependent && m < size; m++) {
      for (let n = k + 1; n < size; n++) gram[m][n] -= (gram[m][k] * gram[k][n]) / gram[k][k];
    }
    left.push(gram[size - 1][size - 1]);
  }
  return 1 - Number((left[size - 2] << 60n) / left[0]) / 2 ** 60;
}
