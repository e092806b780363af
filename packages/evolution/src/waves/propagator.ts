import type { Complex } from '@offgrid/core-wasm';
import { Scope, type Progress } from '@offgrid/core-wasm/internal';
import { over, partOfStep, polesOf, residuesOf, scaled, sum, times, type Sides } from '@offgrid/rational/internal';
import type { Equation } from './equations.js';
import { Helmholtz } from './helmholtz.js';
import type { Mesh } from './mesh.js';
import type { Schedule } from './schedule.js';

export interface Medium {
  readonly coriolis: number;
  /** One over the squared speed: a number, or a field. */
  readonly density: number | Float64Array;
}

/**
 * exp(tL) for t up to `duration`, as Σ βⱼ (L − αⱼ)⁻¹.
 *
 * Each term is one solve of −Δη + s ρ η = b with s = α² + f², equation (11) of the paper. So α and −α share a solver,
 * and for real fields a conjugate pole needs no solve at all. The filter is even, so on the waves it is a function of
 * the Laplacian, like the second filter of the paper's section 3.3.
 */
export class Propagator {
  readonly #helmholtz: Helmholtz;

  constructor(
    scope: Scope,
    readonly mesh: Mesh,
    readonly equation: Equation,
    readonly medium: Medium,
    readonly schedule: Schedule,
    readonly duration: number,
    progress: Progress,
  ) {
    const shifts = this.#poles(1).map((pole) => this.#shiftOf(pole));
    this.#helmholtz = new Helmholtz(scope, mesh, schedule.root, medium.density, shifts, progress);
  }

  /** The filtered fields after each of these fractions of the duration, from one set of solves. */
  evolve(scope: Scope, fields: Float64Array, fractions: readonly number[]): Float64Array[] {
    using scratch = new Scope();
    const { mesh, equation } = this;
    const f = this.medium.coriolis;
    const sides = fractions.every((fraction) => fraction === 1) ? 1 : 2;
    const poles = this.#poles(sides);
    const shifts = poles.map((pole) => this.#shiftOf(pole));
    // Without rotation, the third load and the third sum vanish.
    const count = f === 0 ? 2 : 3;

    const mixture = [
      poles.map((pole, j) => scaled(over(shifts[j], pole), -1)),
      poles.map(() => ({ re: 1, im: 0 })),
      poles.map((pole) => over({ re: -f, im: 0 }, pole)),
    ].slice(0, count);
    const weights = fractions.map((fraction) => {
      const residues = residuesOf(this.schedule.lattice, sides, partOfStep(fraction));
      // Twice, for the conjugate poles.
      const ofEta = residues.map((residue) => scaled(residue, 2 / this.duration));
      const divided = ofEta.map((weight, j) => over(weight, shifts[j]));
      return [ofEta, divided.map((weight, j) => times(weight, poles[j])), divided.map((weight) => scaled(weight, f))];
    });
    const loads = this.#loads(scratch, fields, count);
    const sums = mesh.split(
      this.#helmholtz.solve(
        scratch,
        sides,
        loads,
        mixture,
        weights.flatMap((three) => three.slice(0, count)),
      ),
    );

    return weights.map(([, ofP, ofQ], k) => {
      const [eta, p, q] = sums.slice(count * k, count * (k + 1));
      const result = scope.allocate(Float64Array, fields.length);
      result.set(eta, fields.length - mesh.size);
      equation.finish(mesh, mesh.split(fields), { p, q, a: sum(ofP).re, b: sum(ofQ).re }, mesh.split(result));
      return result;
    });
  }

  /** ∫ |V|² + ρ η², which the equations conserve. */
  squaredNorm(fields: Float64Array): number {
    using scope = new Scope();
    const { mesh } = this;
    const velocity = this.equation.velocity(scope, mesh, fields);
    return mesh.squaredNorm(velocity) + this.squaredNormOfEta(fields.subarray(-mesh.size));
  }

  /** ∫ ρ η². */
  squaredNormOfEta(eta: Float64Array): number {
    const { factor, weights } = this.#density();
    return factor * this.mesh.squaredNorm(eta, weights);
  }

  /** For each cardinal polynomial φ: ∫ ρ η φ, ∫ V·∇φ and ∫ JV·∇φ. */
  #loads(scope: Scope, fields: Float64Array, count: number): Float64Array {
    const { mesh } = this;
    const loads = scope.allocate(Float64Array, count * mesh.size);
    const [mass, along, across] = mesh.split(loads);
    const [u, v] = mesh.split(this.equation.velocity(scope, mesh, fields));
    mesh.apply('mass', 'mass', fields.subarray(-mesh.size), mass, this.#density());
    mesh.apply('weakDerivative', 'mass', u, along);
    mesh.apply('mass', 'weakDerivative', v, along, { adds: true });
    if (across) {
      mesh.apply('weakDerivative', 'mass', v, across);
      mesh.apply('mass', 'weakDerivative', u, across, { adds: true, factor: -1 });
    }
    return loads;
  }

  #density(): { factor: number; weights: Float64Array | null } {
    const { density } = this.medium;
    return typeof density === 'number' ? { factor: density, weights: null } : { factor: 1, weights: density };
  }

  #poles(sides: Sides): Complex[] {
    return polesOf(this.schedule.lattice, sides).map((pole) => scaled(pole, 1 / this.duration));
  }

  #shiftOf({ re, im }: Complex): Complex {
    const f = this.medium.coriolis;
    return { re: re * re + (f - im) * (f + im), im: 2 * re * im };
  }
}
