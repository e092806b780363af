import { PeriodicRational } from '@offgrid/rational';
import { expand, truncate } from '@offgrid/rational/internal';
import { largestOf } from './collocate.js';
import { element, onElements } from './element.js';
import { lengthsOf, type Mesh } from './mesh.js';
import { exponentsOf, wrapped, type Pole } from './poles.js';

/** A function on a mesh whose edges have moved. */
export interface Piecewise {
  readonly mesh: Mesh;
  /** Of each edge. */
  readonly motions: readonly number[];
  /** At each element's nodes in turn. */
  readonly values: Float64Array;
}

export const MOST_POLES = 600;
/** The depth of the pole that each element offers, in its own lengths. */
const DEPTH = 1.5;

/**
 * The function as its mean and few poles, within a small multiple of `accuracy`, or nothing if it cannot be expanded
 * that well. `guesses` are where its poles may be.
 */
export function fit(
  { mesh, motions, values }: Piecewise,
  guesses: readonly Pole[],
  accuracy: number,
  poll: () => void,
): { mean: number; u: PeriodicRational; size: number } | undefined {
  const { gauss } = element();
  const lengths = lengthsOf(mesh).map((length, e) => length + (motions[e + 1] - motions[e]));
  const origins = Float64Array.from(lengths, (_, e) => mesh[e] + motions[e]);
  const samples = onElements(gauss.values, values);
  const [offsets, weights] = [new Float64Array(samples.length), new Float64Array(samples.length)];
  let mean = 0;
  for (let e = 0, i = 0; e < lengths.length; e++) {
    const part = origins[e] - mesh[e];
    const lost = mesh[e] - (origins[e] - part) + (motions[e] - part);
    for (let q = 0; q < gauss.nodes.length; q++, i++) {
      offsets[i] = lost + lengths[e] * gauss.nodes[q];
      mean += samples[i] * (weights[i] = lengths[e] * gauss.weights[q]);
    }
  }
  const rule = { origins, offsets, weights, values: samples.map((value) => value - mean) };

  // The rule cannot integrate a pole that is much nearer to an element than the element is long.
  const centres = lengths.map((length, e) => ({ place: origins[e] + length / 2, depth: DEPTH * length }));
  const isResolved = ({ place, depth }: Pole): boolean =>
    centres.every((centre, e) => depth ** 2 + wrapped(place - centre.place) ** 2 > 0.5 * lengths[e] ** 2);
  const candidates = exponentsOf([...guesses.filter(isResolved), ...centres, { place: 0, depth: 1 }]);
  const expansion = expand(rule, candidates, accuracy / 2, 4 * MOST_POLES, poll);
  if (!(expansion.error <= 4 * accuracy)) return undefined;
  const size = largestOf(rule.values);
  const { residues, exponents } = truncate(expansion, accuracy, size);
  const [shape, dtype] = [[residues.length / 2], 'complex128' as const];
  const u = new PeriodicRational({
    residues: { data: residues, shape, dtype },
    exponents: { data: exponents, shape, dtype },
  });
  return { mean, u, size };
}
