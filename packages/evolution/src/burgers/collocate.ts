import { Scope, asMatrix, kernels, largestMagnitude, multiplyMatrices, zeroMatrix } from '@offgrid/core-wasm/internal';
import type { Jobs } from '@offgrid/core-wasm/internal';
import { NODES, element } from './element.js';
import type { Frame } from './frame.js';
import { lengthsOf, type Mesh } from './mesh.js';
import { STAGES, radau } from './radau.js';

export interface Collocation {
  /** At the end of the step: the values at the nodes, and how far each anchor has moved. */
  readonly ring: Float64Array;
  readonly motions: Float64Array;
  /** The size of the highest coefficient in time, at any node. */
  readonly tail: number;
  /** By what factor an iteration shrank the error, on average. */
  readonly contraction: number;
}

/** One record serves all four kernels, each of which reads its own fields. */
type Job = Jobs['burgersFactor'] &
  Jobs['burgersResidual'] &
  Jobs['burgersCorrect'] &
  Jobs['burgersUpdate'] &
  Record<'stages' | 'largest', Float64Array>;

const SHIFTS = STAGES / 2;
const MOST_ITERATIONS = 40;
/** The stage nearest to the middle of the step. Its Jacobian serves for all. */
const MIDDLE = 4;
/** The Jacobian is factored before these iterations. */
const FACTORED = [0, 2];

/**
 * Solves the integral form u(t) = u(0) + ∫ (ν u_xx − u u_x) dt, along the paths of a moving mesh, at Radau's nodes in
 * time. The anchors' paths are unknowns too. Gives nothing if the iteration does not reach `accuracy`.
 */
export function collocate(
  mesh: Mesh,
  frame: Frame,
  ring: Float64Array,
  { viscosity, step, accuracy }: Record<'viscosity' | 'step' | 'accuracy', number>,
): Collocation | undefined {
  using scope = new Scope();
  const job = startJob(scope, mesh, frame, ring, { viscosity, step });

  const changes: number[] = [];
  for (let iteration = 0; ; iteration++) {
    if (FACTORED.includes(iteration)) kernels.double.burgersFactor(job, SHIFTS);
    kernels.double.burgersResidual(job, STAGES);
    kernels.double.burgersCorrect(job, SHIFTS);
    kernels.double.burgersUpdate(job, 1);
    const [change] = job.largest;
    changes.push(change);
    const ratio = iteration ? change / changes[iteration - 1] : 1;
    // An iteration that stalls a little above the aim has met rounding.
    if (change * Math.min(1, 2 * ratio) <= accuracy || (ratio > 0.5 && change <= 10 * accuracy)) break;
    if (!Number.isFinite(change) || change > 0.5 * changes[iteration - 4] || iteration === MOST_ITERATIONS) {
      return undefined;
    }
  }

  const { stages } = job;
  const count = stages.length / STAGES;
  const toTail = asMatrix(scope.copy(Float64Array, radau().tail), STAGES, 1, false);
  const tails = zeroMatrix(scope, count, 1, false);
  multiplyMatrices(asMatrix(stages, count, STAGES, false), toTail, tails);
  const last = new Float64Array(stages.subarray((STAGES - 1) * count));
  return {
    ring: last.subarray(0, ring.length),
    motions: last.subarray(ring.length),
    tail: largestMagnitude(tails.data.subarray(0, ring.length)),
    contraction: changes.length < 5 ? 0 : (job.largest[0] / changes[1]) ** (1 / (changes.length - 2)),
  };
}

/** The kernels' arrays, with the first guess: the values stay as they are, and the anchors keep their speeds. */
function startJob(
  scope: Scope,
  mesh: Mesh,
  frame: Frame,
  ring: Float64Array,
  { viscosity, step }: Record<'viscosity' | 'step', number>,
): Job {
  const hold = (numbers: ArrayLike<number>): Float64Array => scope.copy(Float64Array, numbers);
  const zeros = (length: number): Float64Array => scope.allocate(Float64Array, length).fill(0);
  const [space, time] = [element(), radau()];
  const [elements, anchors] = [mesh.length - 1, frame.speeds.length];
  const count = ring.length + anchors;
  const start = zeros(count);
  start.set(ring);

  const [stages, rates] = [zeros(STAGES * count), zeros(STAGES * count)];
  const distances = frame.speeds.map((speed) => speed * step);
  time.nodes.forEach((node, s) => {
    const motions = distances.map((distance) => distance * node);
    stages.set(ring, s * count);
    stages.set(motions, s * count + ring.length);
    rates.set(distances, s * count + ring.length);
  });

  const rule = { nodes: hold(space.nodes), weights: hold(space.weights), derivative: hold(space.derivative.flat()) };
  const motion = { lengths: hold(lengthsOf(mesh)), blends: hold(frame.blends), probes: hold(frame.probes) };
  return {
    mesh: { ...rule, ...motion, start, elements, anchors, viscosity, step },
    stages,
    rates,
    state: stages.subarray(MIDDLE * count),
    rate: rates.subarray(MIDDLE * count),
    residuals: zeros(STAGES * count),
    modes: zeros(STAGES * count),
    largest: zeros(1),
    shifts: hold(time.shifts),
    toModes: hold(time.toModes),
    fromModes: hold(time.fromModes),
    timeDerivative: hold(time.derivative),
    stiffness: hold(space.stiffness.flat()),
    factors: scope.allocate(Float64Array, STAGES * (elements * (NODES * NODES + 2) + anchors * count)),
  };
}
