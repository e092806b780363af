import { gaussRule, largestMagnitude } from '@offgrid/core-wasm/internal';
import type { PeriodicRational } from '@offgrid/rational';
import { expand, truncate, type Quadrature } from '@offgrid/rational/internal';
import { element, onElements } from './element.js';
import { interpolation } from '../lagrange.js';
import { lengthsOf, type Mesh } from './mesh.js';
import { exponentsOf, sumOf, wrapped, type Pole } from './poles.js';

/** A solution of mean 0, and its largest magnitude. */
export interface State {
  readonly u: PeriodicRational;
  readonly size: number;
}

/** A function on a mesh whose edges have moved. */
export interface Piecewise {
  readonly mesh: Mesh;
  /** Of each edge. */
  readonly motions: readonly number[];
  /** At each element's nodes in turn. */
  readonly values: Float64Array;
}

/** The depth of the spare pole over each element, in the element's own lengths. */
const DEPTH = 2;
/** Gauss nodes in an element. The basis turns several times in one, and the first rule nearly always follows that. */
const RULES = [28, 80];

/**
 * The function as its mean and few poles, within a small multiple of `accuracy`, or nothing if it cannot be expanded
 * that well. `guesses` are where its poles may be.
 */
export function fit(
  f: Piecewise,
  guesses: readonly Pole[],
  accuracy: number,
  poll: () => void,
): (State & { mean: number }) | undefined {
  const lengths = lengthsOf(f.mesh).map((length, e) => length + (f.motions[e + 1] - f.motions[e]));
  const spares = lengths.map((length, e) => ({ place: f.mesh[e] + f.motions[e] + length / 2, depth: DEPTH * length }));
  const isResolved = ({ place, depth }: Pole): boolean =>
    spares.every((centre, e) => depth ** 2 + wrapped(place - centre.place) ** 2 > 0.5 * lengths[e] ** 2);
  const candidates = {
    guesses: exponentsOf(guesses.filter(isResolved)),
    spares: exponentsOf([{ place: 0, depth: 1 }, ...spares]),
  };
  for (const order of RULES) {
    const { mean, rule } = quadratureOf(f, lengths, order);
    const expansion = expand(rule, candidates, accuracy / 2, poll);
    if (!(expansion.error <= 4 * accuracy)) continue;
    const size = largestMagnitude(rule.values);
    return { mean, size, u: sumOf([truncate(expansion, accuracy, size)]) };
  }
  return undefined;
}

function quadratureOf(
  { mesh, motions, values }: Piecewise,
  lengths: readonly number[],
  order: number,
): { mean: number; rule: Quadrature } {
  const gauss = gaussRule(order);
  const origins = Float64Array.from(lengths, (_, e) => mesh[e] + motions[e]);
  const samples = onElements(interpolation(element().nodes, [...gauss.nodes]), values);
  const [offsets, weights] = [new Float64Array(samples.length), new Float64Array(samples.length)];
  let mean = 0;
  for (let e = 0, i = 0; e < lengths.length; e++) {
    // What the origin lost to rounding would show in a shock.
    const part = origins[e] - mesh[e];
    const lost = mesh[e] - (origins[e] - part) + (motions[e] - part);
    let integral = 0;
    for (let q = 0; q < order; q++, i++) {
      offsets[i] = lost + lengths[e] * gauss.nodes[q];
      integral += samples[i] * (weights[i] = lengths[e] * gauss.weights[q]);
    }
    mean += integral;
  }
  return { mean, rule: { origins, offsets, weights, values: samples.map((value) => value - mean) } };
}
