import type { Progress } from '@offgrid/core-wasm/internal';
import type { PeriodicRational } from '@offgrid/rational';
import { CollocationStepper } from './collocation-stepper.js';
import { moved, sumOf } from './poles.js';
import { SemigroupStepper } from './semigroup-stepper.js';
import { fitStart, survey } from './start.js';
import { accuracyOf, type Stepper } from './stepper.js';

interface FlowOptions {
  viscosity: number;
  tolerance: number;
  /** The last time that will be asked for. */
  end: number;
  method: keyof typeof steppers;
}

const steppers = { collocation: CollocationStepper, semigroup: SemigroupStepper };

/** Relative to the amplitude. Past this, the nonlinear term is below rounding, and only ν t matters. */
const MOST_VISCOSITY = 1e20;
/** The share of the tolerance that the last reduction takes. The steps' errors stay within the rest. */
const REDUCTION = 0.8;
/** About when a wave of amplitude 1 has broken. Steps are even before that, and grow with the time after it. */
const BREAKING = 0.3;

/**
 * A solution, at ever later times. The stepper sees it with mean 0 and amplitude 1: if w solves the equation with the
 * viscosity ν / a, then c + a w(x − ct, at) solves it with ν.
 */
export class Flow {
  readonly #mean: number;
  readonly #amplitude: number;
  /** The stepper's time for a unit of the caller's. */
  readonly #rate: number = 0;
  /** Relative to the amplitude. */
  readonly #tolerance: number;
  /** None for a constant. */
  readonly #stepper: Stepper | undefined;
  readonly #poll: () => void;

  constructor(initial: (x: number) => number, { viscosity, tolerance, end, method }: FlowOptions, progress: Progress) {
    const start = survey(initial);
    const { middle, amplitude } = start;
    const scaled = Math.min(viscosity / amplitude, MOST_VISCOSITY);
    // The rounding of the start's values, which a large mean makes coarse.
    const noise = Number.EPSILON * (100 + Math.abs(middle) / amplitude);
    [this.#mean, this.#amplitude] = [middle, amplitude];
    this.#tolerance = Math.max(tolerance / Math.max(1, amplitude), noise);
    this.#poll = () => progress(this.#stepper ? fractionOf(this.#stepper.time, end * this.#rate, scaled) : 0);
    // Such a start is a constant, but for rounding.
    if (!(noise < 0.01 && amplitude > 1e-290)) return;

    const accuracy = accuracyOf(this.#tolerance, scaled, 1);
    const first = fitStart(start, accuracy, Math.max(this.#tolerance / 10, 100 * noise), this.#poll);
    this.#mean += amplitude * first.mean;
    this.#rate = scaled < MOST_VISCOSITY ? amplitude : viscosity / scaled;
    this.#stepper = new steppers[method](first, scaled, this.#tolerance, this.#poll);
  }

  at(time: number): PeriodicRational {
    const [stepper, end] = [this.#stepper, time * this.#rate];
    // By the maximum principle, what has sunk below the tolerance stays there.
    while (stepper && stepper.state.size > this.#tolerance / 4) {
      if (stepper.time < end) stepper.advance(end);
      else return this.#unscaled(stepper.state.u, time);
    }
    return sumOf([], this.#mean);
  }

  #unscaled(w: PeriodicRational, time: number): PeriodicRational {
    const reduced = w.reduce({ tolerance: REDUCTION * this.#tolerance, onProgress: this.#poll });
    return sumOf([moved(reduced, this.#mean * time, this.#amplitude)], this.#mean);
  }
}

/** Roughly the share of the work that is done. Viscosity leaves nothing to do once ν t is 1. */
function fractionOf(time: number, end: number, viscosity: number): number {
  const whole = Math.log1p(Math.min(end, 1 / viscosity) / BREAKING);
  return whole > 0 ? Math.min(0.999, Math.log1p(time / BREAKING) / whole) : 0;
}
