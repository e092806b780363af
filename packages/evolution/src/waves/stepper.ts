import {
  Scope,
  checkOptions,
  clamp,
  combine,
  invalidArgument,
  quote,
  readNumber,
  type Progress,
} from '@offgrid/core-wasm/internal';
import { unitOf } from '@offgrid/rational/internal';
import { fingerprintOf } from '../fingerprint.js';
import { resolvedWavenumber } from './element.js';
import type { Equation } from './equations.js';
import { Mesh, type Surface } from './mesh.js';
import { Propagator } from './propagator.js';
import { filtered, interpolationError, jumps, missingTerms } from './resolution.js';
import { requireModestMesh, scheduleFor } from './schedule.js';
import type { Settings } from './settings.js';
import { sampleSpeed } from './speed.js';
import { readFields, writeState, type WaveState } from './state.js';

const FINER = 'use more elements or a higher order';
/** The solves meet its fourth power, which must not overflow. */
const MOST_CORIOLIS = 1e70;

/** Takes states through steps, and sees to it that nothing is lost in silence. */
export class Stepper<Name extends string> {
  readonly mesh: Mesh;
  readonly propagator: Propagator;
  readonly bandwidth: number;
  readonly tolerance: number;
  readonly #speedError: number;
  /** The states that were made here, and so need no second look unless they were changed. */
  readonly #fingerprints = new WeakMap<object, number>();

  constructor(
    scope: Scope,
    readonly equation: Equation<Name>,
    readonly settings: Settings,
    coriolis: number,
    speed: number | Surface,
  ) {
    const { elements, order, step, tolerance, report, progress } = settings;
    requireModestMesh(elements, order);
    this.mesh = new Mesh(scope, elements, order);
    const { density, least, unresolved } = sampleSpeed(scope, this.mesh, speed);
    // The shortest waves that the mesh holds run along its diagonal, and are shortest where they are slowest.
    const wavenumber = Math.SQRT2 * elements * resolvedWavenumber(order, clamp(tolerance, 1e-7, 1e-2));
    this.bandwidth = settings.bandwidth ?? Math.hypot(least * wavenumber, coriolis);
    const schedule = scheduleFor(elements, order, typeof density === 'number', step * this.bandwidth, tolerance);
    if (Math.abs(coriolis) > MOST_CORIOLIS) {
      throw invalidArgument(`coriolis is ${coriolis}, but must lie within ±${MOST_CORIOLIS}; change the unit of time`);
    }
    [this.tolerance, this.#speedError] = [schedule.tolerance, unresolved];
    report(unresolved, this.tolerance, 'the mesh cannot resolve speed', `make it smooth and periodic, ${FINER}`);
    const duration = step / schedule.substeps;
    this.propagator = new Propagator(scope, this.mesh, equation, { coriolis, density }, schedule, duration, progress);
  }

  project(functions: Partial<Record<Name, Surface>>): WaveState<Name> {
    using scope = new Scope();
    const { mesh } = this;
    const names = this.equation.fields;
    checkOptions(functions ?? (null as never), names, 'project');
    const values = scope.allocate(Float64Array, names.length * mesh.size);
    const fields = mesh.split(values);
    const surfaces = names.map((name, k) => {
      const f = functions[name] ?? (() => 0);
      if (typeof f !== 'function') throw invalidArgument(`${name} must be a function of (x, y), but is ${quote(f)}`);
      mesh.sample(f, name, mesh.chebyshev, fields[k]);
      return f;
    });
    const scale = unitOf(values);
    const errors = surfaces.map((f, k) => interpolationError(mesh, f, names[k], fields[k], scale));
    return this.#release(values, 0, this.#inspect(values, errors));
  }

  /** The states after these fractions of a step. */
  evolve(state: WaveState<Name>, fractions: readonly number[], progress: Progress): WaveState<Name>[] {
    using scope = new Scope();
    const { mesh, propagator } = this;
    const values = readFields(scope, mesh, this.equation.fields, state);
    const time = readNumber(state.time ?? 0, 'state.time');
    let unresolved = readNumber(state.unresolved ?? 0, 'state.unresolved');
    if (this.#fingerprints.get(state) !== fingerprintOf(values))
      unresolved = Math.max(unresolved, this.#inspect(values));

    const scale = unitOf(values);
    const fields = this.#toSolver(scope, values, scale);
    const { substeps } = propagator.schedule;
    const parts = fractions.map((fraction) => Math.max(1, Math.ceil(fraction * substeps)));
    const last = parts.reduce((a, b) => Math.max(a, b), 0);
    const states: WaveState<Name>[] = [];
    for (let part = 1; part <= last; part++) {
      using scratch = new Scope();
      const due = [...parts.keys()].filter((k) => parts[k] === part);
      const within = due.map((k) => fractions[k] * substeps - (part - 1));
      const results = propagator.evolve(scratch, fields, part < last ? [...within, 1] : within);
      due.forEach((k, i) => {
        unresolved = this.#watch(results[i], unresolved);
        mesh.apply('toChebyshev', 'toChebyshev', results[i], results[i], { factor: scale });
        states[k] = this.#release(results[i], time + fractions[k] * this.settings.step, unresolved);
      });
      if (part < last) fields.set(results[due.length]);
      progress(part / last);
    }
    return states;
  }

  /** Half the integral of |V|² + ρ η². */
  energy(state: WaveState<Name>): number {
    using scope = new Scope();
    const values = readFields(scope, this.mesh, this.equation.fields, state);
    return this.propagator.squaredNorm(this.#toSolver(scope, values, 1)) / 2;
  }

  #toSolver(scope: Scope, values: Float64Array, scale: number): Float64Array {
    const fields = scope.allocate(Float64Array, values.length);
    combine(fields, 1 / scale, values, 0, values);
    this.mesh.apply('toLobatto', 'toLobatto', fields, fields);
    for (const field of this.mesh.split(fields).slice(this.equation.firstContinuous)) this.mesh.join(field);
    return fields;
  }

  #release(values: Float64Array, time: number, unresolved: number): WaveState<Name> {
    const state = writeState(this.mesh, this.equation.fields, values, time, unresolved);
    this.#fingerprints.set(state, fingerprintOf(values));
    return state;
  }

  /** Reports what a new state would lose, and gives the largest such share. `errors` are those of its sampling. */
  #inspect(values: Float64Array, errors: readonly number[] = []): number {
    using scope = new Scope();
    const { mesh, propagator, tolerance } = this;
    const { report } = this.settings;
    const scale = unitOf(values);
    const raw = scope.allocate(Float64Array, values.length);
    mesh.apply('toLobatto', 'toLobatto', values, raw, { factor: 1 / scale });
    const total = mesh.squaredNorm(raw) + errors.reduce((a, b) => a + b, 0);
    if (total === 0) return 0;

    const findings = mesh.split(raw).flatMap((field, k) => {
      const name = this.equation.fields[k];
      return [
        { error: errors[k] ?? 0, cause: `the mesh cannot resolve ${name}`, wayOut: FINER },
        {
          error: jumps(mesh, field),
          cause: `${name} is not periodic and continuous`,
          wayOut: 'make it so on the unit square',
        },
      ];
    });
    const worst = findings.reduce((a, b) => (b.error > a.error ? b : a));
    const ofMesh = Math.sqrt(worst.error / total);
    report(ofMesh, tolerance, worst.cause, worst.wayOut);

    const fields = this.#toSolver(scope, values, scale);
    const ofStep = Math.sqrt(filtered(propagator, fields) / this.#sizeOf(fields));
    const cause = `the step cannot resolve the frequencies above ${this.bandwidth.toPrecision(3)} in the state, and would damp them`;
    report(ofStep, tolerance, cause, this.settings.bandwidth ? `raise bandwidth, or ${FINER}` : FINER, ofMesh);
    return Math.max(ofMesh, ofStep, this.#speedError);
  }

  /** Reports waves that have grown too short for the mesh, as they can where the speed is low. */
  #watch(fields: Float64Array, known: number): number {
    using scope = new Scope();
    const { mesh } = this;
    const ofJumps = jumps(mesh, this.equation.velocity(scope, mesh, fields));
    const share = Math.sqrt(Math.max(ofJumps, missingTerms(this.propagator, fields)) / this.#sizeOf(fields)) || 0;
    this.settings.report(share, this.tolerance, 'the mesh cannot resolve the waves that the step made', FINER, known);
    return Math.max(share, known);
  }

  /** A level u of the wave equation has no energy, so its own size counts too. */
  #sizeOf(fields: Float64Array): number {
    const level = this.equation.firstContinuous === 0 ? this.mesh.squaredNorm(fields.subarray(0, this.mesh.size)) : 0;
    return this.propagator.squaredNorm(fields) + level;
  }
}
