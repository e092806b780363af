// Attenuated and exponential projections of sums of Gaussians, from closed forms.
import { blobImage, matrix, type Blob } from './gaussians.js';

/** A Gaussian of attenuation. */
export type Cloud = Blob & { height: number };

/** A lopsided body for an image of this size. About `depth` is met along its darkest ray. */
export function cloudsFor(size: number, depth = 2.5): Cloud[] {
  return [
    { x: 0.03 * size, y: -0.02 * size, deviation: 0.075 * size, height: (4 * depth) / size },
    { x: -0.1 * size, y: 0.08 * size, deviation: 0.06 * size, height: (2 * depth) / size },
  ];
}

export function cloudMap(clouds: Cloud[], size: number) {
  const images = clouds.map((cloud) => blobImage([cloud], size).data);
  return matrix(size, size, (row, column) =>
    clouds.reduce((sum, { height }, i) => sum + height * images[i][row * size + column], 0),
  );
}

/** The integral of exp(−u²/2) from z onward, by a series of positive terms. */
function gaussianTail(z: number) {
  if (Math.abs(z) > 8) return z > 0 ? 0 : Math.sqrt(2 * Math.PI);
  let sum = 0;
  for (let n = 1, term = z; Math.abs(term) > 1e-17 * Math.abs(sum); term *= (z * z) / (n += 2)) sum += term;
  return Math.sqrt(Math.PI / 2) - Math.exp((-z * z) / 2) * sum;
}

const inView = <T extends Blob>(blob: T, angle: number) => ({
  ...blob,
  t: blob.x * Math.cos(angle) + blob.y * Math.sin(angle),
  s: blob.y * Math.cos(angle) - blob.x * Math.sin(angle),
});

const bell = (distance: number, deviation: number) => Math.exp(-(distance ** 2) / (2 * deviation ** 2));

/** The inner integral is exact, and the outer one a trapezoidal sum, which for Gaussians is exact to rounding. */
export function attenuatedBlobs(
  blobs: Blob[],
  clouds: Cloud[],
  angles: Float64Array,
  width: number,
  center = width >> 1,
) {
  const rows = Array.from(angles, (angle) => {
    const row = new Float64Array(width);
    const seen = clouds.map((cloud) => inView(cloud, angle));
    const across = seen.map((c) => row.map((_, d) => c.height * c.deviation * bell(d - center - c.t, c.deviation)));
    for (const { t, s, deviation } of blobs.map((blob) => inView(blob, angle))) {
      const profile = row.map((_, d) => (deviation / 2) * bell(d - center - t, deviation));
      for (let u = -7; u <= 7; u += 0.5) {
        const tails = seen.map((cloud) => gaussianTail((s + u * deviation - cloud.s) / cloud.deviation));
        for (let d = 0; d < width; d++) {
          let exponent = (-u * u) / 2;
          for (let c = 0; c < tails.length; c++) exponent -= tails[c] * across[c][d];
          row[d] += profile[d] * Math.exp(exponent);
        }
      }
    }
    return row;
  });
  return matrix(angles.length, width, (view, d) => rows[view][d]);
}

export function exponentialBlobs(blobs: Blob[], mu: number, angles: Float64Array, width: number, center = width >> 1) {
  const seen = Array.from(angles, (angle) => blobs.map((blob) => inView(blob, angle)));
  return matrix(angles.length, width, (view, d) =>
    seen[view].reduce(
      (sum, { t, s, deviation }) =>
        sum +
        Math.sqrt(2 * Math.PI) *
          deviation *
          bell(d - center - t, deviation) *
          Math.exp(mu * s + (mu * deviation) ** 2 / 2),
      0,
    ),
  );
}
