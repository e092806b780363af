import { Scope, formatShape, requireMemory, type Precision } from '@offgrid/core-wasm/internal';
import { LaplaceTransform } from './blocks/block-sum.js';
import { frequenciesOf, ratesOf } from './blocks/centring.js';
import { Envelope, cornersOf, extremesOf, greatestProduct, type Box } from './blocks/envelope.js';
import { freeMethods } from './blocks/free-methods.js';
import { ModeBox } from './blocks/mode-box.js';
import { modeMethods } from './blocks/mode-methods.js';
import { planBlocks, type Way } from './blocks/plan-blocks.js';
import { Cloud, columnOf, gatherColumn, largestOf, type Column } from './cloud.js';
import { MOST_GROWTH, overflowOf, requireAttainable } from './limits.js';

/** Complex numbers in the module, with their parts apart. They must be finite, and be kept as long as a transform is. */
export interface ComplexColumns {
  readonly re: Column;
  readonly im: Column;
}

export interface Accuracy {
  /** The largest error allowed, over the largest sum of the terms' magnitudes. */
  readonly tolerance: number;
  /** What the results will be rounded to, which bounds their growth. Default: double. */
  readonly precision?: Precision;
}

export interface ModeProblem extends Accuracy {
  /** One or two axes. */
  readonly exponents: readonly ComplexColumns[];
  readonly modes: readonly number[];
  /** Default: −⌊N/2⌋ along each axis. */
  readonly first?: readonly number[];
}

/** Phases up to 2²⁷ turns are formed exactly: see `turns_of_product` in native/laplace/exponential.h. */
const LARGEST_EXACT_PHASE = 8e8;

/** The transform between complex exponents and a row-major array of modes. What it keeps goes in the scope. */
export function createModeLaplace(scope: Scope, problem: ModeProblem): LaplaceTransform {
  const { exponents, modes, first = modes.map((count) => -Math.floor(count / 2)), tolerance } = problem;
  const table = [...exponents.map(({ re }) => re), ...exponents.map(({ im }) => im)];
  const box = new ModeBox(modes.map((count, axis) => ({ low: first[axis], high: first[axis] + count - 1 })));
  const envelope = new Envelope(extremesOf(table.slice(0, modes.length), box.bounds), cornersOf(box.bounds), tolerance);
  requireFeasible(envelope, table, box.bounds, problem, ({ rate, node }) => {
    const index = table[0].values.findIndex((_, at) => rate.every((value, axis) => table[axis].values[at] === value));
    return [
      `exponent ${index}, with real part ${rate.join(', ')}, at mode ${formatShape(node)}`,
      'use fewer modes or move `first`: decays need first: [0]',
    ];
  });
  using planning = new Scope();
  return build(scope, planBlocks(envelope, modeMethods(envelope, box), new Cloud(planning, table), box));
}

/** The transform between any complex exponents and any complex nodes. It is fastest with nodes along the real axis. */
export function createFreeLaplace(
  scope: Scope,
  s: ComplexColumns,
  t: ComplexColumns,
  accuracy: Accuracy,
): LaplaceTransform {
  const nodes = largestOf(t.im) > 0 ? [t.re, t.im] : [t.re];
  const negated = (): Column =>
    columnOf(gatherColumn(scope.allocate(Float64Array, s.im.values.length), s.im.values, null, { factor: -1 }));
  const table = nodes.length > 1 ? [s.re, negated(), s.im, s.re] : [s.re, s.im];
  const rates = table.slice(0, nodes.length);
  const envelope = new Envelope(extremesOf(rates, nodes), extremesOf(nodes, rates), accuracy.tolerance);
  requireFeasible(envelope, table, nodes, accuracy, () => [
    'the largest real part of an exponent times a node',
    'shift the nodes or the exponents, and scale the strengths to match',
  ]);
  using planning = new Scope();
  return build(scope, planBlocks(envelope, freeMethods, new Cloud(planning, table), new Cloud(planning, nodes)));
}

function requireFeasible(
  envelope: Envelope,
  table: readonly Column[],
  nodes: Box,
  { tolerance, precision = 'double' }: Accuracy,
  describe: (peak: Envelope['peak']) => [place: string, wayOut: string],
): void {
  const { peak } = envelope;
  if (table[0].values.length === 0) return requireAttainable(tolerance);
  if (!(peak.growth <= MOST_GROWTH[precision])) {
    const [place, wayOut] = describe(peak);
    throw overflowOf(`the growth exp(${Number(peak.growth.toPrecision(4))}), from ${place},`, precision, wayOut);
  }
  const productsOf = (box: Box): number[] => box.map((bound, axis) => largestOf(bound) * largestOf(nodes[axis]));
  // Along two axes, large products can cancel.
  const cancelled =
    nodes.length > 1 && !isDecayAlongEach(ratesOf(table), nodes) ? Math.min(...productsOf(ratesOf(table))) : 0;
  requireAttainable(
    tolerance,
    Math.max(Math.min(Math.abs(peak.growth), MOST_GROWTH.double), cancelled),
    'the real parts of the products s·t reach',
  );
  const phase = productsOf(frequenciesOf(table)).reduce((a, b) => a + b);
  if (phase > LARGEST_EXACT_PHASE) requireAttainable(tolerance, phase, 'the phases reach');
}

function isDecayAlongEach(rates: Box, nodes: Box): boolean {
  return rates.every((bound, axis) => greatestProduct([bound], [nodes[axis]]) <= MOST_GROWTH.double);
}

function build(scope: Scope, ways: readonly Way[]): LaplaceTransform {
  const bytes =
    ways.reduce((sum, way) => sum + way.keptBytes, 0) + ways.reduce((most, way) => Math.max(most, way.workBytes), 0);
  requireMemory(bytes, `a Laplace transform of ${ways.length} blocks`);
  return new LaplaceTransform(ways.map((way) => way.build(scope)));
}
