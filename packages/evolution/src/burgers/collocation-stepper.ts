import { collocate } from './collocate.js';
import { tailsOf, unshare } from './element.js';
import { fit, type State } from './fit.js';
import { anchorsOf, frameOf, motionAt } from './frame.js';
import { meshAround, sample, split } from './mesh.js';
import { polesOf, wrapped, type Pole } from './poles.js';
import { STAGES } from './radau.js';
import { accuracyOf, noStep, requireFeasible, stepWithin, type Stepper } from './stepper.js';

/**
 * The highest coefficient in time may be this many times a step's error. The method's order is twice the degree, so the
 * lasting error is about that coefficient's square; the rest is in parts that die out within the step.
 */
const TAIL = 1e3;
/** The contraction of Newton's iteration that the steps aim at. */
const CONTRACTION = 0.3;
/** Two anchors may close or open their gap by about this share in a step. */
const STRAIN = 0.45;
const MOST_SPLITS = 4;
const MOST_REFUSALS = 30;

/**
 * Implicit steps along paths that follow the shocks, so that their length does not depend on the viscosity. Each step
 * samples the poles on elements graded toward them, solves for the values there, and reduces the result to poles again.
 */
export class CollocationStepper implements Stepper {
  time = 0;
  #step: number;

  constructor(
    public state: State,
    private readonly viscosity: number,
    private readonly tolerance: number,
    private readonly poll: () => void,
  ) {
    const depth = Math.min(0.1, polesOf(state.u)[0]?.depth ?? 1);
    this.#step = (0.2 * depth) / (state.size + viscosity / depth);
  }

  advance(end: number): void {
    for (let refusals = 0; refusals < MOST_REFUSALS; refusals++) {
      this.poll();
      const left = end - this.time;
      const step = stepWithin(left, this.#step);
      const { state, growth } = this.#attempt(step);
      if (state && growth >= 1 && step < this.#step) this.#step = Math.max(this.#step, step * growth);
      else this.#step = step * growth;
      if (!state) continue;
      this.state = state;
      this.time = step === left ? end : this.time + step;
      return;
    }
    throw noStep();
  }

  /** The state after this step, if it is accurate; and by what factor the step should change. */
  #attempt(step: number): { state?: State; growth: number } {
    const { viscosity, poll } = this;
    const { u, size } = this.state;
    const accuracy = accuracyOf(this.tolerance, viscosity, size);
    const poles = polesOf(u);
    requireFeasible(poles);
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
        (STRAIN * (1 - strain / 2)) / strain,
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
      if (state) return { state: { ...state, u: state.u.reduce({ tolerance: accuracy, onProgress: poll }) }, growth };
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
