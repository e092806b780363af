// Measures of what the mesh and the step cannot carry. Each gives a squared norm.
import { Scope, combine, dot } from '@offgrid/core-wasm/internal';
import { chebyshevGaps } from './element.js';
import type { Mesh, Surface } from './mesh.js';
import type { Propagator } from './propagator.js';

/** How far a function lies from the polynomials through its values at the Chebyshev nodes, divided by `scale`. */
export function interpolationError(mesh: Mesh, f: Surface, name: string, values: Float64Array, scale: number): number {
  using scope = new Scope();
  const gaps = chebyshevGaps(mesh.order);
  const errors = mesh.sample(f, name, gaps, scope.allocate(Float64Array, (mesh.elements * gaps.length) ** 2));
  mesh.apply('toGaps', 'toGaps', values, errors, { adds: true, factor: -1 });
  combine(errors, 1 / scale, errors, 0, errors);
  // The error swings from one peak to the next, so its mean square is half theirs.
  return dot(errors, errors) / errors.length / 2;
}

/** How far fields are from continuous. The true ones are, so this also gauges the error of a computed velocity. */
export function jumps(mesh: Mesh, fields: Float64Array): number {
  using scope = new Scope();
  const joined = scope.copy(Float64Array, fields);
  for (const field of mesh.split(joined)) mesh.join(field);
  combine(joined, 1, joined, -1, fields);
  return mesh.squaredNorm(joined);
}

/**
 * The energy in η's terms of the highest degree. A computed velocity is a derivative and so lacks those terms, while a
 * wave has as much of them in V as in η. This sees errors that agree on both sides of an edge, and so make no jump.
 */
export function missingTerms(propagator: Propagator, fields: Float64Array): number {
  using scope = new Scope();
  const { mesh } = propagator;
  const [eta, highest] = [fields.subarray(-mesh.size), scope.allocate(Float64Array, mesh.size)];
  mesh.apply('highest', 'identity', eta, highest);
  mesh.apply('identity', 'highest', eta, highest, { adds: true });
  // The rule counts the square of that polynomial about twice.
  return propagator.squaredNormOfEta(highest) / 2;
}

/** What the filter takes in one substep. No later one takes more, since the filter commutes with the evolution. */
export function filtered(propagator: Propagator, fields: Float64Array): number {
  using scope = new Scope();
  const [kept] = propagator.evolve(scope, fields, [0]);
  combine(kept, 1, fields, -1, kept);
  return propagator.squaredNorm(kept);
}
