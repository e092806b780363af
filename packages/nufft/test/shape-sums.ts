// Closed forms of the transforms of shapes, by other formulas than the package's.
import type { Ellipse, Shape } from '../src/index.js';

type Z = [number, number];

const times = (a: Z, b: Z): Z => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const sinc = (t: number) => (t === 0 ? 1 : Math.sin(Math.PI * t) / (Math.PI * t));

/** exp(−2πi t). */
export function wave(t: number): Z {
  const angle = -2 * Math.PI * (t - Math.round(t));
  return [Math.cos(angle), Math.sin(angle)];
}

/** The mean of exp(−2πi t) over a triangle, at whose corners t is 0, a and b: a second divided difference. */
function meanOverTriangle(a: number, b: number): Z {
  const [p, q, r] = [0, a, b].sort((s, t) => s - t);
  if (r - p > 0.2) {
    const [upper, lower] = [wave((q + r) / 2), wave((p + q) / 2)];
    const difference = [0, 1].map((part) => upper[part] * sinc(r - q) - lower[part] * sinc(q - p)) as Z;
    return times(difference, [0, 1 / (Math.PI * (r - p))]);
  }
  const sum: Z = [0, 0];
  let factor: Z = [1, 0];
  for (let n = 0, symmetric = 1; n < 25; n++, symmetric = symmetric * a + b ** n) {
    sum[0] += factor[0] * symmetric;
    sum[1] += factor[1] * symmetric;
    factor = times(factor, [0, (-2 * Math.PI) / (n + 3)]);
  }
  return sum;
}

function ofRing(v: ArrayLike<number>, m: number, n: number): Z {
  if (v.length === 8 && v[1] === v[3] && v[2] === v[4] && v[5] === v[7] && v[6] === v[0]) {
    const [w, h] = [v[4] - v[0], v[5] - v[1]];
    return times(wave(m * (v[0] + w / 2) + n * (v[1] + h / 2)), [Math.abs(w * h) * sinc(m * w) * sinc(n * h), 0]);
  }
  const sum: Z = [0, 0];
  let total = 0;
  for (let i = 2; i + 2 < v.length; i += 2) {
    const [ax, ay, bx, by] = [v[i] - v[0], v[i + 1] - v[1], v[i + 2] - v[0], v[i + 3] - v[1]];
    const area = (ax * by - ay * bx) / 2;
    const mean = meanOverTriangle(m * ax + n * ay, m * bx + n * by);
    sum[0] += area * mean[0];
    sum[1] += area * mean[1];
    total += area;
  }
  return times(times(sum, wave(m * v[0] + n * v[1])), [Math.sign(total), 0]);
}

/** Jₙ(x), from Bessel's integral. */
export function besselJ(order: number, x: number) {
  const count = Math.ceil(Math.abs(x)) + 40;
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const t = (Math.PI * (i + 0.5)) / count;
    sum += Math.cos(order * t - x * Math.sin(t));
  }
  return sum / count;
}

function ofEllipse({ center, radius, angle = 0 }: Ellipse, m: number, n: number): Z {
  const [a, b] = typeof radius === 'number' ? [radius, radius] : radius;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const x = 2 * Math.PI * Math.hypot(a * (m * cos + n * sin), b * (n * cos - m * sin));
  const airy = x < 1 ? besselJ(0, x) + besselJ(2, x) : (2 * besselJ(1, x)) / x;
  return times(wave(m * center[0] + n * center[1]), [Math.PI * a * b * airy, 0]);
}

/** The transform of shapes inside the unit square at the listed frequencies, interleaved. */
export function closedForm(shapes: readonly Shape[], [ms, ns]: readonly ArrayLike<number>[]) {
  const result = new Float64Array(2 * ms.length);
  for (let k = 0; k < ms.length; k++) {
    const lost = [0, 0];
    const add = (term: Z) =>
      term.forEach((part, i) => {
        const sum = result[2 * k + i] + part;
        lost[i] += part - (sum - result[2 * k + i]);
        result[2 * k + i] = sum;
      });
    for (const shape of shapes) {
      const { value = 1 } = shape;
      const z: Z = typeof value === 'number' ? [value, 0] : [value.re, value.im];
      if ('center' in shape) add(times(z, ofEllipse(shape, ms[k], ns[k])));
      else {
        add(times(z, ofRing(shape.vertices as number[], ms[k], ns[k])));
        for (const hole of shape.holes ?? []) add(times([-z[0], -z[1]], ofRing(hole as number[], ms[k], ns[k])));
      }
    }
    result[2 * k] += lost[0];
    result[2 * k + 1] += lost[1];
  }
  return result;
}

/** The frequencies of a block of modes, in the order of the result. */
export function blockOf([rows, columns]: readonly number[], center: readonly number[] = [0, 0]): [number[], number[]] {
  const each = (at: (i: number) => number) => Array.from({ length: rows * columns }, (_, i) => at(i));
  return [
    each((i) => center[0] + Math.floor(i / columns) - (rows >> 1)),
    each((i) => center[1] + (i % columns) - (columns >> 1)),
  ];
}

export function largestError(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  let largest = 0;
  for (let i = 0; i < expected.length; i += 2) {
    largest = Math.max(largest, Math.hypot(actual[i] - expected[i], actual[i + 1] - expected[i + 1]));
  }
  return largest;
}
