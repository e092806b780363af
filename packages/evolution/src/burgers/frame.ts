// Coordinates that move with the sharp features. In them a shock hardly changes, so a step need not be short.
import { clamp, sumOfProducts } from '@offgrid/core-wasm/internal';
import { DEGREE, NODES, element, onElements, unshare } from './element.js';
import { lengthsOf, type Mesh } from './mesh.js';
import { wrapped, type Pole } from './poles.js';

/** What the kernels need to move a mesh with its anchors. Each array has a part for each anchor. */
export interface Frame {
  /** The share of the anchor's motion that each edge takes. */
  readonly blends: Float64Array;
  /** Weights for the nodes' values. Their sum changes if the feature slips against the mesh. */
  readonly probes: Float64Array;
  /** At the start of the step. */
  readonly speeds: number[];
}

/** A pole belongs to the feature of a nearer one, if that lies within this many times its own depth. */
const REACH = 3;
/** Relative to the solution's size, the least height of an anchor. */
const FAINTEST = 1e-5;
/** This share of the way to the next anchor moves rigidly. */
const RIGID = 0.15;
/** How many of its depths to each side an anchor watches. */
const WINDOW = 5;

/** The leading pole of each feature that could move a fair part of its width in `travel`, ordered by place. */
export function anchorsOf(poles: readonly Pole[], size: number, travel: number): Pole[] {
  const anchors: Pole[] = [];
  for (const pole of poles) {
    if (pole.depth > Math.min(0.1, 10 * travel) || pole.height < FAINTEST * size) continue;
    if (anchors.every(({ place }) => Math.abs(wrapped(place - pole.place)) > REACH * pole.depth)) anchors.push(pole);
  }
  return anchors.sort((a, b) => wrapped(a.place) - wrapped(b.place));
}

/** The share of each anchor's motion that a point takes. */
function blendAt(anchors: readonly Pole[], x: number): number[] {
  if (anchors.length < 2) return anchors.map(() => 1);
  const behind = anchors.map(({ place }) => x - place - Math.floor(x - place));
  const left = behind.indexOf(Math.min(...behind));
  const right = (left + 1) % anchors.length;
  const way = behind[left] / (behind[left] + 1 - behind[right]);
  const share = clamp((way - RIGID) / (1 - 2 * RIGID), 0, 1);
  return anchors.map((_, k) => (k === right ? share : k === left ? 1 - share : 0));
}

/** How far a point has moved when the anchors have moved so. */
export function motionAt(anchors: readonly Pole[], motions: ArrayLike<number>, x: number): number {
  return sumOfProducts(blendAt(anchors, x), motions);
}

/**
 * Each anchor follows the shift that best explains the change in three Hermite moments of u around it. They are blind
 * to a straight background, and by symmetry nearly so to a front's growth.
 */
export function frameOf(anchors: readonly Pole[], mesh: Mesh, ring: Float64Array, viscosity: number): Frame {
  const { nodes, weights, derivative } = element();
  const [lengths, values] = [lengthsOf(mesh), unshare(ring)];
  const first = onElements(derivative, values);
  const second = onElements(derivative, first);

  const probes = new Float64Array(anchors.length * ring.length);
  const speeds = anchors.map(({ place, depth }, k) => {
    const window = lengths.flatMap((length, e) => {
      const from = wrapped(mesh[e] - place);
      if (from > WINDOW * depth || from + length < -WINDOW * depth) return [];
      return nodes.map((node, a) => ({
        index: (e * DEGREE + a) % ring.length,
        value: values[e * NODES + a],
        slope: first[e * NODES + a] / length,
        bend: second[e * NODES + a] / length / length,
        tests: hermite((from + node * length) / depth, weights[a] * length),
      }));
    });
    const moments = [0, 1, 2].map((order) => window.reduce((sum, { slope, tests }) => sum + slope * tests[order], 0));
    const squares = sumOfProducts(moments, moments);
    let speed = 0;
    for (const { index, value, slope, bend, tests } of window) {
      const weight = (moments[0] * tests[0] + moments[1] * tests[1] + moments[2] * tests[2]) / squares;
      probes[k * ring.length + index] += weight;
      speed += weight * (value * slope - viscosity * bend);
    }
    return speed;
  });
  const shares = lengths.map((_, e) => blendAt(anchors, mesh[e]));
  return { blends: Float64Array.from(anchors.flatMap((_, k) => shares.map((share) => share[k]))), probes, speeds };
}

/** Derivatives 2, 3 and 4 of exp(−s²), with like norms, times a weight. */
function hermite(s: number, weight: number): number[] {
  const [square, gaussian] = [s * s, weight * Math.exp(-s * s)];
  return [
    (2 * square - 1) * gaussian,
    s * (1.8 * square - 2.7) * gaussian,
    (1.36 * square * (square - 3) + 1.02) * gaussian,
  ];
}
