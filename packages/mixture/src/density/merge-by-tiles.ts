import { Scope } from '@offgrid/core-wasm/internal';
import { Probes } from '../reduce/probes.js';
import { Frame } from '../terms/frame.js';
import { Shape } from '../terms/small-matrices.js';
import { alikeTerms, covarianceOf, joinTerms, selectRows, selectTerms, type Terms } from '../terms/terms.js';
import { spreadOnLattice } from './spread-on-lattice.js';
import { TILE, TileKeys } from './tiles.js';

const MOST_DIMENSIONS = 3;
/** The share of the tolerance that the error found by a search may take. */
const MARGIN = 0.7;
/** The search for a spacing ends after so many tries, or when it could gain less than this factor in δ². */
const ROUNDS = 5;
const CLOSE_ENOUGH = 1.08;
/** A lattice with more nodes than this for each point is not worth that search. */
const WORTHWHILE = 0.7;

export interface Merged {
  readonly terms: Terms;
  /** The terms that a lattice could not be tried on: in many dimensions, or too far out for its rounding. */
  readonly untried: number;
}

/**
 * Replaces the terms in crowded tiles of space by terms on a lattice, and keeps the others. The given terms have one
 * covariance and positive weights, and the weights stay positive. It takes O(N) time.
 */
export function mergeByTiles(terms: Terms, tolerance: number): Merged {
  const { dimension: d, weights } = terms;
  if (d > MOST_DIMENSIONS) return { terms, untried: weights.length };
  const frame = new Frame(terms);
  const means = frame.enter(terms.means);
  const eligible = withinRounding(terms, means, tolerance);
  const untried = weights.length - eligible.length;
  const crowd = findCrowd(means, d, eligible, spacingFor(tolerance / 0.2));
  if (crowd.length === 0) return { terms, untried };

  const inFrame = alikeTerms(selectRows(weights, 1, crowd), selectRows(means, d, crowd), d, Float64Array.of(1));
  const lattice = coarsestLattice(inFrame, tolerance);
  if (!lattice || lattice.weights.length >= crowd.length) return { terms, untried };
  const halved = covarianceOf(terms, 0).map((entry) => entry / 2);
  const isCrowded = new Uint8Array(weights.length);
  for (let i = 0; i < crowd.length; i++) isCrowded[crowd[i]] = 1;
  const loners: number[] = [];
  for (let j = 0; j < weights.length; j++) if (!isCrowded[j]) loners.push(j);
  const merged = alikeTerms(lattice.weights, frame.leave(lattice.means), d, halved);
  return { terms: joinTerms([merged, selectTerms(terms, loners)]), untried };
}

/** The spacing at which exp(−π² / 2δ²) is this. */
function spacingFor(aliasing: number): number {
  return Math.PI / Math.sqrt(2 * Math.max(-Math.log(aliasing), 2));
}

/** The terms near which a node's mean can be rounded without harm. */
function withinRounding(terms: Terms, inFrame: Float64Array, tolerance: number): Uint32Array {
  const { dimension: d, weights, means } = terms;
  const shape = new Shape(terms).of(0);
  // How many standard deviations a unit step along each axis is.
  const slopes = Array.from({ length: d }, (_, k) => {
    const step = new Float64Array(d).fill(1, k, k + 1);
    shape.whiten(step);
    return Math.hypot(...step);
  });
  const [farthest, reach] = [tolerance / 10 / Number.EPSILON, new TileKeys(d).reach / 2];
  const eligible = new Uint32Array(weights.length);
  let count = 0;
  for (let j = 0; j < weights.length; j++) {
    let fromZero = 0;
    let fromOrigin = 0;
    for (let k = 0; k < d; k++) {
      fromZero += Math.abs(means[j * d + k]) * slopes[k];
      fromOrigin += Math.abs(inFrame[j * d + k]);
    }
    if (fromZero + 2 * fromOrigin < farthest && fromOrigin < reach) eligible[count++] = j;
  }
  return eligible.subarray(0, count);
}

/** The points whose tile holds more points than it would add nodes. They come tile by tile, which suits the cache. */
function findCrowd(means: Float64Array, d: number, members: Uint32Array, spacing: number): Uint32Array {
  const keys = new TileKeys(d);
  const tiles = keys.sort(means, members, 1 / (TILE * spacing));
  const around = keys.neighbours(1);
  const crowd = new Uint32Array(members.length);
  let count = 0;
  for (const [key, tile] of tiles) {
    // A point spreads over about all the neighbouring tiles, so those must pay too.
    const nearby = around.reduce((sum, step) => sum + (tiles.get(key + step)?.length ?? 0), 0);
    if (nearby < around.length * TILE ** d) continue;
    crowd.set(tile, count);
    count += tile.length;
  }
  return crowd.subarray(0, count);
}

/**
 * The errors of the points in a crowd mostly cancel, which allows a wider spacing than is safe for one point. How much
 * wider is measured, against a lattice that is safe for any. It gives nothing if the crowd is too thin to gain.
 */
function coarsestLattice(terms: Terms, tolerance: number): Terms | undefined {
  using scope = new Scope();
  const d = terms.dimension;
  const cutoff = tolerance / (20 * d);
  const hopeful = spacingFor(10 * tolerance);
  const first = spreadOnLattice(terms, hopeful, cutoff);
  const roughBound = MARGIN * tolerance * new Probes(scope, first).peak();
  if (withoutLight(first, hopeful, roughBound).weights.length > WORTHWHILE * terms.weights.length) return undefined;

  const safe = spreadOnLattice(terms, spacingFor(cutoff), cutoff);
  const probes = new Probes(scope, safe);
  const bound = MARGIN * tolerance * probes.peak();
  // The search is in u = π² / 2δ², in which the logarithm of the error falls with a slope from 1 to 2.
  let [best, passed, failed] = [safe, -Math.log(cutoff), 0];
  for (let u = -Math.log(10 * tolerance), round = 0; round < ROUNDS; round++) {
    u = Math.max(u, 2);
    const spacing = spacingFor(Math.exp(-u));
    const lattice = withoutLight(round === 0 ? first : spreadOnLattice(terms, spacing, cutoff), spacing, bound);
    const error = probes.error(lattice, bound);
    const next = u + Math.log(error / (0.8 * bound)) / (1 + 2 / u);
    if (error <= bound) [best, passed] = [lattice, u];
    else failed = u;
    if (best !== safe && passed < CLOSE_ENOUGH * Math.max(next, failed, 2)) break;
    u = next > failed && next < passed ? next : (failed + passed) / 2;
  }
  return best;
}

/** Drops the nodes that together cannot add more than half the bound. */
function withoutLight(lattice: Terms, spacing: number, bound: number): Terms {
  const least = bound / 2 / Math.max(Math.sqrt(Math.PI) / spacing, 1) ** lattice.dimension;
  return selectTerms(
    lattice,
    [...lattice.weights.keys()].filter((j) => lattice.weights[j] > least),
  );
}
