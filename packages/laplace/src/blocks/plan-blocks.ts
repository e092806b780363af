import { memoryLeft, type Scope } from '@offgrid/core-wasm/internal';
import { centreOf, largestOf, radiusOf, type Cloud, type Interval } from '../cloud.js';
import { MEMORY_SHARE } from '../limits.js';
import type { Block } from './block-sum.js';
import { frequenciesOf, ratesOf } from './centring.js';
import { boxAt, cornersOf, type Allowance, type Box, type Envelope } from './envelope.js';
import { ModeBox } from './mode-box.js';

/** A way to do one block, and its price in nanoseconds. */
export interface Way {
  readonly method: 'direct' | 'series' | 'grid';
  readonly cost: number;
  /** Kept for as long as the block is, and needed only while it runs. */
  readonly keptBytes: number;
  readonly workBytes: number;
  build(scope: Scope): Block;
}

export interface NodeSet<Nodes> {
  readonly count: number;
  readonly bounds: Box;
  halves(axis: number, at: number): Nodes[];
}

/** What differs between modes and scattered nodes. */
export interface Methods<Nodes> {
  /** The nodes that are still alive for some of the exponents. */
  trim(exponents: Cloud, nodes: Nodes): Nodes;
  direct(exponents: Cloud, nodes: Nodes): Way;
  /** The fast ways that can keep within the allowance. */
  fast(exponents: Cloud, nodes: Nodes, allowance: Allowance): Way[];
  /** Whether cutting the exponents lets `trim` shorten the nodes. */
  readonly trims: boolean;
}

/** Fitted, in nanoseconds: the least that a fast block costs, and that each of its points does. */
export const BLOCK_COST = 30_000;
const POINT_COST = 30;
/** The product of a band's range of rates and its range of nodes that a fast way can be expected to take. */
const BAND = 8;
/** A minute. Rather than run for longer without a word, a plan keeps its blocks, and is refused if they do not fit. */
const LONGEST_DIRECT = 6e10;
/** Below this product of the rates' and the nodes' radii, a block's entries are all of nearly one size. */
const LITTLE_GROWTH = 0.05;

const costOf = (ways: readonly Way[]): number => ways.reduce((sum, { cost }) => sum + cost, 0);

/**
 * Cuts the matrix until each block has died away, or varies little enough in size for a fast way, or is small enough
 * to sum directly.
 */
export function planBlocks<Nodes extends NodeSet<Nodes>>(
  envelope: Envelope,
  methods: Methods<Nodes>,
  allExponents: Cloud,
  allNodes: Nodes,
): Way[] {
  const fits = ({ keptBytes, workBytes }: Way): boolean => keptBytes + workBytes <= MEMORY_SHARE * memoryLeft();
  const plan = (exponents: Cloud, given: Nodes): Way[] => {
    const rates = ratesOf(exponents.bounds);
    if (exponents.count === 0 || given.count === 0 || envelope.isDead(rates, given.bounds)) return [];
    const nodes = methods.trim(exponents, given);
    const direct = methods.direct(exponents, nodes);
    if (direct.cost <= 2 * BLOCK_COST + POINT_COST * (exponents.count + nodes.count)) return [direct];

    const fast = methods.fast(exponents, nodes, envelope.allowanceOf(rates, nodes.bounds)).filter(fits);
    if (fast.length > 0) return [fast.reduce((a, b) => (b.cost < a.cost ? b : a), direct)];

    const dying = (): boolean =>
      cornersOf(rates).some((rate) =>
        cornersOf(nodes.bounds).some((node) => envelope.isDead(boxAt(rate), boxAt(node))),
      );
    const cut = chooseCut(exponents, nodes, exponents.count >= nodes.count || (methods.trims && dying()));
    if (!cut) return [direct];
    const parts = cut.flatMap(([some, others]) => plan(some, others));
    const isWorthIt = costOf(parts) < direct.cost && parts.reduce((sum, way) => sum + way.keptBytes, 0) < memoryLeft();
    return isWorthIt || direct.cost > LONGEST_DIRECT ? parts : [direct];
  };
  return plan(allExponents, allNodes);
}

function chooseCut<Nodes extends NodeSet<Nodes>>(
  exponents: Cloud,
  nodes: Nodes,
  cutsExponents: boolean,
): [Cloud, Nodes][] | undefined {
  const dimensions = nodes.bounds.length;
  const productsOf = (box: Box): number[] => box.map((bound, axis) => radiusOf(bound) * radiusOf(nodes.bounds[axis]));
  const growths = productsOf(ratesOf(exponents.bounds));
  // With little growth, it is the phases that need too long a grid or round too much.
  const isGrowth = Math.max(...growths) > LITTLE_GROWTH;
  const products = isGrowth ? growths : productsOf(frequenciesOf(exponents.bounds));
  const axis = products.indexOf(Math.max(...products));
  if (!(products[axis] > 0)) return undefined;
  const column = isGrowth ? axis : dimensions + axis;
  const [ofExponents, ofNodes] = [exponents.bounds[column], nodes.bounds[axis]];
  // To shorten a grid of modes, it is the modes that must be cut.
  if (cutsExponents && (isGrowth || !(nodes instanceof ModeBox))) {
    const at = isGrowth ? cutPoint(ofExponents, ofNodes) : centreOf(ofExponents);
    return exponents.halves(column, at).map((half) => [half, nodes]);
  }
  const at = isGrowth ? cutPoint(ofNodes, ofExponents) : centreOf(ofNodes);
  return nodes.halves(axis, at).map((half) => [exponents, half]);
}

/** The middle, or over many decades the geometric mean. Whatever lies within one band of zero counts as one decade. */
function cutPoint(interval: Interval, across: Interval): number {
  const far = largestOf(interval);
  const near = Math.max(Math.min(Math.abs(interval.low), Math.abs(interval.high)), BAND / (2 * radiusOf(across)));
  return far > 4 * near ? Math.sign(centreOf(interval)) * Math.sqrt(far * near) : centreOf(interval);
}
