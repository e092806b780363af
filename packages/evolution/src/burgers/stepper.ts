import { OffgridError } from '@offgrid/core-wasm';
import type { PeriodicRational } from '@offgrid/rational';
import { collocate } from './collocate.js';
import { tailsOf, unshare } from './element.js';
import { fit } from './fit.js';
import { anchorsOf, frameOf, motionAt } from './frame.js';
import { meshAround, sample, split } from './mesh.js';
import { polesOf, wrapped, type Pole } from './poles.js';
import { STAGES } from './radau.js';

/** A solution of mean 0, and its largest magnitude. */
export interface State {
  readonly u: PeriodicRational;
  readonly size: number;
}

/** Relative to the solution's size, the error that rounding allows in a step, and the most that keeps shocks in shape. */
export const [FINEST, COARSEST] = [1e-13, 1e-8];
/**
 * The highest coefficient in time may be this many times a step's error. The method's order is twice the degree, so the
 * lasting error is about that coefficient's square; the rest is in parts that die out within the step.
 */
const TAIL = 1e3;
/** The contraction of Newton's iteration that the steps aim at. */
const CONTRACTION = 0.2;
/** Two anchors may close or open their gap by about this share in a step. */
const STRAIN = 0.4;
const MOST_SPLITS = 4;
const MOST_REFUSALS = 30;

/** Advances a solution by steps of its own choice. */
export class Stepper {
  time = 0;
  #step: number;

  constructor(
    public state: State,
    private readonly viscosity: number,
    private readonly accuracy: number,
    private readonly poll: () => void,
  ) {
    const depth = Math.min(0.1, polesOf(state.u)[0]?.depth ?? 1);
    this.#step = (0.2 * depth) / (state.size + viscosity / depth);
  }

  /** One step, which does not pass `end`. */
  advance(end: number): void {
    for (let refusals = 0; refusals < MOST_REFUSALS; refusals++) {
      this.poll();
      const left = end - this.time;
      // Equal steps leave no sliver before the end.
      const step = left < 3 * this.#step ? left / Math.ceil(left / (1.1 * this.#step)) : this.#step;
      const { state, growth } = this.#attempt(step);
      if (state && growth >= 1 && step < this.#step) this.#step = Math.max(this.#step, step * growth);
      else this.#step = step * growth;
      if (!state) continue;
      this.state = state;
      this.time = step === left ? end : this.time + step;
      return;
    }
    throw new OffgridError('not-converged', 'no step is short enough; raise the tolerance or the viscosity');
  }

  /** The state after this step, if it is accurate; and by what factor the step should change. */
  #attempt(step: number): { state?: State; growth: number } {
    const { viscosity, poll } = this;
    const { u, size } = this.state;
    const accuracy = Math.max(FINEST * size, Math.min(this.accuracy, COARSEST * size));
    const poles = polesOf(u);
    const anchors = anchorsOf(poles, size, size * step);
    let mesh = meshAround(poles, size, accuracy);
    for (let splits = 0; splits <= MOST_SPLITS; splits++) {
      const ring = sample(u, mesh);
      const frame = frameOf(anchors, mesh, ring, viscosity);
      const strain = step * strainRate(anchors, frame.speeds);
      if (!(strain <= 1.3 * STRAIN)) return { growth: STRAIN / strain || 0.25 };
      const end = collocate(mesh, frame, ring, { viscosity, step, accuracy });
      if (!end) return { growth: 0.4 };
      const allowed = Math.min(TAIL * accuracy, 1e-6 * size);
      const growth = Math.min(
        3,
        0.85 * (allowed / end.tail) ** (1 / (STAGES - 1)),
        Math.max(0.7, CONTRACTION / end.contraction),
        // A closing gap is smaller in the next step.
        (STRAIN * (1 - strain)) / strain,
      );
      if (end.tail > 2 * allowed) return { growth: Math.max(0.1, growth) };

      const values = unshare(end.ring);
      const before = tailsOf(unshare(ring));
      const isCoarse = tailsOf(values).map((tail, e) => Math.max(tail, before[e]) > accuracy);
      if (isCoarse.includes(true)) {
        mesh = split(mesh, isCoarse);
        continue;
      }
      const motions = mesh.map((edge) => motionAt(anchors, end.motions, edge));
      motions[mesh.length - 1] = motions[0];
      const guesses = poles.map((pole) => ({
        ...pole,
        place: pole.place + motionAt(anchors, end.motions, pole.place),
      }));
      const state = fit({ mesh, motions, values }, guesses, accuracy, poll);
      if (state) return { state, growth };
      break;
    }
    return { growth: 0.5 };
  }
}

/** The fastest relative change of a gap between anchors. */
function strainRate(anchors: readonly Pole[], speeds: readonly number[]): number {
  return anchors.reduce((most, { place }, k) => {
    const next = (k + 1) % anchors.length;
    const gap = wrapped(anchors[next].place) - wrapped(place) + (next ? 0 : 1);
    return Math.max(most, Math.abs(speeds[next] - speeds[k]) / gap);
  }, 0);
}
