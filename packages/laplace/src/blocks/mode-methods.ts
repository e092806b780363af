import { Scope, unitRoundoff, widenToComplex } from '@offgrid/core-wasm/internal';
import { RADIANS, isWithinOneTurn, withinOneTurn } from '@offgrid/nufft/internal';
import type { Block } from './block-sum.js';
import { Centring, exponentAxes, frequenciesOf, ratesOf, reachFrom, snappedCentre, type TermAxis } from './centring.js';
import type { Allowance, Envelope } from './envelope.js';
import type { ModeBox } from './mode-box.js';
import { BLOCK_COST, type Methods, type Way } from './plan-blocks.js';
import { modePort, pointPort } from './port.js';
import { gatherColumn, type Cloud } from '../cloud.js';
import { TERM_COST, sumDirectly } from '../cores/direct-core.js';
import { buildModeGrid, chooseModeGrid } from '../cores/mode-grid.js';

/** The ways to do a block between exponents and a box of the modes `all`. */
export function modeMethods(envelope: Envelope, all: ModeBox): Methods<ModeBox> {
  return {
    trims: true,
    trim: (exponents, box) => trim(envelope, exponents, box),
    direct: (exponents, box) => ({
      method: 'direct',
      cost: exponents.count * box.count * TERM_COST[box.shape.length - 1],
      keptBytes: 0,
      workBytes: 48 * box.count,
      build: (scope) => directBlock(scope, exponents, box, all),
    }),
    fast: (exponents, box, allowance) => gridWays(exponents, box, all, allowance),
  };
}

/** Takes the modes that have died away off both ends of each axis. */
function trim(envelope: Envelope, exponents: Cloud, given: ModeBox): ModeBox {
  const rates = ratesOf(exponents.bounds);
  return given.bounds.reduce((box, { low, high }, axis) => {
    const isDead = (from: number, to: number): boolean => envelope.isDead(rates, box.along(axis, from, to).bounds);
    const first = low + longest((count) => isDead(low, low + count - 1), high - low);
    return box.along(axis, first, high - longest((count) => isDead(high - count + 1, high), high - first));
  }, given);
}

/** The greatest count up to `most` for which `holds` does, or 0. */
function longest(holds: (count: number) => boolean, most: number): number {
  if (most < 1 || !holds(1)) return 0;
  let [low, high] = [1, most];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

function gridWays(exponents: Cloud, box: ModeBox, all: ModeBox, allowance: Allowance): Way[] {
  const { count } = exponents;
  const [rates, frequencies] = [ratesOf(exponents.bounds), frequenciesOf(exponents.bounds)];
  const centreRates = rates.map(snappedCentre);
  // Taking whole turns off a frequency rounds it, and each mode multiplies that.
  const isFolded = frequencies.map((bound) => !isWithinOneTurn(bound));
  if (isFolded.some((folded, axis) => folded && unitRoundoff.double * box.shape[axis] * 2 > allowance.window))
    return [];
  const grid = chooseModeGrid({
    count,
    modes: box.shape,
    rates: rates.map((bound, axis) => reachFrom(centreRates[axis], bound)),
    spans: frequencies.map(({ low, high }) => Math.min(1, (high - low) / (2 * Math.PI))),
    allowance,
  });
  if (!grid) return [];

  const build = (scope: Scope): Block => {
    const { columns, indices } = exponents.load(scope);
    const centring = new Centring([...centreRates, ...rates.map(() => 0)], box.centre, rates, box.bounds);
    const axes = box.shape.map((length, axis) => ({
      ...RADIANS,
      first: -Math.floor(length / 2),
      count: length,
      rates: columns[axis].values,
      centreRate: centreRates[axis],
    }));
    const angles = columns.slice(rates.length).map((column) => withinOneTurn(scope, column));
    const nufft = buildModeGrid(scope, grid, angles, axes);
    return {
      exponents: pointPort(count, indices, centring.movesExponents ? centring.exponentFactors(scope, columns) : null),
      core: {
        toNodes: (values, sums, real) => nufft.toFrequencies(values, sums, { sign: 1, real }),
        toExponents: (values, sums, real) => nufft.toPoints(values, sums, { sign: 1, real }),
      },
      nodes: modePort(box, all, centreRates, -centring.balance),
    };
  };
  const keptBytes = count * (24 + 8 * rates.length) + 8 * Math.max(...box.shape);
  return [
    {
      method: 'grid',
      cost: grid.cost + BLOCK_COST,
      keptBytes,
      workBytes: grid.bytes + 16 * (count + box.count),
      build,
    },
  ];
}

function directBlock(scope: Scope, exponents: Cloud, box: ModeBox, all: ModeBox): Block {
  const { columns, indices } = exponents.load(scope);
  const axes = exponentAxes(columns);
  const noRates = box.shape.map(() => 0);
  return {
    exponents: pointPort(exponents.count, indices, null),
    core: {
      toNodes(values, sums, real) {
        using temporary = new Scope();
        const complex = real ? temporary.allocate(Float64Array, 2 * box.count) : sums;
        sumDirectly(axes, values, listModes(temporary, box), complex);
        if (real) gatherColumn(sums, complex, null, { stride: 2 });
      },
      toExponents(values, sums, real) {
        using temporary = new Scope();
        const complex = real ? temporary.allocate(Float64Array, 2 * box.count) : values;
        if (real) widenToComplex(values, complex);
        sumDirectly(listModes(temporary, box), complex, axes, sums);
      },
    },
    nodes: modePort(box, all, noRates, 0),
  };
}

function listModes(scope: Scope, { bounds, shape, count }: ModeBox): TermAxis[] {
  return bounds.map(({ low }, axis) => {
    const modes = scope.allocate(Float64Array, count);
    const stride = shape[axis + 1] ?? 1;
    for (let i = 0; i < count; i++) modes[i] = low + (Math.floor(i / stride) % shape[axis]);
    return { magnitudes: modes, phases: modes };
  });
}
