import { unitRoundoff, type Scope } from '@offgrid/core-wasm/internal';
import type { Cloud, Column } from '../cloud.js';
import { TERM_COST, sumDirectly } from '../cores/direct-core.js';
import { buildFreeGrid, chooseFreeGrid, type Parts } from '../cores/free-grid.js';
import { seriesCore, seriesTerms, type Plane } from '../cores/series-core.js';
import type { Block } from './block-sum.js';
import { Centring, exponentAxes, nodeAxes, ratesOf, reachFrom, snappedCentre } from './centring.js';
import type { Allowance } from './envelope.js';
import { BLOCK_COST, type Methods, type Way } from './plan-blocks.js';
import { pointPort } from './port.js';

// With s = a + ib and t = u + iv, exp(s t) is exp(s u + (i s) v): a sum over two axes, with real nodes (u, v) and the
// exponents (s, i s). So the exponents' table is a, −b, b, a; or just a, b if the nodes are real.

/** Fitted, in nanoseconds for each point: its factor and its move, and one term of a series at a real or complex point. */
const FACTOR_COST = 14;
const POWER_COST = [0.5, 0.9];

/** The ways to do a block between exponents and scattered nodes. */
export const freeMethods: Methods<Cloud> = {
  trims: false,
  trim: (_, nodes) => nodes,
  direct: (exponents, nodes) => ({
    method: 'direct',
    cost: exponents.count * nodes.count * TERM_COST[nodes.bounds.length - 1],
    keptBytes: 0,
    workBytes: 0,
    build: (scope) => directBlock(scope, exponents, nodes),
  }),
  fast(exponents, nodes, allowance) {
    const block = centreBlock(exponents, nodes);
    return [...seriesWays(block, allowance), ...gridWays(block, allowance)];
  },
};

interface CentredBlock {
  readonly exponents: Cloud;
  readonly nodes: Cloud;
  readonly centre: Parts<number>;
  readonly reach: Parts<number>;
  readonly centring: Centring;
}

function partsOf<T>(exponents: readonly T[], nodes: readonly T[], none: T): Parts<T> {
  return { a: exponents[0], b: exponents[nodes.length], u: nodes[0], v: nodes[1] ?? none };
}

function centreBlock(exponents: Cloud, nodes: Cloud): CentredBlock {
  const [s, t] = [exponents, nodes].map(({ bounds }) => bounds.map(snappedCentre));
  const reachOf = ({ bounds }: Cloud, centres: number[]): number[] =>
    bounds.map((bound, column) => reachFrom(centres[column], bound));
  const centring = new Centring(s, t, ratesOf(exponents.bounds), nodes.bounds);
  return {
    exponents,
    nodes,
    centring,
    centre: partsOf(s, t, 0),
    reach: partsOf(reachOf(exponents, s), reachOf(nodes, t), 0),
  };
}

function seriesWays({ exponents, nodes, centre, reach, centring }: CentredBlock, allowance: Allowance): Way[] {
  const radii = [Math.hypot(reach.a, reach.b), Math.hypot(reach.u, reach.v)];
  const terms = seriesTerms(radii[0] * radii[1], allowance.entry);
  if (!terms) return [];
  const planeOf = (re: Column, im: Column | undefined, centreRe: number, centreIm: number, radius: number): Plane => ({
    re: re.values,
    im: im && im.low < im.high ? im.values : null,
    centreRe,
    centreIm,
    scale: radius > 1e-300 ? 1 / radius : 0,
  });
  const build = (scope: Scope): Block => {
    const [s, t] = [exponents.load(scope), nodes.load(scope)];
    const ofExponents = planeOf(s.columns[0], s.columns[t.columns.length], centre.a, centre.b, radii[0]);
    const ofNodes = planeOf(t.columns[0], t.columns[1], centre.u, centre.v, radii[1]);
    // A point lies in many such blocks, and the factors of them all would fill the memory.
    return {
      exponents: pointPort(exponents.count, s.indices, (work) => centring.exponentFactors(work, s.columns)),
      core: seriesCore(ofExponents, ofNodes, radii[0] * radii[1], terms),
      nodes: pointPort(nodes.count, t.indices, (work) => centring.nodeFactors(work, t.columns)),
    };
  };
  const costOf = ({ count }: Cloud, imaginary: number): number =>
    count * (FACTOR_COST + terms * POWER_COST[imaginary ? 1 : 0]);
  const cost = BLOCK_COST / 2 + costOf(exponents, reach.b) + costOf(nodes, reach.v);
  return [{ method: 'series', cost, keptBytes: 0, workBytes: 32 * (exponents.count + nodes.count), build }];
}

function gridWays({ exponents, nodes, centre, reach, centring }: CentredBlock, allowance: Allowance): Way[] {
  // Taking a centre off a frequency or a node rounds it, unless the two are within a factor of 2.
  const rounds = (middle: number, radius: number): number => (middle !== 0 && Math.abs(middle) < 2 * radius ? 1 : 0);
  const rounding = unitRoundoff.double * reach.b * reach.u * (rounds(centre.b, reach.b) + rounds(centre.u, reach.u));
  const grid = rounding <= allowance.window && chooseFreeGrid(reach, exponents.count, nodes.count, allowance);
  if (!grid) return [];
  const build = (scope: Scope): Block => {
    const [s, t] = [exponents.load(scope), nodes.load(scope)];
    const factors = centring.exponentFactors(scope, s.columns);
    const [u, v] = t.columns;
    return {
      exponents: pointPort(exponents.count, s.indices, factors),
      core: buildFreeGrid(scope, grid, { a: s.columns[0], b: s.columns[t.columns.length], u, v }, centre, factors),
      nodes: pointPort(nodes.count, t.indices, centring.movesNodes ? centring.nodeFactors(scope, t.columns) : null),
    };
  };
  const count = exponents.count + nodes.count;
  const cost = 2 * BLOCK_COST + grid.cost + count * FACTOR_COST;
  return [
    {
      method: 'grid',
      cost,
      keptBytes: 32 * count + 4 * grid.inner.lengths[0],
      workBytes: grid.bytes + 16 * count,
      build,
    },
  ];
}

function directBlock(scope: Scope, exponents: Cloud, nodes: Cloud): Block {
  const [s, t] = [exponents.load(scope), nodes.load(scope)];
  const [rows, columns] = [exponentAxes(s.columns), nodeAxes(t.columns)];
  return {
    exponents: pointPort(exponents.count, s.indices, null),
    core: {
      toNodes: (values, sums) => sumDirectly(rows, values, columns, sums),
      toExponents: (values, sums) => sumDirectly(columns, values, rows, sums),
    },
    nodes: pointPort(nodes.count, t.indices, null),
  };
}
