// Coordinates that move with the sharp features. In them a shock hardly changes, so a step need not be short.
import { DEGREE, NODES, element, onElements, unshare } from './element.js';
import { lengthsOf, nodesOf, type Mesh } from './mesh.js';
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
export function blendAt(anchors: readonly Pole[], x: number): number[] {
  if (anchors.length < 2) return anchors.map(() => 1);
  const behind = anchors.map(({ place }) => x - place - Math.floor(x - place));
  const left = behind.indexOf(Math.min(...behind));
  const right = (left + 1) % anchors.length;
  const way = behind[left] / (behind[left] + 1 - behind[right]);
  const share = Math.min(1, Math.max(0, (way - RIGID) / (1 - 2 * RIGID)));
  return anchors.map((_, k) => (k === right ? share : k === left ? 1 - share : 0));
}

/** How far a point has moved when the anchors have moved so. */
export function motionAt(anchors: readonly Pole[], motions: ArrayLike<number>, x: number): number {
  return blendAt(anchors, x).reduce((sum, share, k) => sum + share * motions[k], 0);
}

/**
 * Each anchor follows the shift that best explains the change in u″ around it. The second derivative is blind to a
 * front's background, and by symmetry nearly so to its growth.
 */
export function frameOf(anchors: readonly Pole[], mesh: Mesh, ring: Float64Array, viscosity: number): Frame {
  const { weights, derivative } = element();
  const [lengths, points, values] = [lengthsOf(mesh), nodesOf(mesh), unshare(ring)];
  const perLength = (value: number, i: number): number => value / lengths[Math.floor(i / NODES)];
  const slopeOf = (f: Float64Array): Float64Array => onElements(derivative, f).map(perLength);
  const first = slopeOf(values);
  const second = slopeOf(first);
  const third = slopeOf(second);
  const transposed = derivative.map((_, a) => derivative.map((row) => row[a]));

  const probes = new Float64Array(anchors.length * ring.length);
  const speeds = anchors.map(({ place, depth }, k) => {
    const window = third.map((value, i) => {
      const square = (wrapped(points[i] - place) / depth) ** 2;
      return square > 30 ? 0 : Math.exp(-square) * weights[i % NODES] * value;
    });
    const probe = onElements(transposed, onElements(transposed, window)).map(perLength);
    let [shift, change] = [0, 0];
    for (let i = 0; i < probe.length; i++) {
      shift += probe[i] * first[i];
      change += probe[i] * (values[i] * first[i] - viscosity * second[i]);
    }
    for (let i = 0; i < probe.length; i++) {
      probes[k * ring.length + ((Math.floor(i / NODES) * DEGREE + (i % NODES)) % ring.length)] += probe[i] / shift;
    }
    return change / shift;
  });
  const shares = lengths.map((_, e) => blendAt(anchors, mesh[e]));
  return { blends: Float64Array.from(anchors.flatMap((_, k) => shares.map((share) => share[k]))), probes, speeds };
}
