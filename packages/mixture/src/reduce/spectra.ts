import { Scope, asMatrix, kernels, normalFrom, seededRandom } from '@offgrid/core-wasm/internal';
import { tabulate, tasksFor, type Matrix } from '@offgrid/core-wasm/internal';
import { Frame } from '../terms/frame.js';
import { Shape, logVolumes } from '../terms/small-matrices.js';
import { forms, packCovariance, packedWidthOf, type Terms } from '../terms/terms.js';

/** The terms whose spectra the frequencies are drawn from. */
const HOSTS = 32;
/** In one dimension, a spectrum has fallen to 1e-14 this many of its standard deviations out. */
const REACH = 8;
const COLUMNS_IN_TASK = 32;

/**
 * The Fourier transforms of the Gaussians, scaled to norm 1, as columns of `rows` real samples (a multiple of 4).
 *
 * Yang's Algorithm 4 spaces the frequencies logarithmically on a line. Here terms of every width take turns to place
 * one within their own spectrum, which does the same on a line and works in any dimension. The radii are evenly spaced,
 * since the last digits lie far out, and each sample is weighted by the inverse of the samples' density there.
 */
export function sampleSpectra(scope: Scope, terms: Terms, rows: number): Matrix {
  using scratch = new Scope();
  const { dimension: d, means } = terms;
  const count = terms.weights.length;
  const volumes = logVolumes(terms);
  const stride = 1 + d + packedWidthOf(terms);
  const records = scratch.allocate(Float64Array, count * stride);
  const { origin } = new Frame(terms);
  for (let j = 0; j < count; j++) {
    records[j * stride] = volumes[j] / 2;
    for (let k = 0; k < d; k++) records[j * stride + 1 + k] = means[j * d + k] - origin[k];
    packCovariance(terms, j, records, j * stride + 1 + d);
  }
  const pairs = rows / 4;
  const frequencies = scratch.copy(Float64Array, drawFrequencies(terms, volumes, pairs));
  const target = scope.allocate(Float64Array, rows * count);
  kernels.double.mixtureSpectra(
    {
      records,
      frequencies,
      target,
      count,
      chunk: COLUMNS_IN_TASK,
      pairs,
      dimension: d,
      form: forms.indexOf(terms.form),
    },
    tasksFor(count, COLUMNS_IN_TASK),
  );
  return asMatrix(target, rows, count, false);
}

/** As native/mixture/samples.c reads them. */
function drawFrequencies(terms: Terms, volumes: Float64Array, pairs: number): Float64Array {
  const d = terms.dimension;
  const hosts = chooseHosts(volumes).map((term) => ({ shape: new Shape(terms).of(term), volume: volumes[term] }));
  const reach = REACH + Math.sqrt(d - 1) / 2;
  const random = seededRandom(pairs);
  const packed = new Float64Array(2 * pairs * (1 + d));
  for (let i = 0; i < 2 * pairs; i++) {
    const direction = tabulate(d, () => normalFrom(random));
    const stretch = (reach * (i + 0.5)) / (2 * pairs) / Math.hypot(...direction);
    const xi = direction.map((part) => stretch * part);
    const owner = hosts[Math.floor(((i * 0.618034) % 1) * hosts.length)];
    owner.shape.colorFrequency(xi);
    // Evenly spaced radii r have the density r^(1 − d).
    const logs = hosts.map((host) => {
      const radius = Math.sqrt(host.shape.spread(xi));
      return host === owner || radius < reach ? host.volume - (d - 1) * Math.log(radius) : -Infinity;
    });
    const top = Math.max(...logs);
    const logDensity = top + Math.log(logs.reduce((sum, log) => sum + Math.exp(log - top), 0));
    const start = (i >> 1) * 2 * (1 + d) + (i & 1);
    packed[start] = -logDensity / 2;
    xi.forEach((part, k) => (packed[start + 2 * (k + 1)] = part));
  }
  return packed;
}

/** Terms whose volumes are evenly spaced in their logarithm, and as many that are evenly spaced in rank. */
function chooseHosts(volumes: Float64Array): number[] {
  const order = [...volumes.keys()].sort((a, b) => volumes[a] - volumes[b]);
  const [least, most] = [volumes[order[0]], volumes[order[order.length - 1]]];
  return Array.from({ length: HOSTS / 2 }, (_, i) => {
    const share = i / (HOSTS / 2);
    const byVolume = order.findLast((term) => volumes[term] <= least + share * (most - least)) ?? order[0];
    return [byVolume, order[Math.floor(share * order.length)]];
  }).flat();
}
