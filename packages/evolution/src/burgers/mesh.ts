import type { PeriodicRational } from '@offgrid/rational';
import { DEGREE, NODES, element, onElements } from './element.js';
import { wrapped, type Pole } from './poles.js';

/** The edges of elements, ascending over one period. The last is the first plus 1. */
export type Mesh = readonly number[];

export const LONGEST = 1 / 8;
/** Edges are multiples of this, so that their differences are exact. */
const GRAIN = 2 ** -50;
/** Room for the poles to come nearer within a step, and for the elements to stretch. */
const [SHARPENING, MARGIN] = [0.8, 0.8];

export function onGrain(x: number): number {
  return Math.round(x / GRAIN) * GRAIN;
}

export function lengthsOf(mesh: Mesh): number[] {
  return mesh.slice(1).map((edge, e) => edge - mesh[e]);
}

/** Elements that are each short enough, for their distance to every pole, to resolve its term to `accuracy`. */
export function meshAround(poles: readonly Pole[], size: number, accuracy: number): Mesh {
  const limits = poles
    .filter(({ height }) => height > accuracy)
    .map(({ place, depth, height }) => {
      // A polynomial gains this factor with each degree if the pole lies on Bernstein's ellipse for it.
      const ellipse = (Math.min(height, size) / accuracy) ** (1 / DEGREE);
      return { place, square: (SHARPENING * depth) ** 2, ratio: Math.min(1, (4 * MARGIN) / (ellipse - 1 / ellipse)) };
    });
  const lengthAt = (x: number): number => {
    let least = LONGEST;
    for (const { place, square, ratio } of limits)
      least = Math.min(least, ratio * Math.sqrt(wrapped(x - place) ** 2 + square));
    return least;
  };
  const first = onGrain(wrapped(poles[0]?.place ?? 0) - 0.5);
  const [parts, marks] = [4, [first]];
  for (let x = first; x < first + 1; marks.push(x)) x += lengthAt(x + lengthAt(x) / (2 * parts)) / parts;

  // The marks are shared out evenly, so that the last element is no sliver.
  const [before, last] = marks.slice(-2);
  const total = marks.length - 2 + (first + 1 - before) / (last - before);
  const count = Math.ceil(total / parts);
  const edges = Array.from({ length: count }, (_, e) => {
    const at = (e * total) / count;
    const i = Math.floor(at);
    return onGrain(marks[i] + (at - i) * (marks[i + 1] - marks[i]));
  });
  return [...edges, first + 1];
}

/** Halves the chosen elements, and then any that is over five times as long as a neighbour. */
export function split(mesh: Mesh, isChosen: readonly boolean[]): Mesh {
  const finer = mesh.flatMap((edge, e) => (isChosen[e] ? [edge, onGrain((edge + mesh[e + 1]) / 2)] : [edge]));
  const lengths = lengthsOf(finer);
  const isTooLong = lengths.map(
    (length, e) => length > 5 * Math.min(lengths[(e + 1) % lengths.length], lengths.at(e - 1) as number),
  );
  return isTooLong.includes(true) ? split(finer, isTooLong) : finer;
}

/** Each element's nodes in turn. */
export function nodesOf(mesh: Mesh): Float64Array {
  const { nodes } = element();
  const points = new Float64Array(NODES * (mesh.length - 1));
  for (let e = 0, i = 0; i < points.length; e++) {
    for (const node of nodes) points[i++] = mesh[e] + (mesh[e + 1] - mesh[e]) * node;
  }
  return points;
}

/** The values at a ring's nodes. In a shock the rounding of a node would show, so the slope makes up for it. */
export function sample(u: PeriodicRational, mesh: Mesh): Float64Array {
  const { nodes, derivative } = element();
  const points = nodesOf(mesh);
  const values = u.evaluate(points);
  const slopes = onElements(derivative, values);
  const ring = new Float64Array(DEGREE * (mesh.length - 1));
  for (let e = 0; e < mesh.length - 1; e++) {
    for (let a = 0, i = e * NODES; a < DEGREE; a++, i++) {
      ring[e * DEGREE + a] = values[i] + slopes[i] * (nodes[a] - (points[i] - mesh[e]) / (mesh[e + 1] - mesh[e]));
    }
  }
  return ring;
}
