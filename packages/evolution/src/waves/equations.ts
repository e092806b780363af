// Both equations are the system V_t = −f J V + ∇η, ρ η_t = ∇·V, where J (u, v) = (v, −u). In weak form, with η
// continuous, its operator is exactly skew in the energy, so no mode of the mesh can grow.
import { combine, type Scope } from '@offgrid/core-wasm/internal';
import type { Mesh } from './mesh.js';

/** What the solves leave to be done: V is ∇p − J∇q − a V₀ + b J V₀. Without rotation there is no q. */
export interface Potentials {
  readonly p: Float64Array;
  readonly q: Float64Array | undefined;
  readonly a: number;
  readonly b: number;
}

/** How a state's fields stand for the system's. The last field is η. */
export interface Equation<Name extends string = string> {
  readonly name: string;
  readonly fields: readonly Name[];
  /** The first field that must be continuous. So must those after it. */
  readonly firstContinuous: number;
  /** The two components of V. */
  velocity(scope: Scope, mesh: Mesh, fields: Float64Array): Float64Array;
  /** Writes every field but the last. */
  finish(mesh: Mesh, start: Float64Array[], potentials: Potentials, target: Float64Array[]): void;
}

export const shallowWater: Equation<'u' | 'v' | 'eta'> = {
  name: 'ShallowWater',
  fields: ['u', 'v', 'eta'],
  firstContinuous: 2,
  velocity: (_, mesh, fields) => fields.subarray(0, 2 * mesh.size),
  finish(mesh, [u0, v0], { p, q, a, b }, [u, v]) {
    combine(u, -a, u0, b, v0);
    combine(v, -a, v0, -b, u0);
    mesh.apply('derivative', 'identity', p, u, { adds: true });
    mesh.apply('identity', 'derivative', p, v, { adds: true });
    if (!q) return;
    mesh.apply('identity', 'derivative', q, u, { adds: true, factor: -1 });
    mesh.apply('derivative', 'identity', q, v, { adds: true });
  },
};

/** V = ∇u and η = u_t. V stays a gradient, so u needs no solve of its own. */
export const waveEquation: Equation<'u' | 'ut'> = {
  name: 'WaveEquation',
  fields: ['u', 'ut'],
  firstContinuous: 0,
  velocity(scope, mesh, fields) {
    const gradient = scope.allocate(Float64Array, 2 * mesh.size);
    const [[u], [ux, uy]] = [mesh.split(fields), mesh.split(gradient)];
    mesh.apply('derivative', 'identity', u, ux);
    mesh.apply('identity', 'derivative', u, uy);
    return gradient;
  },
  finish: (_, [u0], { p, a }, [u]) => combine(u, -a, u0, 1, p),
};
