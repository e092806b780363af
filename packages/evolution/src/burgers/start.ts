import { OffgridError } from '@offgrid/core-wasm';
import { invalidArgument, quote, rangeOf } from '@offgrid/core-wasm/internal';
import { NODES, tailsOf } from './element.js';
import { fit, type State } from './fit.js';
import { LONGEST, lengthsOf, nodesOf, onGrain, split, type Mesh } from './mesh.js';

/** The caller's start, checked and made periodic, and its range. */
export interface Survey {
  readonly valueAt: (x: number) => number;
  readonly middle: number;
  /** Half the range. */
  readonly amplitude: number;
}

/** The start is first looked at on this many elements. A feature that falls between their nodes is missed. */
const SURVEYED = 256;
/** No edge falls on a round number, where it would hide a kink. */
const FIRST_EDGE = -0.4876543210987;
const SHORTEST = 2 ** -26;
const MOST_ELEMENTS = 1000;
/** Each wave soon takes four poles or more, and finding that there are too many of those would take minutes. */
const MOST_WAVES = 200;
/** Relative to the amplitude, the least rise and fall that count as a wave. */
const LEAST_SWING = 1e-3;

export function survey(initial: (x: number) => number): Survey {
  if (typeof initial !== 'function') throw invalidArgument(`initial must be a function of x, but is ${quote(initial)}`);
  const checked = (x: number): number => {
    const value = initial(x);
    if (typeof value === 'number' && Math.abs(value) <= 1e150) return value;
    throw invalidArgument(`initial(${x}) is ${quote(value)}; it must be a finite number, of at most 1e150, everywhere`);
  };
  const valueAt = (x: number): number => checked(x - Math.floor(x));
  const values = [checked(0), checked(1), ...nodesOf(evenMesh(SURVEYED)).map(valueAt)];
  const [low, high] = rangeOf(values);
  return { valueAt, middle: (low + high) / 2, amplitude: (high - low) / 2 };
}

/**
 * (start − middle) / amplitude as a mean and poles. It is right to `accuracy`, or if the start is too noisy for that,
 * as well as can be and at least to `loosest`.
 */
export function fitStart(
  { valueAt, middle, amplitude }: Survey,
  accuracy: number,
  loosest: number,
  poll: () => void,
): State & { mean: number } {
  const f = (x: number): number => (valueAt(x) - middle) / amplitude;
  for (let aim = accuracy; ; aim = Math.min(loosest, 10 * aim)) {
    const { mesh, values, roughest } = resolve(f, aim, poll);
    if (roughest === undefined) requireFewWaves(values);
    const fitted = roughest === undefined && fit({ mesh, motions: mesh.map(() => 0), values }, [], aim, poll);
    if (fitted) return fitted;
    if (aim >= loosest) throw refusalOf(valueAt, roughest);
  }
}

function evenMesh(count: number): Mesh {
  return Array.from({ length: count + 1 }, (_, e) => onGrain(FIRST_EDGE) + e / count);
}

/** A mesh that resolves f; or else one that does not, and where. */
function resolve(
  f: (x: number) => number,
  accuracy: number,
  poll: () => void,
): { mesh: Mesh; values: Float64Array; roughest?: number } {
  // Long elements could step over a narrow feature, so they are split wherever even the survey's are too long.
  const fine = evenMesh(SURVEYED);
  const fineTails = tailsOf(nodesOf(fine).map(f));
  const narrow = fine.filter((_, e) => fineTails[e] > accuracy);
  for (let mesh = evenMesh(1 / LONGEST); ; poll()) {
    const values = nodesOf(mesh).map(f);
    const [tails, lengths] = [tailsOf(values), lengthsOf(mesh)];
    const isCoarse = tails.map(
      (tail, e) =>
        tail > accuracy / 2 || (lengths[e] > 1 / SURVEYED && narrow.some((x) => x >= mesh[e] && x < mesh[e + 1])),
    );
    if (!isCoarse.includes(true)) return { mesh, values };
    const tiny = isCoarse.findIndex((coarse, e) => coarse && lengths[e] <= SHORTEST);
    if (tiny >= 0) return { mesh, values, roughest: mesh[tiny] + lengths[tiny] / 2 };
    if (values.length > MOST_ELEMENTS * NODES) return { mesh, values, roughest: NaN };
    mesh = split(mesh, isCoarse);
  }
}

function requireFewWaves(values: Float64Array): void {
  let [turns, direction, extreme] = [0, 1, values[0]];
  for (const value of values) {
    const progress = direction * (value - extreme);
    if (progress < -LEAST_SWING) [turns, direction] = [turns + 1, -direction];
    if (progress > 0 || progress < -LEAST_SWING) extreme = value;
  }
  const waves = Math.floor(turns / 2);
  if (waves <= MOST_WAVES) return;
  const wayOut = 'if it repeats, solve for one of its periods';
  throw new OffgridError(
    'too-large',
    `initial has ${waves} waves, and at most ${MOST_WAVES} can be followed; ${wayOut}`,
  );
}

function refusalOf(valueAt: (x: number) => number, roughest: number = NaN): OffgridError {
  if (Number.isNaN(roughest)) {
    const wayOut = 'raise the tolerance above its noise, or give a start with fewer features';
    return new OffgridError('not-converged', `initial is too noisy or too detailed for the tolerance; ${wayOut}`);
  }
  if (Math.abs(roughest) > 4 * SHORTEST) {
    const place = Number((roughest - Math.floor(roughest)).toFixed(7));
    return invalidArgument(`initial has a jump or a kink near x = ${place}; smooth it there, with a tanh for instance`);
  }
  const ends = `it goes from ${valueAt(0)} at x = 0 to ${valueAt(1 - Number.EPSILON / 2)} at x = 1`;
  return invalidArgument(`initial is not periodic: ${ends}; its value and its slope must be the same at both`);
}
